//! From decisions to motion. Like the engine it is pure: decisions, requests and the time go in, and what the
//! wheels should do comes out. The daemon, the practice course and the grade all run this code.
//!
//! `machine` arms, moves and stops, and `dialogue` asks the rider what they want. `intent` follows what the rider
//! has been doing, and `key` the attendant. `course` puts a pilot in a simulated chair, and `rehearsal` gives it a
//! rider made of recordings. `wheel_test` moves a chair with no rider at all.

mod controls;
pub mod course;
mod dialogue;
mod events;
mod intent;
mod key;
mod machine;
mod motion;
mod preferences;
pub mod rehearsal;
mod sentences;
mod settings;
#[cfg(test)]
mod tests;
mod wheel_test;

pub use controls::{Controls, Mode};
pub use dialogue::weigh;
pub use events::{Event, Happening};
pub use intent::Reading;
pub use key::Key;
pub use machine::Pilot;
pub use motion::{Asking, Choice, Phase, VALID_MS, View};
pub use preferences::Preferences;
pub use settings::Settings;
pub use wheel_test::WheelTest;
