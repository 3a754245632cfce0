//! Scores of held-out windows (`windows`, `chance`), and other explanations for them (`gaze`, `order`).

pub mod chance;
pub mod gaze;
pub mod order;
pub mod windows;
