//! Scores the windows of held-out blocks.

use super::chance::{self, Votes};
use crate::model::card::{ClassFigures, Contrast, Figures};
use crate::training::holdout::TestBlock;
use crate::training::trials::labels::Classes;
use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct SubjectFigures {
    pub name: String,
    pub figures: Figures,
}

/// Everything but the commands.
pub fn score_windows(blocks: &[&TestBlock], classes: &Classes, seed: u64) -> Figures {
    let count = classes.count();
    let all = votes(blocks, count, Some, leader);
    let mut confusion = vec![vec![0; count]; count];
    for trial in all.iter().flatten() {
        confusion[trial.class].iter_mut().zip(&trial.counts).for_each(|(cell, votes)| *cell += votes);
    }
    let task_rest = classes.rest().and_then(|rest| {
        let side = |class: usize| usize::from(class == rest);
        chance::contrast(&votes(blocks, 2, |class| Some(side(class)), |p| side(leader(p))), 2, seed)
    });
    let left_right = classes.left_right().and_then(|sides| {
        let side = |class: usize| sides.iter().position(|&side| side == class);
        chance::contrast(&votes(blocks, 2, side, |p| leader(&sides.map(|side| p[side]))), 2, seed)
    });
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
        overall: chance::contrast(&all, count, seed).unwrap_or(untested),
        task_rest,
        left_right,
        kappa: if expected < 1.0 { (observed - expected) / (1.0 - expected) } else { 0.0 },
        classes: classes.0.iter().enumerate().map(class_figures).collect(),
        poor_signal: share(in_trials().filter(|step| step.p.is_none()).count(), in_trials().count()),
        unfamiliar: share(in_trials().filter(|step| step.p.is_some() && step.unfamiliar).count(), total),
        confusion,
        commands: Default::default(),
    }
}

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// The first of the most probable classes.
fn leader(p: &[f64]) -> usize {
    (0..p.len()).fold(0, |best, class| if p[class] > p[best] { class } else { best })
}

/// Recasts trials as a choice among `sides`: `truth` gives a class's side, if it has one.
fn votes(
    blocks: &[&TestBlock],
    sides: usize,
    truth: impl Fn(usize) -> Option<usize>,
    decoded: impl Fn(&[f64]) -> usize,
) -> Vec<Vec<Votes>> {
    let of_block = |block: &&TestBlock| {
        let mut counts = vec![vec![0; sides]; block.trials.len()];
        for step in &block.steps {
            if let (Some(trial), Some(p)) = (step.trial, &step.p) {
                counts[trial][decoded(p)] += 1;
            }
        }
        let scored = block.trials.iter().zip(counts).filter(|(_, counts)| counts.iter().any(|&count| count > 0));
        scored.filter_map(|(trial, counts)| Some(Votes { class: truth(trial.class)?, counts })).collect()
    };
    blocks.iter().map(of_block).collect()
}
