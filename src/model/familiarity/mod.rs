//! Tells signal like the training data from signal that the model has no business judging.
//!
//! A window's signature is the covariance of its channels between 4 and 16 Hz, above the eyes and below
//! the muscles. That pattern belongs to one head in one headset, and changes little with the task.

mod landmark;
mod noise;

use super::pipeline::{FrontEnd, Shape};
use crate::features::covariance::{Band, SlidingCovariance};
use crate::features::spd::robust_mean;
use crate::linalg::Symmetric;
use landmark::{LEVELS, Landmark, MAX_GAIN, Signature};
use serde::{Deserialize, Serialize};

/// Stored landmarks mean nothing under another band or window: changing these needs a new model format.
const BAND: Band = Band { edges: [4.0, 16.0], order: 2, delay: 0, shrinkage: 1e-4 };
pub const WINDOW_S: f64 = 2.0;
/// A window of that band cannot support the covariance of more channels.
const MAX_CHANNELS: usize = 16;

/// Each stretch of training signal about this long is one landmark, up to a limit for each recording.
const STRETCH_S: f64 = 120.0;
const MAX_STRETCHES: usize = 8;
/// The share of recent windows that are unfamiliar, over this time, starts and ends a doubt.
const MEMORY_S: f64 = 2.0;
const START_DOUBT: f64 = 0.7;
const END_DOUBT: f64 = 0.3;
/// A single window beyond this many times the limits starts a doubt at once.
const FOREIGN: f64 = 1.75;

/// Computes each window's signature, the same way for every pipeline. It is empty for the first 2 s,
/// however short the pipeline's own window is.
pub fn probe(shape: &Shape, hop: usize) -> Box<dyn FrontEnd> {
    let (width, n) = (shape.channels.len(), watched(shape));
    let covariance = SlidingCovariance::new(BAND, n, shape.rate, (WINDOW_S * shape.rate) as usize, hop);
    Box::new(Probe { covariance, width, columns: (0..n).map(|k| column(shape, k)).collect(), picked: Vec::new() })
}

/// Where a watched channel is among the model's.
fn column(shape: &Shape, watched_channel: usize) -> usize {
    watched_channel * shape.channels.len() / watched(shape)
}

fn watched(shape: &Shape) -> usize {
    shape.channels.len().min(MAX_CHANNELS)
}

struct Probe {
    covariance: SlidingCovariance,
    width: usize,
    columns: Vec<usize>,
    picked: Vec<f64>,
}

impl FrontEnd for Probe {
    fn reset(&mut self) {
        self.covariance.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        if self.columns.len() == self.width {
            return self.covariance.push(hop);
        }
        self.picked.clear();
        for frame in hop.chunks_exact(self.width) {
            self.picked.extend(self.columns.iter().map(|&column| frame[column]));
        }
        self.covariance.push(&self.picked);
    }

