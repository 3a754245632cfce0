//! Temperature scaling (Guo et al. 2017): the calibration with the least class-balanced log loss.

use super::commands::{Replay, Setting};
use crate::model::policy::{Calibration, Following, Policy, log_odds, set_log_odds};
use crate::training::holdout::TestBlock;

/// What the log odds of left against right are multiplied by in all. Fitted to a person's few trials, it steered worse.
/// Rest has no direction, and a bolder factor gives all of a false alarm to one side.
const DIRECTION_FACTOR: f64 = 5.0;
/// No evidence reaches these thresholds.
const NEVER: Policy = Policy { time_constant_s: 1.0, enter: 2.0, release: 2.0 };

pub fn fit(held_out: &[&TestBlock], setting: Setting) -> Calibration {
    let unscaled = Calibration { following: setting.following, ..Calibration::NONE };
    let blocks: Vec<TestBlock> =
        held_out.iter().map(|block| Replay::new(block, &unscaled, setting).as_sent(&NEVER)).collect();
    let scored: Vec<(usize, &[f64])> = blocks.iter().flat_map(TestBlock::scored).collect();
    let with_sharpness = |sharpness: f64| Calibration {
        sharpness,
        following: setting.following.map(|following| Following { gain: DIRECTION_FACTOR / sharpness, ..following }),
    };
    with_sharpness(least_loss(&scored, setting.classes, |sharpness, p| {
        let calibration = with_sharpness(sharpness);
        calibration
            .following
            .inspect(|following| set_log_odds(p, following.sides, following.gain * log_odds(p, following.sides)));
        calibration.sharpen(p);
    }))
}

/// The factor under which `scale` gives the true classes the most probability.
fn least_loss(scored: &[(usize, &[f64])], classes: usize, scale: impl Fn(f64, &mut [f64])) -> f64 {
    let mut counts = vec![0.0; classes];
    scored.iter().for_each(|(class, _)| counts[*class] += 1.0);
    let loss = |log_factor: f64| {
        let mut scaled = vec![0.0; classes];
        let window_loss = |&(class, p): &(usize, &[f64])| {
            scaled.copy_from_slice(p);
            scale(log_factor.exp(), &mut scaled);
            -scaled[class].max(1e-12).ln() / counts[class]
        };
        scored.iter().map(window_loss).sum::<f64>()
    };
    // The loss has one valley, so a ternary search finds its least.
    let (mut low, mut high) = (Calibration::RANGE.start().ln(), Calibration::RANGE.end().ln());
    while high - low > 0.01 {
        let third = (high - low) / 3.0;
        if loss(low + third) <= loss(high - third) { high -= third } else { low += third }
    }
    f64::midpoint(low, high).exp()
}
