//! The pure core: samples and the time go in, decisions come out. It has no clock, socket or thread,
//! so the daemon, `decode`, `train` and `evaluate` all run the same code.
//!
//! `windows` cuts the signal, `judge` gives each window probabilities, `evidence` accumulates them,
//! and `machine` decides the state and with it whether a command may go out.

mod baseline;
mod decision;
pub(crate) mod evidence;
mod judge;
mod machine;
mod settings;
pub(crate) mod windows;

pub use decision::{Command, Decision, Scores, State};
pub use machine::Engine;
pub use settings::Settings;
