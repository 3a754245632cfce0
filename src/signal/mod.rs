//! Samples and what describes them: channels, units, time, markers, filters and quality.
//!
//! Samples are `f64` and sample-major throughout: all channels of one instant, then the next instant.

pub mod bursts;
pub mod channels;
pub mod columns;
pub mod content;
pub mod continuity;
pub mod filter;
pub mod markers;
pub mod pace;
pub mod quality;
mod repeats;
pub mod resample;
pub mod roles;
mod stream;
mod swing;
pub mod units;

pub use stream::{Channel, Chunk, Contact, StreamInfo};
