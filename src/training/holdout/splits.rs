//! Which trials are learnt from and which are tested, in each fold. Never a split by window.

use crate::engine::evidence::RELAXED_S;
use crate::error::{Result, fail};
use crate::training::trials::dataset::{Dataset, SLACK_S, Window};
use std::collections::BTreeSet;
use std::ops::Range;

/// Up to this many runs are held out one by one, and one run is cut into this many blocks.
const FOLDS: usize = 5;
/// More runs than that are dealt into this many groups, so that time grows in step with the data.
const GROUPS: usize = 3;
/// Earlier sittings are tested too, until there are this many trials.
const RECENT_TRIALS: usize = 120;

/// Consecutive trials of one run.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    pub run: usize,
    pub trials: Range<usize>,
}

impl Part {
    fn whole(dataset: &Dataset, run: usize) -> Self {
        Self { run, trials: 0..dataset.corpus.runs[run].trials.len() }
    }

    /// When the windows end that are decoded to test it: those whose commands belong to its trials.
    pub fn span(&self, dataset: &Dataset) -> Range<f64> {
        let trials = &dataset.corpus.runs[self.run].trials;
        // A face switch cannot be pressed until it has seen the face relaxed.
        let lead_s = if dataset.pipeline.reads_face() { 2.0 * RELAXED_S } else { 0.0 };
        let from = match self.trials.start {
            0 => f64::NEG_INFINITY,
            first => trials[first].onset + dataset.lag_s() - lead_s,
        };
        let to = trials.get(self.trials.end).map_or(f64::INFINITY, |next| next.onset + dataset.lag_s());
        from - SLACK_S..to + SLACK_S
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Fold {
    /// The runs to learn from, less whatever is tested.
    pub runs: Vec<usize>,
    pub tested: Vec<Part>,
}

impl Fold {
    /// Learns from `runs` and tests all of the runs in `tested`.
    pub fn between(dataset: &Dataset, runs: Vec<usize>, tested: &[usize]) -> Self {
        Self { runs, tested: tested.iter().map(|&run| Part::whole(dataset, run)).collect() }
    }

    /// The clean windows of one of its runs that share no sample with a tested window and no trial either.
    pub fn learnable<'a>(&self, dataset: &'a Dataset, run: usize) -> impl Iterator<Item = &'a Window> + use<'a> {
        let window_s = dataset.pipeline.shape().window_s();
        let tested = self.tested.iter().filter(|part| part.run == run);
        let barred: Vec<_> = tested.map(|part| (part.span(dataset), part.trials.clone())).collect();
        dataset.windows[run].iter().filter(move |window| {
            let touches = |(span, trials): &(Range<f64>, Range<usize>)| {
                (span.start - window_s..span.end + window_s).contains(&window.end)
                    || window.trial.is_some_and(|trial| trials.contains(&trial))
            };
            window.seen.is_some() && !barred.iter().any(touches)
        })
    }

    /// For each class, the trials that it learns from.
    pub fn trial_counts(&self, dataset: &Dataset) -> Vec<usize> {
        let mut counts = vec![0; dataset.corpus.classes.count()];
        for &run in &self.runs {
            let trials: BTreeSet<usize> = self.learnable(dataset, run).filter_map(|window| window.trial).collect();
            trials.into_iter().for_each(|trial| counts[dataset.corpus.runs[run].trials[trial].class] += 1);
        }
        counts
    }
}

/// Folds that between them test every trial once.
pub struct Split {
    pub folds: Vec<Fold>,
    /// What each fold holds out, as in "each recording".
    pub held: &'static str,
}

impl Split {
    /// By run where that leaves enough of every class to learn from, or else by blocks of trials.
    /// Of many sittings only the recent ones are tested, since a person changes as they learn.
    pub fn within(dataset: &Dataset, all_runs: &[usize], whose: &str) -> Result<Self> {
        dataset.require_trials(all_runs, whose)?;
        let runs = &recent(dataset, all_runs)[..];
        let trials = |place: usize| &dataset.corpus.runs[runs[place]].trials;
        let groups = if runs.len() <= FOLDS { runs.len() } else { GROUPS };
        let is_clip = |place: usize| dataset.corpus.runs[runs[place]].is_clip();
        let by_run = |place: usize, _: usize| place % groups;
        let by_class_block = |place: usize, trial: usize| {
            // Clips that have no order are shared out together.
            let together = (0..runs.len()).filter(|&other| other == place || is_clip(place) && is_clip(other));
            let all = together.flat_map(|other| (0..trials(other).len()).map(move |own| (other, own)));
            let alike = all.filter(|&(other, own)| trials(other)[own].class == trials(place)[trial].class);
            alike.clone().take_while(|&other| other != (place, trial)).count() * FOLDS / alike.count()
        };
        let by_block = |place: usize, trial: usize| trial * FOLDS / trials(place).len();
        let runs_held = if groups == runs.len() { "each recording" } else { "each third of the recordings" };
        let ways: [(&'static str, FoldOf); 3] = [
            (runs_held, &by_run),
            ("each of five blocks of whole trials", &by_block),
            ("each fifth of every class's trials", &by_class_block),
        ];
        let all = Fold::between(dataset, all_runs.to_vec(), &[]).trial_counts(dataset);
        let learns_enough =
            |fold: &Fold| fold.trial_counts(dataset).iter().zip(&all).all(|(&kept, &all)| kept >= 2 && 3 * kept >= all);
        // Holding out a sitting's only run would test the model on a day, or a person, that it has not seen.
        let sitting = |run: usize| (dataset.corpus.runs[run].subject, dataset.sittings[run]);
        let is_only = |&run: &usize| runs.iter().filter(|&&other| sitting(other) == sitting(run)).count() == 1;
        let unfit =
            if runs.len() > FOLDS && (0..runs.len()).all(is_clip) { 2 } else { usize::from(runs.iter().any(is_only)) };
        for (held, fold_of) in ways.into_iter().skip(unfit) {
            let folds = deal(dataset, all_runs, runs, fold_of);
            if folds.iter().all(learns_enough) {
                return Ok(Self { folds, held });
            }
        }
        fail!(Training, "The trials{whose} are too few to set some aside for testing; record more.")
    }
}

/// The runs of the newest sittings that between them hold enough trials, sitting by sitting.
fn recent(dataset: &Dataset, runs: &[usize]) -> Vec<usize> {
    let mut runs = runs.to_vec();
    runs.sort_by_key(|&run| dataset.sittings[run]);
    let scored = |run: usize| {
        let clean = dataset.windows[run].iter().filter(|window| window.seen.is_some());
        clean.filter_map(|window| window.trial).collect::<BTreeSet<_>>().len()
    };
    let mut tested: Vec<usize> = Vec::new();
    for sitting in runs.chunk_by(|&a, &b| dataset.sittings[a] == dataset.sittings[b]) {
        if tested.iter().map(|&run| scored(run)).sum::<usize>() < RECENT_TRIALS {
            tested.extend(sitting);
        }
    }
    tested
}

/// Takes a run's place among the runs being split, and one of its trials.
type FoldOf<'a> = &'a dyn Fn(usize, usize) -> usize;

fn deal(dataset: &Dataset, learnt: &[usize], runs: &[usize], fold_of: FoldOf) -> Vec<Fold> {
    let mut folds = vec![Fold::between(dataset, learnt.to_vec(), &[]); FOLDS];
    for (place, &run) in runs.iter().enumerate() {
        for trial in Part::whole(dataset, run).trials {
            let tested = &mut folds[fold_of(place, trial)].tested;
            match tested.last_mut() {
                Some(part) if part.run == run && part.trials.end == trial => part.trials.end += 1,
                _ => tested.push(Part { run, trials: trial..trial + 1 }),
            }
        }
    }
    folds.retain(|fold| !fold.tested.is_empty());
    folds
}
