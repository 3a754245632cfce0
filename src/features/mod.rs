//! Mathematics that turns a window of samples into numbers a classifier can use.

pub mod bank;
pub mod covariance;
#[cfg(test)]
mod covariance_tests;
pub mod csp;
pub mod eigenface;
pub mod evoked;
pub mod iqsa;
pub mod spd;
pub mod spectrum;
pub mod tangent;
pub mod trace;
pub mod xdawn;
