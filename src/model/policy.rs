//! How a model's probabilities become commands. `train` chooses these values from held-out windows.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// Makes a decoder's confidence match how often it is right.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    /// Multiplies the log probabilities.
    pub sharpness: f64,
}

impl Calibration {
    pub const RANGE: RangeInclusive<f64> = 0.02..=4.0;

    pub fn is_valid(&self) -> bool {
        Self::RANGE.contains(&self.sharpness)
    }

    /// Keeps the order of the classes.
    pub fn apply(&self, p: &mut [f64]) {
        p.iter_mut().for_each(|p| *p = p.clamp(1e-70, 1.0).powf(self.sharpness));
        let total: f64 = p.iter().sum();
        p.iter_mut().for_each(|p| *p /= total);
    }
}

/// When accumulated evidence becomes a command, and when it lets go.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Policy {
    /// Evidence is the probabilities, smoothed exponentially over this time.
    pub time_constant_s: f64,
    /// The leading class becomes the command when its evidence reaches this.
    pub enter: f64,
    /// It stays the command while it leads and its evidence is at least this.
    pub release: f64,
}

impl Policy {
    pub fn is_valid(&self) -> bool {
        self.time_constant_s > 0.0 && 0.0 < self.release && self.release <= self.enter
    }
}
