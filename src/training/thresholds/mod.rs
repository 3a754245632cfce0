//! From held-out probabilities to commands: `commands` plays them as the engine would, and `tuning` chooses
//! the thresholds.

pub mod commands;
pub mod tuning;
