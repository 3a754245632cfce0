//! Learns from one side of a fold and decodes the other.

use super::splits::{Fold, Part};
use crate::error::Result;
use crate::model::familiarity::Familiarity;
use crate::model::pipeline::{Decoder, Example, Role, thinned};
use crate::training::progress::{Progress, in_parallel};
use crate::training::trials::dataset::{Dataset, NEARBY_S};
use crate::training::trials::trial::Trial;
use crate::training::trials::{rests, sittings};
use std::ops::Range;

/// Signal is familiar if it is like the newest sitting, or one of this many before it.
const FAMILIAR_SITTINGS: usize = 5;

/// Everything that is learnt from samples.
pub struct Learnt {
    pub decoder: Box<dyn Decoder>,
    pub familiarity: Familiarity,
}

/// One decision's worth of held-out signal.
#[derive(Debug, Clone)]
pub struct Step {
    pub end: f64,
    /// Before calibration; `None` if the signal is poor.
    pub p: Option<Vec<f64>>,
    /// Whether a break in the signal came just before.
    pub after_break: bool,
    pub unfamiliar: bool,
    /// The trial of its block that it lies in.
    pub trial: Option<usize>,
}

impl Step {
    /// Whether the engine would add it to the evidence.
    pub fn is_heeded(&self) -> bool {
        self.p.is_some() && !self.unfamiliar
    }
}

/// Consecutive trials, decoded by a model that never saw them.
#[derive(Debug, Clone)]
pub struct TestBlock {
    pub run: usize,
    pub trials: Vec<Trial>,
    /// For each trial, whether it is a rest that was not cued like the tasks.
    pub pauses: Vec<bool>,
    /// When the person should have been at rest: the rest trials and breaks or, without that class, the pauses.
    pub rests: Vec<Range<f64>>,
    pub steps: Vec<Step>,
}

impl TestBlock {
    pub fn is_rest_at(&self, time: f64) -> bool {
        self.rests.iter().any(|rest| rest.contains(&time))
    }

    /// Each scored window's true class and probabilities.
    pub fn scored(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.steps.iter().filter_map(|step| Some((self.trials[step.trial?].class, step.p.as_deref()?)))
    }
}

/// Each fold's tested blocks.
pub fn run(dataset: &Dataset, folds: &[&Fold], seed: u64, progress: Progress) -> Result<Vec<Vec<TestBlock>>> {
    in_parallel(folds, |fold| {
        progress.one_of(folds.len()).step("Testing on held-out trials.", || {
            let mut learnt = learn(dataset, fold, seed)?;
            Ok(fold.tested.iter().map(|part| decode(dataset, part, &mut learnt)).collect())
        })
    })
}

pub fn learn(dataset: &Dataset, fold: &Fold, seed: u64) -> Result<Learnt> {
    let (mut examples, mut signatures, mut first_trial) = (Vec::new(), Vec::new(), 0);
    for &run in &fold.runs {
        let trials = &dataset.corpus.runs[run].trials;
        let (mut own, sitting) = (Vec::new(), dataset.sittings[run]);
        for window in fold.learnable(dataset, run) {
            let Some(seen) = &window.seen else { continue };
            if window.decides {
                own.push(seen.signature.as_slice());
            }
            if let Some(trial) = window.trial {
                let Trial { onset, class, .. } = trials[trial];
                let (observation, trial) = (seen.observation.as_slice(), first_trial + trial);
                let role = Role::of(&dataset.corpus.classes.0[class]);
                examples.push(Example { observation, class, role, trial, run, sitting, since_cue: window.end - onset });
            }
        }
        first_trial += trials.len();
        signatures.extend((!own.is_empty()).then_some((sitting, own)));
    }
    let newest = examples.iter().map(|example| example.sitting).min().unwrap_or(0);
    let examples = thinned(&examples, |example| sittings::share(example.sitting - newest));
    let decoder = dataset.pipeline.fit(&examples, dataset.corpus.classes.count(), seed)?;
    let since = |oldest: usize| -> Vec<Vec<&[f64]>> {
        signatures.iter().filter(|(sitting, _)| *sitting <= oldest).map(|(_, own)| own.clone()).collect()
    };
    let mut familiarity = Familiarity::fit(&since(newest + FAMILIAR_SITTINGS), dataset.hop_s());
    familiarity.tolerate_noise_of(&since(newest).concat());
    Ok(Learnt { decoder, familiarity })
}

pub fn decode(dataset: &Dataset, part: &Part, learnt: &mut Learnt) -> TestBlock {
    let (run, classes) = (&dataset.corpus.runs[part.run], &dataset.corpus.classes);
    let span = part.span(dataset);
    learnt.decoder.recall_sitting(dataset.sittings[part.run]);
    let (mut steps, mut breaks) = (Vec::new(), None);
    for window in dataset.windows[part.run].iter().filter(|window| window.decides && span.contains(&window.end)) {
        if window.seen.as_ref().is_some_and(|seen| learnt.familiarity.needs_more(&seen.signature)) {
            // The engine is still warming up.
            continue;
        }
        let after_break = breaks.replace(window.breaks) != Some(window.breaks);
        if after_break {
            learnt.familiarity.reset();
        }
        let (mut p, mut unfamiliar) = (None, false);
        if let Some(seen) = &window.seen {
            let mut scores = vec![0.0; classes.count()];
            learnt.decoder.predict(&seen.observation, &mut scores);
            p = scores.iter().all(|p| p.is_finite()).then_some(scores);
            unfamiliar =
                learnt.familiarity.objection(&seen.signature, dataset.pipeline.shape(), dataset.hop_s()).is_some();
        }
        let trial = window.trial.filter(|trial| part.trials.contains(trial)).map(|trial| trial - part.trials.start);
        steps.push(Step { end: window.end, p, after_break, unfamiliar, trial });
    }
    if dataset.pipeline.reads_face() {
        steps.chunk_by_mut(|a, b| a.trial == b.trial).for_each(score_by_peak);
    }
    let rest_of = |index: usize| {
        let Trial { onset, end, class } = run.trials[index];
        match classes.rest() {
            Some(rest) => (class == rest).then_some(onset..end),
            None => run.trials.get(index + 1).map(|next| end..next.onset.min(end + NEARBY_S / 2.0)),
        }
    };
    let trials = run.trials[part.trials.clone()].to_vec();
    // What follows a gesture may still hold it.
    let is_relaxed_after = |trial: &&Trial| !dataset.pipeline.reads_face() || Some(trial.class) == classes.rest();
    let breaks = trials.iter().filter(is_relaxed_after).filter_map(|trial| rests::break_after(run, trial));
    let rests = part.trials.clone().filter_map(rest_of).chain(breaks.filter(|_| classes.rest().is_some())).collect();
    let pauses = rests::pauses(run, classes.rest())[part.trials.clone()].to_vec();
    TestBlock { run: part.run, trials, pauses, rests, steps }
}

/// A gesture fills little of its trial, so every trial is scored by its strongest window alone,
/// or by a poor one if most are.
fn score_by_peak(trial: &mut [Step]) {
    let mostly_poor = 2 * trial.iter().filter(|step| step.p.is_none()).count() > trial.len();
    let rank = |step: &Step| step.p.as_ref().map_or(if mostly_poor { 2.0 } else { -1.0 }, |p| p[0]);
    let peak = (0..trial.len()).max_by(|&a, &b| rank(&trial[a]).total_cmp(&rank(&trial[b])));
    trial.iter_mut().enumerate().filter(|(at, _)| Some(*at) != peak).for_each(|(_, step)| step.trial = None);
}
