//! How a model's probabilities become commands. `train` chooses these values from held-out windows.

use serde::{Deserialize, Serialize};

/// Makes a decoder's confidence match how often it is right.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    /// Multiplies the log probabilities.
    pub sharpness: f64,
}

impl Calibration {
    pub fn apply(&self, p: &mut [f64]) {
        p.iter_mut().for_each(|p| *p = p.clamp(1e-30, 1.0).powf(self.sharpness));
        let total: f64 = p.iter().sum();
        p.iter_mut().for_each(|p| *p /= total);
    }
}

/// When accumulated evidence becomes a command, and when it lets go.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Policy {
    pub time_constant_s: f64,
    pub enter: f64,
    pub release: f64,
}

impl Policy {
    pub fn is_valid(&self) -> bool {
        self.time_constant_s > 0.0 && 0.0 < self.release && self.release <= self.enter
    }
}
