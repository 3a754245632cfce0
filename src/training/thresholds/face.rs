//! Chooses how strong a facial gesture must be to press the switch.

use super::commands::{Replay, Tally};
use crate::model::pipelines::face::{self, PRESS_STRENGTHS};
use crate::model::policy::Policy;

const RUNGS: usize = 51;
/// How much stronger or weaker gestures and blinks may be in another recording, as a deviation.
const DRIFT: f64 = 0.04;
/// Spending the whole budget of false presses is as bad as missing this share of the gestures.
const WHOLE_BUDGET: f64 = 0.2;
/// Among strengths that do equally well, the nearest to this wins: it leaves room for a weaker day.
const USUAL: f64 = 0.5;
const PULL: f64 = 0.05;

struct Rung {
    strength: f64,
    missed: f64,
    false_per_min: f64,
}

/// How each strength did on held-out signal.
pub struct Strengths(Vec<Rung>);

impl Strengths {
    pub fn new(replays: &[Replay]) -> Self {
        let (least, most) = PRESS_STRENGTHS.into_inner();
        let rung = |step: usize| {
            let (strength, mut tally) = (least + (most - least) * step as f64 / (RUNGS - 1) as f64, Tally::default());
            replays.iter().for_each(|replay| replay.play(&face::policy(strength), &mut tally));
            let figures = tally.figures();
            Rung { strength, missed: 1.0 - figures.hit, false_per_min: figures.false_per_min.unwrap_or(0.0) }
        };
        Self((0..RUNGS).map(rung).collect())
    }

    /// The best trade of misses for false presses that keeps within the budget, or else the strictest.
    pub fn policy(&self, false_budget: f64) -> Policy {
        let cost = |strength: f64| {
            let spent = self.around(strength, |rung| rung.false_per_min) / false_budget;
            let cost =
                self.around(strength, |rung| rung.missed) + WHOLE_BUDGET * spent + PULL * (strength - USUAL).abs();
            (spent <= 1.0).then_some((strength, cost))
        };
        let best = self.0.iter().filter_map(|rung| cost(rung.strength)).min_by(|a, b| a.1.total_cmp(&b.1));
        face::policy(best.map_or(*PRESS_STRENGTHS.end(), |(strength, _)| strength))
    }

    /// A figure, averaged over the strengths that drift could turn this one into.
    fn around(&self, strength: f64, figure: impl Fn(&Rung) -> f64) -> f64 {
        let weight = |rung: &Rung| (-0.5 * ((rung.strength - strength) / DRIFT).powi(2)).exp();
        self.0.iter().map(|rung| weight(rung) * figure(rung)).sum::<f64>() / self.0.iter().map(weight).sum::<f64>()
    }
}
