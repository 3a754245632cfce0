//! The pure core: samples and the time go in, decisions come out. It has no clock, socket or thread,
//! so the daemon, `decode`, `train` and `evaluate` all run the same code.
//!
//! For each model, in its `lane`, `windows` cuts the signal, `judge` gives each window probabilities and
//! `evidence` accumulates them. `lanes` joins a model and a switch beside it, `status` decides the state and with it
//! whether anything may go out, `reasons` says why not, and `machine` keeps the time.

mod baseline;
pub(crate) mod calibrator;
mod decision;
pub(crate) mod evidence;
mod gesture;
mod judge;
mod lane;
mod lanes;
mod machine;
mod reasons;
mod settings;
mod status;
pub(crate) mod windows;

pub use decision::{Command, Decision, Scores, State};
pub use machine::Engine;
pub use settings::Settings;
