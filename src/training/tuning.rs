//! Chooses a model's calibration and thresholds from held-out probabilities.

use super::commands::{Replay, Setting, Tally};
use super::holdout::Stretch;
use crate::model::policy::{Calibration, Policy};

const TIME_CONSTANT_S: f64 = 1.0;

const STEPS: usize = 100;

/// What held-out windows say about a model's confidence and its false commands.
pub struct Tuner {
    pub calibration: Calibration,
    /// From the strictest policy to the most eager, each with the false commands per minute to expect.
    ladder: Vec<(Policy, f64)>,
}

impl Tuner {
    pub fn new(held_out: &[&Stretch], setting: Setting) -> Self {
        let calibration = calibrate(held_out, setting.classes);
        let replays: Vec<Replay> = held_out.iter().map(|stretch| Replay::new(stretch, &calibration, setting)).collect();
        let minutes = replays.iter().map(Replay::active_rest_s).sum::<f64>() / 60.0;
        let even = 1.0 / setting.classes as f64;
        let rung = |step: usize| {
            let enter = even + (1.0 - even) * step as f64 / STEPS as f64;
            let policy = Policy { time_constant_s: TIME_CONSTANT_S, enter, release: f64::midpoint(even, enter) };
            let mut tally = Tally::default();
            replays.iter().for_each(|replay| replay.play(&policy, &mut tally));
            (policy, if tally.false_commands == 0 { 0.0 } else { (tally.false_commands + 1) as f64 / minutes })
        };
        Self { ladder: (STEPS / 10..=STEPS).rev().map(rung).collect(), calibration }
    }

    pub fn policy(&self, false_budget: f64) -> Policy {
        let within = self.ladder.iter().take_while(|(_, expected)| *expected <= false_budget);
        within.last().unwrap_or(&self.ladder[0]).0.clone()
    }
}

/// Temperature scaling (Guo et al. 2017): the sharpness with the least class-balanced log loss.
fn calibrate(held_out: &[&Stretch], classes: usize) -> Calibration {
    let scored: Vec<(usize, &[f64])> = held_out.iter().flat_map(|stretch| stretch.scored()).collect();
    let mut counts = vec![0.0; classes];
    scored.iter().for_each(|(class, _)| counts[*class] += 1.0);
    let loss = |log_sharpness: f64| {
        let (calibration, mut scaled) = (Calibration { sharpness: log_sharpness.exp() }, vec![0.0; classes]);
        let window_loss = |&(class, p): &(usize, &[f64])| {
            scaled.copy_from_slice(p);
            calibration.apply(&mut scaled);
            -scaled[class].max(1e-12).ln() / counts[class]
        };
        scored.iter().map(window_loss).sum::<f64>()
    };
    // The loss is convex in the sharpness, so a ternary search finds its least.
    let (mut low, mut high) = (0.02_f64.ln(), 4.0_f64.ln());
    while high - low > 0.01 {
        let third = (high - low) / 3.0;
        if loss(low + third) <= loss(high - third) { high -= third } else { low += third }
    }
    Calibration { sharpness: f64::midpoint(low, high).exp() }
}
