//! From held-out probabilities to commands: `commands` plays them as the engine would, and `tuning` chooses
//! the thresholds, leaving those of a face switch to `face`. `weighing` learns what the pilot needs in their place.

mod calibration;
pub mod commands;
mod face;
pub mod tuning;
pub mod weighing;
