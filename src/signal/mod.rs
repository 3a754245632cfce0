//! Samples and what describes them: channels, units, time, filters and quality.
//!
//! Samples are `f64` and sample-major throughout: all channels of one instant, then the next instant.

pub mod channels;
pub mod continuity;
pub mod filter;
pub mod quality;
mod repeats;
pub mod resample;
mod stream;
pub mod units;

pub use stream::{Channel, Chunk, Contact, StreamInfo};
