//! What one stretch of the training signal looked like, and how far a window is from it.

use super::MAX_CHANNELS;
use crate::features::spd::{entries, pack, packed_len, place, robust_mean};
use crate::linalg::{Symmetric, quantile};
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// How much further from a landmark than its own windows a familiar window may be. In PhysioNet's runs
/// the same person's median is at most 0.08 further, and an Epoc X's at least 0.20.
const MARGIN: f64 = 0.12;
/// A familiar window's log power, against the landmark's: from 0.37 to 2.1 times the amplitude.
pub const LEVELS: RangeInclusive<f64> = -2.0..=1.5;
/// One source, such as the eyes, is never counted as more than this many times its usual power.
const BLINK_POWER: f64 = 8.0;
/// Recentring may excuse this factor in each channel's amplitude, as a change of contact, and no more.
pub const MAX_GAIN: f64 = 1.5;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Landmark {
    /// Its mean signature, M.
    mean: Vec<f64>,
    log_determinant: f64,
    /// The largest divergence of a familiar window.
    reach: f64,
}

/// A window's signature C, over `n` channels.
#[derive(Clone, Copy)]
pub struct Signature<'a> {
    n: usize,
    packed: &'a [f64],
    log_determinant: f64,
}

impl<'a> Signature<'a> {
    pub fn new(n: usize, packed: &'a [f64], scratch: &mut Symmetric) -> Self {
        scratch.unpack(n, packed);
        Self { n, packed, log_determinant: scratch.log_determinant() }
    }
}

impl Landmark {
    pub fn fit(n: usize, stretch: &[&[f64]]) -> Self {
        let (mean, scratch) = (pack(robust_mean(n, stretch).view()), &mut Symmetric::default());
        let mut landmark =
            Self { log_determinant: Signature::new(n, &mean, scratch).log_determinant, mean, reach: 0.0 };
        let mut divergences: Vec<f64> =
            stretch.iter().map(|packed| landmark.divergence(Signature::new(n, packed, scratch), scratch)).collect();
        landmark.reach = quantile(&mut divergences, 0.5) + MARGIN;
        landmark
    }

    pub fn fits(&self, n: usize) -> bool {
        self.mean.len() == packed_len(n)
    }

    /// Scales each channel towards its power in `today`.
    pub fn allow_for_contact(&mut self, today: &Array2<f64>) {
        let n = today.nrows();
        let gain = |k: usize| (today[(k, k)] / self.mean[place(n, k, k)]).sqrt().clamp(1.0 / MAX_GAIN, MAX_GAIN);
        let gains: Vec<f64> = (0..n).map(gain).collect();
        self.mean.iter_mut().zip(entries(n)).for_each(|(value, (row, column))| *value *= gains[row] * gains[column]);
        self.log_determinant += 2.0 * gains.iter().map(|gain| gain.ln()).sum::<f64>();
    }

    /// `leeway` multiplies the limits on pattern and level; 1 means familiar.
    pub fn matches(&self, signature: Signature, leeway: f64, scratch: &mut Symmetric) -> bool {
        self.is_near(signature, leeway, scratch) || {
            let calmed = self.without_blink(signature, scratch);
            self.is_near(Signature::new(signature.n, &calmed[..self.mean.len()], scratch), leeway, scratch)
        }
    }

    /// The mean logarithm of the window's power over the landmark's.
    pub fn level(&self, signature: Signature) -> f64 {
        (signature.log_determinant - self.log_determinant) / signature.n as f64
    }

    fn is_near(&self, signature: Signature, leeway: f64, scratch: &mut Symmetric) -> bool {
        let reach = self.reach + (leeway - 1.0) * MARGIN;
        LEVELS.contains(&(self.level(signature) / leeway)) && self.divergence(signature, scratch) <= reach
    }

    /// Stein's divergence for each channel: (log |(C + M)/2| − ½ log |C M|) / n. Half of any difference in
    /// level is taken out of C first, because the level drifts within a session.
    fn divergence(&self, signature: Signature, scratch: &mut Symmetric) -> f64 {
        let (n, level) = (signature.n, self.level(signature));
        let scale = (-level / 2.0).exp();
        let mut midpoint = [0.0; packed_len(MAX_CHANNELS)];
        for ((midpoint, own), mean) in midpoint.iter_mut().zip(signature.packed).zip(&self.mean) {
            *midpoint = (scale * own + mean) / 2.0;
        }
        scratch.unpack(n, &midpoint);
        (scratch.log_determinant() - self.log_determinant) / n as f64 - level / 4.0
    }

    /// C with the largest λ of C v = λ M v, found by power iteration, brought down to [`BLINK_POWER`].
    fn without_blink(&self, signature: Signature, scratch: &mut Symmetric) -> [f64; packed_len(MAX_CHANNELS)] {
        const ROUNDS: usize = 4;
        let Signature { n, packed, .. } = signature;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        scratch.unpack(n, &self.mean);
        scratch.invert();
        // The filter v and its pattern C v, which starts as each channel's power.
        let (mut filter, mut pattern) = ([0.0; MAX_CHANNELS], [0.0; MAX_CHANNELS]);
        (0..n).for_each(|k| pattern[k] = packed[place(n, k, k)]);
        let (mut usual, mut power) = (1.0, 1.0);
        for _ in 0..ROUNDS {
            (0..n).for_each(|row| filter[row] = (0..n).map(|k| scratch.at(row, k) * pattern[k]).sum());
            usual = dot(&filter, &pattern);
            (0..n).for_each(|row| pattern[row] = (0..n).map(|k| packed[place(n, row, k)] * filter[k]).sum());
            power = dot(&filter, &pattern);
        }
        let excess = (1.0 - BLINK_POWER * usual / power).max(0.0) / power;
        let mut calmed = [0.0; packed_len(MAX_CHANNELS)];
        for ((calmed, value), (row, column)) in calmed.iter_mut().zip(packed).zip(entries(n)) {
            *calmed = value - excess * pattern[row] * pattern[column];
        }
        calmed
    }
}
