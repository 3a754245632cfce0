//! How a model's probabilities become commands. `train` chooses these values from held-out windows.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// Makes a decoder's confidence match how often it is correct.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    /// Multiplies the log probabilities.
    pub sharpness: f64,
    /// Comes before that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub following: Option<Following>,
}

impl Calibration {
    pub const RANGE: RangeInclusive<f64> = 0.02..=4.0;
    /// Leaves the probabilities as they are.
    pub const NONE: Self = Self { sharpness: 1.0, following: None };

    pub fn is_valid(&self, classes: usize) -> bool {
        Self::RANGE.contains(&self.sharpness) && self.following.is_none_or(|following| following.is_valid(classes))
    }

    /// Keeps the order of the classes.
    pub fn sharpen(&self, p: &mut [f64]) {
        p.iter_mut().for_each(|p| *p = p.clamp(1e-70, 1.0).powf(self.sharpness));
        let total: f64 = p.iter().sum();
        p.iter_mut().for_each(|p| *p /= total);
    }
}

/// How left against right follows the running signal.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Following {
    /// The classes left and right.
    pub sides: [usize; 2],
    /// Their log odds are taken against their running mean over this time.
    pub drift_s: f64,
    /// At the start, that mean is nil and weighs as much as this much signal.
    pub start_s: f64,
    /// They are then smoothed over this time, since an attempt keeps its direction.
    pub memory_s: f64,
    /// And multiplied by this.
    pub gain: f64,
}

impl Following {
    pub fn new(sides: [usize; 2]) -> Self {
        Self { sides, drift_s: 60.0, start_s: 10.0, memory_s: 1.0, gain: 1.0 }
    }

    fn is_valid(&self, classes: usize) -> bool {
        let [left, right] = self.sides;
        let numbers = [self.drift_s, self.start_s, self.memory_s, self.gain];
        left != right && left.max(right) < classes && numbers.iter().all(|&number| number > 0.0)
    }
}

/// Of one class against another.
pub fn log_odds(p: &[f64], [first, second]: [usize; 2]) -> f64 {
    (p[first].max(1e-70) / p[second].max(1e-70)).ln()
}

/// Shares out the probability of two classes anew, keeping their sum.
pub fn set_log_odds(p: &mut [f64], [first, second]: [usize; 2], log_odds: f64) {
    let both = p[first] + p[second];
    (p[first], p[second]) = (both / (1.0 + (-log_odds).exp()), both / (1.0 + log_odds.exp()));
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
