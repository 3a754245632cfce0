//! Where on the head a gesture's muscle noise rises, which tells it from the rest of what a face does.

use super::floor::mean;
use crate::linalg::{dot, quantile};
use serde::{Deserialize, Serialize};

/// The mean rise counts as this much of one electrode. So a gesture that is even over the head has a direction too,
/// and the fewer the electrodes, the less their differences decide.
const EVENNESS: f64 = 0.375;
/// A press needs this cosine with the gesture's direction. Another sitting keeps that much, and another gesture does not.
const LIKENESS: f64 = 0.5;
/// A gesture that varies needs less: this much under the likeness of all but a share of its own windows.
const MARGIN: f64 = 0.1;
/// That share, which is also the most of its windows that rivals may take from it.
const ODD_SHARE: f64 = 0.1;
/// A burst with fewer strong windows than this is too brief to have a pattern.
const LEAST_WINDOWS: usize = 4;
const MOST_RIVALS: usize = 16;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    own: Vec<f64>,
    least_likeness: f64,
    /// The directions of what else would have pressed during the calibration.
    rivals: Vec<Vec<f64>>,
}

impl Pattern {
    /// Each window is the rise of every electrode. `strays` holds, for each rest trial, those strong enough to press.
    pub fn learn(peaks: &[&[f64]], strays: &[Vec<&[f64]>]) -> Self {
        let own = typical(peaks);
        let low = quantile(&mut peaks.iter().map(|rises| likeness(&own, rises)).collect::<Vec<_>>(), ODD_SHARE);
        let mut pattern = Self { own, least_likeness: LIKENESS.min(low - MARGIN), rivals: Vec::new() };
        let count = |pattern: &Self| peaks.iter().filter(|rises| pattern.fits(rises)).count() as f64;
        let needed = (1.0 - ODD_SHARE) * count(&pattern);
        for trial in strays.iter().filter(|trial| trial.len() >= LEAST_WINDOWS) {
            let pressing: Vec<&[f64]> = trial.iter().copied().filter(|rises| pattern.fits(rises)).collect();
            if pressing.is_empty() || pattern.rivals.len() == MOST_RIVALS {
                continue;
            }
            // What is as like the gesture as its own attempts are cannot be told from it.
            let rival = Some(typical(&pressing)).filter(|rival| dot(rival, &pattern.own) < low);
            pattern.rivals.extend(rival);
            if count(&pattern) < needed {
                pattern.rivals.pop();
            }
        }
        pattern
    }

    /// Whether the rises are like the gesture, and more like it than like any rival.
    pub fn fits(&self, rises: &[f64]) -> bool {
        let own = likeness(&self.own, rises);
        own >= self.least_likeness && self.rivals.iter().all(|rival| likeness(rival, rises) < own)
    }

    pub fn is_for(&self, channels: usize) -> bool {
        self.rivals.iter().chain([&self.own]).all(|direction| direction.len() == channels + 1)
    }
}

/// A unit vector: how each electrode departs from the mean rise, and last a little of that mean.
fn direction(rises: &[f64]) -> impl Iterator<Item = f64> {
    let level = mean(rises);
    let parts = rises.iter().map(move |rise| rise - level).chain([EVENNESS * level]);
    let length = parts.clone().map(|part| part * part).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    parts.map(move |part| part / length)
}

fn likeness(known: &[f64], rises: &[f64]) -> f64 {
    direction(rises).zip(known).map(|(part, known)| part * known).sum()
}

/// The direction of each electrode's median rise.
fn typical(windows: &[&[f64]]) -> Vec<f64> {
    let median = |channel: usize| quantile(&mut windows.iter().map(|rises| rises[channel]).collect::<Vec<_>>(), 0.5);
    direction(&(0..windows[0].len()).map(median).collect::<Vec<_>>()).collect()
}
