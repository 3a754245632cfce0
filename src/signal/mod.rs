//! Samples and what describes them: channels, units, time, filters and quality.
//!
//! Samples are `f64` and sample-major throughout: all channels of one instant, then the next instant.

#[allow(dead_code)]
pub mod bursts;
pub mod channels;
#[allow(dead_code)]
pub mod columns;
#[allow(dead_code)]
pub mod content;
pub mod continuity;
pub mod filter;
#[allow(dead_code)]
pub mod markers;
#[allow(dead_code)]
pub mod pace;
pub mod quality;
mod repeats;
pub mod resample;
#[allow(dead_code)]
pub mod roles;
mod stream;
#[allow(dead_code)]
pub mod units;

pub use stream::{Channel, Chunk, Contact, StreamInfo};
