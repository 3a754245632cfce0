//! Scores of held-out windows (`windows`, `chance`), and other explanations for them (`gaze`, `order`,
//! `strangers`).

pub mod chance;
pub mod gaze;
pub mod order;
pub mod strangers;
pub mod windows;
