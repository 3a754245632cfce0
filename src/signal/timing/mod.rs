//! What timestamps show: the rate, samples that arrived in bursts, and breaks in the signal.

pub mod bursts;
pub mod continuity;
pub mod pace;
