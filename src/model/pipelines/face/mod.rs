//! The face switch: an eyebrow raise, a smile or a bite. It reads muscles and skin, not the brain.
//!
//! The front end measures how far muscle noise has risen in a few regions of the head, and the decoder weighs
//! those. A press also needs roughly the gesture's own pattern over the electrodes. So little is learnt that a model
//! carries over to another sitting.

mod floor;
mod front_end;
mod muscle;
mod pattern;
#[cfg(test)]
mod tests;

use super::Entry;
use crate::classify::logistic;
use crate::error::{Result, fail};
use crate::linalg::{dot, quantile};
use crate::model::pipeline::{
    Decoder, Example, FrontEnd, Pipeline, Role, Shape, ensure_consistent, from_stored, to_stored,
};
use crate::model::policy::Policy;
use crate::model::recipe::Recipe;
use front_end::{RISES, Region, Tension};
use ndarray::Array2;
use pattern::Pattern;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::ops::RangeInclusive;

pub const NAME: &str = "face";
pub const ENTRY: Entry = Entry { name: NAME, options: &[], configure, restore };

/// Stored weights mean nothing under other constants in this folder: changing one needs a new version.
/// Version 1 has no pattern, and takes a hard bite for a knock.
const VERSION: u32 = 2;
const DECISIONS_A_SECOND: f64 = 16.0;
/// With fewer, one electrode's noise cannot be told from a muscle.
const LEAST_CHANNELS: usize = 4;

/// Strength is 0 at rest and 1 at the peak of the person's usual gesture. A press needs one of these.
pub const PRESS_STRENGTHS: RangeInclusive<f64> = 0.45..=0.95;
/// A press ends only below this, since a held gesture is weaker than its start.
const RELEASE_STRENGTH: f64 = 0.3;
/// A burst of another pattern counts for no more than this, which starts no press and ends none.
const UNLIKE_STRENGTH: f64 = 0.375;
/// The probability is even at this strength, and its log odds rise by this slope.
const EVEN_STRENGTH: f64 = 0.5;
const SLOPE: f64 = 10.0;
/// The front end has averaged already.
const TIME_CONSTANT_S: f64 = 0.03;
/// The least peak, as a rise in log amplitude. It keeps a hard blink short of a press even if training saw none.
const LEAST_PEAK: f64 = 1.2;

/// A gesture comes at some time within its trial, so only this many of the trial's strongest windows are learnt.
const PEAK_WINDOWS: usize = 4;
const EVEN_WEIGHTS: [f64; RISES] = [1.0 / RISES as f64; RISES];
/// The inverse of the penalty, times the number of examples.
const FREEDOM: f64 = 100.0;

/// The thresholds that press at `strength`.
pub fn policy(strength: f64) -> Policy {
    Policy { time_constant_s: TIME_CONSTANT_S, enter: probability(strength), release: probability(RELEASE_STRENGTH) }
}

fn probability(strength: f64) -> f64 {
    1.0 / (1.0 + (SLOPE * (EVEN_STRENGTH - strength)).exp())
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Face {
    version: u32,
    shape: Shape,
    /// For each channel.
    regions: Vec<Region>,
}

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    if recipe.window.is_some() {
        fail!(Config, "The face pipeline has no use for --window; leave it out or choose another pipeline.");
    }
    if shape.channels.len() < LEAST_CHANNELS {
        fail!(
            Config,
            "The face switch needs at least {LEAST_CHANNELS} electrodes to tell muscles from a loose one, not {}; use more.",
            shape.channels.len()
        );
    }
    let regions = shape.channels.iter().map(|name| Region::of(name)).collect();
    Ok(Box::new(Face { version: VERSION, shape, regions }))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let face: Face = from_stored(settings)?;
    if !(1..=VERSION).contains(&face.version) {
        fail!(Model, "its face pipeline has version {}, which needs a newer intentd", face.version);
    }
    let channels = face.shape.channels.len();
    ensure_consistent(face.regions.len() == channels && channels >= LEAST_CHANNELS, "channels and regions")?;
    Ok(Box::new(face))
}

