//! Learns what weighing needs from an imagery switch's held-out trials.

use crate::model::card::riding::Weighing;
use crate::model::policy::log_odds;
use crate::pilot::weigh::{OFFER_S, SCORED_FROM_S};
use crate::training::holdout::TestBlock;
use crate::training::trials::rests;

/// A switch's two classes.
pub const TASK: usize = 0;
const REST: usize = 1;
/// A recording with fewer of either kind has no offset of its own to speak of.
const FEWEST_A_RUN: usize = 3;

/// The trials that stand for offers.
pub struct Offers {
    pub cued_rest: bool,
    /// The places of the blocks that share an offset, and the scores of their tasks and their rests.
    pub groups: Vec<(Vec<usize>, [Vec<f64>; 2])>,
}

impl Offers {
    pub fn of(blocks: &[&TestBlock], lag_s: f64) -> Self {
        let cued_rest =
            rests::are_cued(blocks.iter().flat_map(|block| block.trials.iter().zip(&block.pauses)), Some(REST));
        let group = |places: Vec<usize>| {
            let mut scores = [Vec::new(), Vec::new()];
            for block in places.iter().map(|&place| blocks[place]) {
                for (trial, _) in block.trials.iter().zip(&block.pauses).filter(|(_, pause)| !(cued_rest && **pause)) {
                    let until = (trial.onset + OFFER_S).min(trial.end + lag_s);
                    scores[trial.class].extend(score(block, trial.onset + SCORED_FROM_S, until));
                }
            }
            (places, scores)
        };
        let mut places: Vec<usize> = (0..blocks.len()).collect();
        places.sort_by_key(|&place| blocks[place].run);
        let by_run = places.chunk_by(|&a, &b| blocks[a].run == blocks[b].run).map(|run| group(run.into()));
        let (mut groups, small): (Vec<_>, Vec<_>) =
            by_run.partition(|(_, scores)| scores.iter().all(|kind| kind.len() >= FEWEST_A_RUN));
        groups.extend((!small.is_empty()).then(|| group(small.into_iter().flat_map(|(places, _)| places).collect())));
        Self { cued_rest, groups }
    }

    /// The tasks and the rests that have a score.
    pub fn counts(&self) -> [usize; 2] {
        [0, 1].map(|kind| self.groups.iter().map(|(_, scores)| scores[kind].len()).sum())
    }

    /// `None` with too few trials to say.
    pub fn separation(&self) -> Option<f64> {
        self.counts().iter().all(|&count| count >= FEWEST_A_RUN).then(|| self.weighing(1.0).separation)
    }

    /// For a decoder whose log odds are multiplied by `sharpness`.
    pub fn weighing(&self, sharpness: f64) -> Weighing {
        let (mut weight, mut gap, mut centre, mut squares, mut freedom) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (_, scores) in self.groups.iter().filter(|(_, scores)| scores.iter().all(|kind| !kind.is_empty())) {
            let counts = scores.each_ref().map(|kind| kind.len() as f64);
            let means = [0, 1].map(|kind| scores[kind].iter().sum::<f64>() / counts[kind]);
            let own = 1.0 / (1.0 / counts[0] + 1.0 / counts[1]);
            (weight, gap, centre) =
                (weight + own, gap + own * (means[0] - means[1]), centre + own * means[0].midpoint(means[1]));
            squares += (0..2)
                .flat_map(|kind| scores[kind].iter().map(move |score| (score - means[kind]).powi(2)))
                .sum::<f64>();
            freedom += counts[0] + counts[1] - 2.0;
        }
        match (squares / freedom).sqrt() {
            noise if noise > 0.0 && noise.is_finite() => Weighing {
                centre: sharpness * centre / weight,
                noise: sharpness * noise,
                separation: gap / weight / noise,
            },
            _ => Weighing { centre: 0.0, noise: 1.0, separation: 0.0 },
        }
    }
}

/// The mean log odds of the decisions in a span, if there are some and all were heeded.
fn score(block: &TestBlock, from: f64, to: f64) -> Option<f64> {
    let after = |time: f64| block.steps.partition_point(|step| step.end <= time);
    let steps = block.steps.get(after(from)..after(to)).filter(|steps| !steps.is_empty())?;
    let each = steps.iter().map(|step| Some(log_odds(step.p.as_ref().filter(|_| step.is_heeded())?, [0, 1])));
    Some(each.sum::<Option<f64>>()? / steps.len() as f64)
}
