//! From decisions to motion. Like the engine it is pure: decisions, requests and the time go in, and what the
//! wheels should do comes out. The daemon, the practice course and the benchmark all run this code.
//!
//! `machine` holds the rules, `intent` what the person has been doing, `scan` the pace of the offers and `key` the
//! attendant's key. `course` puts a pilot in a simulated chair.

mod controls;
pub mod course;
mod intent;
mod key;
mod machine;
mod motion;
mod scan;
mod sentences;
mod settings;
#[cfg(test)]
mod tests;

pub use controls::{Controls, Mode};
pub use intent::Reading;
pub use key::Key;
pub use machine::Pilot;
pub use motion::{Choice, Phase, VALID_MS, View};
pub use settings::Settings;
