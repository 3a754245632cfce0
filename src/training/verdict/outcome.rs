//! Everything that was measured about one pipeline. Its field names are the JSON of `evaluate`.

use super::words as verdict;
use crate::error::Result;
use crate::model::card::{CommandFigures, Figures};
use crate::model::recipe::Recipe;
use crate::training::figures::gaze::{self, Gaze};
use crate::training::figures::order::{self, Apart};
use crate::training::figures::windows::{SubjectFigures, score_windows};
use crate::training::holdout::TestBlock;
use crate::training::holdout::scheme::{Plan, Scheme};
use crate::training::options::Options;
use crate::training::progress::Progress;
use crate::training::thresholds::commands::{Replay, Setting, Tally};
use crate::training::thresholds::tuning::Tuner;
use crate::training::trials::dataset::Dataset;
use rayon::prelude::*;
use serde::Serialize;

/// The budgets, in false commands per minute, at which the trade-off is measured.
const BUDGETS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

#[derive(Debug, Clone, Serialize)]
pub struct Outcome {
    pub pipeline: String,
    pub as_published: bool,
    pub channels: Vec<String>,
    pub rate: f64,
    pub window_s: f64,
    pub proven: bool,
    pub verdict: String,
    pub warnings: Vec<String>,
    pub split: String,
    pub figures: Figures,
    /// The same folds decoded from gaze alone.
    pub gaze: Option<Gaze>,
    pub trade_off: Vec<TradeOff>,
    /// Each tested subject, if there are several.
    pub subjects: Vec<SubjectFigures>,
}

#[derive(Debug, Clone, Serialize)]
pub struct TradeOff {
    pub false_budget: f64,
    pub commands: CommandFigures,
}

/// One pipeline's folds, once they have been run.
pub struct Study<'a> {
    pub dataset: &'a Dataset<'a>,
    pub recipe: &'a Recipe,
    pub scheme: &'a Scheme,
    pub plan: &'a Plan,
    pub options: &'a Options,
    /// For each of the plan's folds.
    pub held_out: &'a [Vec<TestBlock>],
}

/// A fold's blocks, and the means to set thresholds without looking at them.
type Tested<'a> = (&'a [TestBlock], Tuner);

impl Study<'_> {
    pub fn outcome(&self, progress: Progress) -> Result<Outcome> {
        let (corpus, shape) = (self.dataset.corpus, self.dataset.pipeline.shape());
        let gaze = gaze::hold_out(corpus, shape, self.plan, progress.part(0.5))?.map(|held_out| {
            let blocks: Vec<_> = self.plan.with_others(&held_out).into_iter().flat_map(|(own, _)| own).collect();
            let Figures { overall, left_right, .. } = score_windows(&blocks, &corpus.classes, self.options.seed);
            Gaze { overall, left_right }
        });
        progress.part(0.5).step("Working out the figures.", || {
            let tune = |(own, others): (_, Vec<_>)| (own, Tuner::new(&others, Setting::of(self.dataset)));
            let tested: Vec<Tested> = self.plan.with_others(self.held_out).into_par_iter().map(tune).collect();
            let mut people: Vec<usize> = tested.iter().flat_map(|fold| fold.0).map(|block| block.subject).collect();
            people.sort_by_key(|&subject| &corpus.subjects[subject]);
            people.dedup();
            let apart = self.recorded_apart(&people);
            let figures = self.figures(&tested, &people);
            let of_subject = |&subject: &usize| SubjectFigures {
                name: corpus.subjects[subject].clone(),
                figures: self.figures(&tested, &[subject]),
            };
            let subjects = if people.len() > 1 { people.par_iter().map(of_subject).collect() } else { Vec::new() };
            let at_budget = |&false_budget: &f64| TradeOff {
                false_budget,
                commands: commands(&tested, &people, false_budget, Setting::of(self.dataset)),
            };
            Ok(Outcome {
                pipeline: self.recipe.pipeline.clone(),
                as_published: self.recipe.as_published,
                channels: shape.channels.clone(),
                rate: shape.rate,
                window_s: shape.window_s(),
                proven: figures.overall.shown,
                verdict: verdict::verdict(&figures, &subjects, !apart.is_empty(), self.options.simulated),
                warnings: verdict::warnings(&figures, gaze.as_ref(), &apart, self.scheme, self.options.false_budget),
                split: self.plan.description.clone(),
                trade_off: BUDGETS.par_iter().map(at_budget).collect(),
                figures,
                gaze,
                subjects,
            })
        })
    }

    fn figures(&self, tested: &[Tested], people: &[usize]) -> Figures {
        let classes = &self.dataset.corpus.classes;
        let blocks: Vec<&TestBlock> =
            tested.iter().flat_map(|fold| fold.0).filter(|block| people.contains(&block.subject)).collect();
        let mut figures = score_windows(&blocks, classes, self.options.seed);
        figures.commands = commands(tested, people, self.options.false_budget, Setting::of(self.dataset));
        // No score shows anything about classes that the time of recording tells apart as well.
        for Apart { classes: pair, .. } in self.recorded_apart(people) {
            let with_rest = classes.rest().is_some_and(|rest| pair.contains(&rest));
            figures.overall.shown = false;
            figures.task_rest.iter_mut().for_each(|contrast| contrast.shown &= !with_rest);
            figures.left_right.iter_mut().for_each(|contrast| contrast.shown &= classes.left_right() != Some(pair));
        }
        figures
    }

    fn recorded_apart(&self, people: &[usize]) -> Vec<Apart> {
        let corpus = self.dataset.corpus;
        // Once for them all as well: a folder for each class looks like a subject for each class.
        let everyone = people.iter().flat_map(|&subject| corpus.runs_of(subject)).collect();
        let sets = people.iter().map(|&subject| corpus.runs_of(subject)).chain([everyone]);
        sets.flat_map(|runs: Vec<usize>| order::recorded_apart(corpus, &runs)).collect()
    }
}

fn commands(tested: &[Tested], people: &[usize], false_budget: f64, setting: Setting) -> CommandFigures {
    let mut tally = Tally::default();
    for (blocks, tuner) in tested {
        let policy = tuner.policy(false_budget);
        for block in blocks.iter().filter(|block| people.contains(&block.subject)) {
            Replay::new(block, &tuner.calibration, setting).play(&policy, &mut tally);
        }
    }
    tally.figures()
}