    fn observe(&mut self, signature: &mut Vec<f64>) {
        signature.clear();
        if self.covariance.is_full() {
            self.covariance.append_to(signature);
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Familiarity {
    channels: usize,
    landmarks: Vec<Landmark>,
    /// For each channel, the most noise that is tolerated; empty for no limit.
    #[serde(default)]
    ceilings: Vec<f64>,
    /// The landmark that matched last, which is tried first.
    #[serde(skip)]
    nearest: usize,
    /// The share of recent windows that matched none, and whether that is a doubt.
    #[serde(skip)]
    recent: Option<(f64, bool)>,
    #[serde(skip)]
    scratch: Symmetric,
}

impl Familiarity {
    /// `runs` holds the signatures of each training recording's clean windows, in order, `hop_s` apart.
    pub fn fit(runs: &[Vec<&[f64]>], hop_s: f64) -> Self {
        let mut fitted = Self::default();
        for run in runs {
            let run: Vec<&[f64]> = run.iter().copied().filter(|signature| !signature.is_empty()).collect();
            let Some(first) = run.first() else { continue };
            fitted.channels = (2 * first.len()).isqrt();
            let stretches = ((run.len() as f64 * hop_s / STRETCH_S).round() as usize).clamp(1, MAX_STRETCHES);
            let stretches = run.chunks(run.len().div_ceil(stretches));
            fitted.landmarks.extend(stretches.map(|stretch| Landmark::fit(fitted.channels, stretch)));
        }
        let all: Vec<&[f64]> = runs.iter().flatten().copied().filter(|signature| !signature.is_empty()).collect();
        fitted.ceilings = noise::ceilings(fitted.channels, &all);
        fitted
    }

    /// Tolerates at least as much noise on each channel as these windows have.
    pub fn tolerate_noise_of(&mut self, signatures: &[&[f64]]) {
        let signatures: Vec<&[f64]> = signatures.iter().copied().filter(|signature| !signature.is_empty()).collect();
        if !signatures.is_empty() {
            let theirs = noise::ceilings(self.channels, &signatures);
            self.ceilings.iter_mut().zip(theirs).for_each(|(ceiling, theirs)| *ceiling = ceiling.max(theirs));
        }
    }

    pub fn fits(&self, shape: &Shape) -> bool {
        let n = watched(shape);
        self.landmarks.iter().all(|landmark| self.channels == n && landmark.fits(n))
            && [0, n].contains(&self.ceilings.len())
    }

    /// Whether `signature` comes from too little signal to be judged.
    pub fn needs_more(&self, signature: &[f64]) -> bool {
        signature.is_empty() && !self.landmarks.is_empty()
    }

    /// Why the newest window must not be acted on, if there is a reason.
    pub fn objection(&mut self, signature: &[f64], shape: &Shape, hop_s: f64) -> Option<String> {
        self.doubt(signature, hop_s).or_else(|| {
            let judged = !self.ceilings.is_empty() && !signature.is_empty();
            let noisy = judged.then(|| noise::noisiest(&self.ceilings, signature, &mut self.scratch))??;
            let name = &shape.channels[column(shape, noisy)];
            Some(format!("The signal is unlike the model's training data: {name} is much noisier. Wet and reseat it."))
        })
    }

    /// A sentence if the signal is unlike the training data. The first window decides by itself, and so does
    /// one that is far off; otherwise it takes a few seconds of windows, `hop_s` apart, to change the answer.
    fn doubt(&mut self, signature: &[f64], hop_s: f64) -> Option<String> {
        if self.landmarks.is_empty() {
            return None;
        }
        if signature.is_empty() {
            return Some("Comparing the signal with the model's training data.".into());
        }
        let known = self.recognises(signature, 1.0);
        let (vote, foreign) = (f64::from(u8::from(!known)), !known && !self.recognises(signature, FOREIGN));
        let (share, doubting) = self.recent.filter(|_| !foreign).unwrap_or((vote, false));
        let share = vote + (share - vote) * (-hop_s / MEMORY_S).exp();
        let doubting = share > if doubting { END_DOUBT } else { START_DOUBT };
        self.recent = Some((share, doubting));
        doubting.then(|| self.explain(signature).into())
    }

    /// Like [`Self::doubt`] for one window alone, which leaves no trace.
    pub fn glance(&mut self, signature: &[f64]) -> Option<&'static str> {
        (!self.landmarks.is_empty() && !signature.is_empty() && !self.recognises(signature, 1.0))
            .then(|| self.explain(signature))
    }

    pub fn reset(&mut self) {
        self.recent = None;
    }

    /// Goes on as if every recent window had been familiar.
    pub fn trust(&mut self) {
        self.recent = Some((0.0, false));
    }

    /// Allows for today's electrode contact, given the signatures of a rest. If most of them are unfamiliar
    /// even so, nothing changes and the error says why: recentring must not make a stranger familiar.
    pub fn recentre(&mut self, resting: &[Vec<f64>]) -> Result<(), &'static str> {
        let (n, Some(newest)) = (self.channels, resting.last().filter(|_| !self.landmarks.is_empty())) else {
            return Ok(());
        };
        let today = robust_mean(n, &resting.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let mut adjusted = self.clone();
        adjusted.landmarks.iter_mut().for_each(|landmark| landmark.allow_for_contact(&today));
        if 2 * resting.iter().filter(|signature| adjusted.recognises(signature, 1.0)).count() <= resting.len() {
            return Err(self.explain(newest));
        }
        adjusted.ceilings.iter_mut().for_each(|ceiling| *ceiling *= MAX_GAIN * MAX_GAIN);
        *self = Self { recent: None, ..adjusted };
        Ok(())
    }

    fn recognises(&mut self, signature: &[f64], leeway: f64) -> bool {
        let (n, count, scratch) = (self.channels, self.landmarks.len(), &mut self.scratch);
        let signature = Signature::new(n, signature, scratch);
        let mut order = (0..count).map(|step| (self.nearest + step) % count);
        let found = order.find(|&index| self.landmarks[index].matches(signature, leeway, scratch));
        self.nearest = found.unwrap_or(self.nearest);
        found.is_some()
    }

    fn explain(&mut self, signature: &[f64]) -> &'static str {
        let signature = Signature::new(self.channels, signature, &mut self.scratch);
        let levels = || self.landmarks.iter().map(|landmark| landmark.level(signature));
        if levels().all(|level| level > *LEVELS.end()) {
            "The signal is unlike the model's training data: it is much stronger. Check for noise and the stream's units, or train again with this person and headset."
        } else if levels().all(|level| level < *LEVELS.start()) {
            "The signal is unlike the model's training data: it is much weaker. Check the electrodes and the stream's units, or train again with this person and headset."
        } else {
            "The signal is unlike the model's training data. Check that the model is this person's and that the headset sits as it did then, or train again."
        }
    }
}

#[cfg(test)]
mod tests;
