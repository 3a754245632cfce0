//! Scores the windows of held-out blocks.

use super::chance::{self, Test, Votes};
use crate::model::card::figures::{ClassFigures, Contrast, Figures};
use crate::training::holdout::TestBlock;
use crate::training::trials::labels::Classes;
use crate::training::trials::rests;
use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct SubjectFigures {
    pub name: String,
    pub figures: Figures,
}

/// At most, folds that learn from each other double the variance of a chance score.
const OWN_VARIANCE: f64 = 2.0;
/// Weights from the pool owe nothing to the labels, and add none. docs/accuracy.md has the measured rate.
const POOLED_VARIANCE: f64 = 1.3;

#[derive(Debug, Clone, Copy)]
pub struct Testing {
    pub seed: u64,
    /// Whether the decoders started from other people's weights.
    pub pooled: bool,
}

/// Everything but the commands.
pub fn score_windows(blocks: &[&TestBlock], classes: &Classes, Testing { seed, pooled }: Testing) -> Figures {
    let (count, test) = (classes.count(), Test { seed, by_leaning: false, variance_factor: OWN_VARIANCE });
    let all = votes(blocks, count, |block, trial| Some(block.trials[trial].class), <[f64]>::to_vec);
    let mut confusion = vec![vec![0; count]; count];
    for trial in all.iter().flatten() {
        confusion[trial.class].iter_mut().zip(&trial.counts).for_each(|(cell, votes)| *cell += votes);
    }
    let trials = blocks.iter().flat_map(|block| block.trials.iter().zip(&block.pauses));
    let cued_rest = rests::are_cued(trials, classes.rest());
    let task_rest = classes.rest().and_then(|rest| {
        let side = |block: &TestBlock, trial: usize| {
            (!(cued_rest && block.pauses[trial])).then_some(usize::from(block.trials[trial].class == rest))
        };
        let one_hot = |p: &[f64]| if leader(p) == rest { vec![0.0, 1.0] } else { vec![1.0, 0.0] };
        chance::contrast(&votes(blocks, 2, side, one_hot), 2, test)
    });
    let among = |tasks: &[usize]| {
        let side = |block: &TestBlock, trial: usize| tasks.iter().position(|&task| task == block.trials[trial].class);
        let shares = |p: &[f64]| {
            let total = tasks.iter().map(|&task| p[task]).sum::<f64>().max(f64::MIN_POSITIVE);
            tasks.iter().map(|&task| p[task] / total).collect()
        };
        let variance_factor = if pooled && classes.left_right().is_some() { POOLED_VARIANCE } else { OWN_VARIANCE };
        let test = Test { by_leaning: true, variance_factor, ..test };
        chance::contrast(&votes(blocks, tasks.len(), side, shares), tasks.len(), test)
    };
    let tasks: Vec<usize> = (0..count).filter(|&class| Some(class) != classes.rest()).collect();
    let left_right = classes.left_right().and_then(|sides| among(&sides));
    let between_tasks = (classes.left_right().is_none() && tasks.len() > 1).then(|| among(&tasks)).flatten();
    let chance = 1.0 / count as f64;
    let untested = Contrast { balanced_accuracy: chance, interval: [0.0, 1.0], chance, p_value: 1.0, shown: false };

    let total: usize = confusion.iter().flatten().sum();
    let row = |class: usize| confusion[class].iter().sum::<usize>();
    let column = |class: usize| confusion.iter().map(|row| row[class]).sum::<usize>();
    let class_figures = |(class, name): (usize, &String)| ClassFigures {
        name: name.clone(),
        trials: all.iter().flatten().filter(|trial| trial.class == class).count(),
        sensitivity: share(confusion[class][class], row(class)),
        specificity: share(total + confusion[class][class] - row(class) - column(class), total - row(class)),
    };
    // Cohen (1960): κ = (observed − expected) / (1 − expected).
    let observed = share((0..count).map(|class| confusion[class][class]).sum(), total);
    let expected = share((0..count).map(|class| row(class) * column(class)).sum(), total * total);
    let in_trials = || blocks.iter().flat_map(|block| &block.steps).filter(|step| step.trial.is_some());
    Figures {
        overall: chance::contrast(&all, count, test).unwrap_or(untested),
        task_rest,
        left_right,
        between_tasks,
        cued_rest,
        kappa: if expected < 1.0 { (observed - expected) / (1.0 - expected) } else { 0.0 },
        classes: classes.0.iter().enumerate().map(class_figures).collect(),
        poor_signal: share(in_trials().filter(|step| step.p.is_none()).count(), in_trials().count()),
        unfamiliar: share(in_trials().filter(|step| step.p.is_some() && step.unfamiliar).count(), total),
        confusion,
        commands: Default::default(),
    }
}

/// The mean recall of the classes that occur. `None` if no window was scored.
pub fn balanced_accuracy(blocks: &[&TestBlock], classes: usize) -> Option<f64> {
    let mut recalls = vec![(0, 0); classes];
    for (class, p) in blocks.iter().flat_map(|block| block.scored()) {
        recalls[class] = (recalls[class].0 + usize::from(leader(p) == class), recalls[class].1 + 1);
    }
    recalls.retain(|&(_, all)| all > 0);
    let total: f64 = recalls.iter().map(|&(correct, all)| share(correct, all)).sum();
    (!recalls.is_empty()).then(|| total / recalls.len() as f64)
}

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// The first of the most probable classes.
fn leader(p: &[f64]) -> usize {
    (0..p.len()).fold(0, |best, class| if p[class] > p[best] { class } else { best })
}

/// Recasts trials as a choice among `sides`: `truth` gives a trial's side, if it has one, and `recast` a
/// window's probability for each.
fn votes(
    blocks: &[&TestBlock],
    sides: usize,
    truth: impl Fn(&TestBlock, usize) -> Option<usize>,
    recast: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<Vec<Votes>> {
    let of_block = |block: &&TestBlock| {
        let mut windows = vec![Vec::new(); block.trials.len()];
        for step in &block.steps {
            if let (Some(trial), Some(p)) = (step.trial, &step.p) {
                windows[trial].push(recast(p));
            }
        }
        let of_trial = |(trial, windows): (usize, &Vec<Vec<f64>>)| {
            let class = truth(block, trial).filter(|_| !windows.is_empty())?;
            let counts = (0..sides).map(|side| windows.iter().filter(|p| leader(p) == side).count()).collect();
            let leaning =
                |side: usize| windows.iter().map(|p| p[side].max(1e-12).ln()).sum::<f64>() / windows.len() as f64;
            let level = (0..sides).map(leaning).sum::<f64>() / sides as f64;
            Some(Votes { class, counts, leanings: (0..sides).map(|side| leaning(side) - level).collect() })
        };
        windows.iter().enumerate().filter_map(of_trial).collect()
    };
    blocks.iter().map(of_block).collect()
}
