//! Samples and what describes them: channels, units, time, markers, filters and quality.
//!
//! Samples are `f64` and sample-major throughout: all channels of one instant, then the next instant.

pub mod channels;
pub mod columns;
pub mod filter;
pub mod markers;
pub mod quality;
mod repeats;
pub mod resample;
mod stream;
mod timing;
pub mod units;

pub use stream::{Channel, Chunk, Contact, StreamInfo};
pub use timing::{bursts, continuity, pace};

/// Of two in the middle, the upper one.
pub fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    (!values.is_empty()).then(|| crate::linalg::quantile(&mut values, 0.5))
}