impl Pipeline for Face {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        Box::new(Tension::new(&self.regions, self.shape.rate, self.training_hop()))
    }

    fn fit(&self, examples: &[Example], _classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let (rests, gestures): (Vec<&Example>, Vec<&Example>) =
            examples.iter().partition(|example| example.role == Role::Rest);
        if rests.is_empty() || gestures.is_empty() {
            fail!(Training, "The face switch learns a gesture against rest; record trials of both.");
        }
        let mut weights = EVEN_WEIGHTS;
        // The weights find each trial's peak, and the peaks give better weights.
        for _ in 0..2 {
            let peaks = peaks(&gestures, &weights, PEAK_WINDOWS);
            weights = weigh(&peaks, &rests).unwrap_or(weights);
        }
        let rises = |examples: &[&Example]| -> Vec<f64> {
            examples.iter().map(|example| rise(example.observation, &weights)).collect()
        };
        // Much of rest may be talking and chewing.
        let mut calm: Vec<f64> = rises(&rests).into_iter().filter(|&rise| rise < floor::TENSE).collect();
        let rest = if calm.is_empty() { 0.0 } else { quantile(&mut calm, 0.5) };
        let peak = (quantile(&mut rises(&peaks(&gestures, &weights, 1)), 0.5) - rest).max(LEAST_PEAK);
        let gesture = Gesture { weights, rest, peak, pattern: None };
        let pattern = gesture.learn_pattern(&peaks(&gestures, &weights, PEAK_WINDOWS), &rests);
        Ok(Box::new(Gesture { pattern: Some(pattern), ..gesture }))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let gesture: Gesture = from_stored(weights)?;
        let has_pattern = gesture.pattern.as_ref().map_or(self.version == 1, |own| own.is_for(self.regions.len()));
        ensure_consistent(classes == 2 && gesture.peak > 0.0 && has_pattern, "classes and weights")?;
        Ok(Box::new(gesture))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }

    fn training_hop(&self) -> usize {
        (self.shape.rate / DECISIONS_A_SECOND) as usize
    }

    fn fixed_hop(&self) -> Option<usize> {
        Some(self.training_hop())
    }

    fn reads_face(&self) -> bool {
        true
    }

    fn allows_hard_bites(&self) -> bool {
        self.version > 1
    }
}

fn rise(observation: &[f64], weights: &[f64; RISES]) -> f64 {
    dot(&observation[..RISES], weights)
}

fn electrodes(observation: &[f64]) -> &[f64] {
    &observation[RISES + 1..]
}

/// The `count` strongest windows of each trial.
fn peaks<'a>(gestures: &[&'a Example<'a>], weights: &[f64; RISES], count: usize) -> Vec<&'a Example<'a>> {
    let strongest = |trial: &[&'a Example<'a>]| {
        let mut windows = trial.to_vec();
        windows.sort_by(|a, b| rise(b.observation, weights).total_cmp(&rise(a.observation, weights)));
        windows.into_iter().take(count)
    };
    gestures.chunk_by(|a, b| a.trial == b.trial).flat_map(strongest).collect()
}

/// Logistic regression's weights, as shares. None is negative, so a muscle that relaxes never presses.
fn weigh(peaks: &[&Example], rests: &[&Example]) -> Option<[f64; RISES]> {
    let all = [peaks, rests].concat();
    let features = Array2::from_shape_fn((all.len(), RISES), |(row, feature)| all[row].observation[feature]);
    let labels: Vec<usize> = (0..all.len()).map(|row| usize::from(row >= peaks.len())).collect();
    let fitted = logistic::fit(features.view(), &labels, 2, FREEDOM / all.len() as f64).weights;
    let weights: [f64; RISES] = std::array::from_fn(|at| (fitted[(0, at)] - fitted[(1, at)]).max(0.0));
    let total: f64 = weights.iter().sum();
    (total > 0.0).then(|| weights.map(|weight| weight / total))
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Gesture {
    weights: [f64; RISES],
    /// The weighted rise at rest, and how far above that a gesture usually peaks.
    rest: f64,
    peak: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pattern: Option<Pattern>,
}

impl Gesture {
    fn strength(&self, rise: f64) -> f64 {
        (rise - self.rest) / self.peak
    }

    fn learn_pattern(&self, peaks: &[&Example], rests: &[&Example]) -> Pattern {
        let is_strong =
            |observation: &&[f64]| self.strength(rise(observation, &self.weights)) >= *PRESS_STRENGTHS.start();
        let strays = rests
            .chunk_by(|a, b| a.trial == b.trial)
            .map(|trial| trial.iter().map(|example| example.observation).filter(is_strong).map(electrodes).collect());
        let peaks: Vec<&[f64]> = peaks.iter().map(|example| electrodes(example.observation)).collect();
        Pattern::learn(&peaks, &strays.collect::<Vec<_>>())
    }
}

impl Decoder for Gesture {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        let strength = self.strength(rise(observation, &self.weights));
        let is_like = self.pattern.as_ref().is_none_or(|pattern| pattern.fits(electrodes(observation)));
        p[0] = probability(if is_like { strength } else { strength.min(UNLIKE_STRENGTH) });
        p[1] = 1.0 - p[0];
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }

    fn senses_gesture(&self, observation: &[f64]) -> bool {
        let is_strong =
            |weights| self.strength(rise(observation, weights) + observation[RISES]) > *PRESS_STRENGTHS.start();
        // Weights that were learnt against the other gestures look away from them.
        is_strong(&self.weights) || (self.pattern.is_some() && is_strong(&EVEN_WEIGHTS))
    }
}
