//! Mathematics that turns a window of samples into numbers a classifier can use.

pub mod covariance;
pub mod csp;
