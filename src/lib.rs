//! Decodes imagined movement from EEG into left, right or rest.
//!
//! Most users want the `intentd` program. The library offers its core, the [`Engine`]: a pure state
//! machine that turns [`Chunk`]s of samples into [`Decision`]s with a trained [`Model`].
//!
//! This is research software, not a certified medical device.

// The fuzzers leave out the program, which shortens their build.
#![cfg_attr(fuzzing, allow(dead_code, unused_imports))]

// Each module may import only those below it.
#[cfg(any(test, fuzzing))]
pub mod fuzzing;

mod cli;

mod daemon;

mod console;

mod clinic;

mod live;

mod people;

mod config;

mod bridge;

mod source;

mod schedule;

mod training;

mod recording;

mod pilot;

mod engine;

mod model;

mod features;

mod classify;

mod signal;

mod linalg;

mod os;

mod error;

#[cfg(test)]
mod testing;

#[cfg(not(fuzzing))]
pub use cli::run_cli;
pub use engine::{Command, Decision, Engine, Scores, Settings, State};
pub use error::{Error, Result};
pub use model::Model;
pub use signal::{Chunk, StreamInfo};
