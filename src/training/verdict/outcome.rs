//! Everything that was measured about one pipeline. Its field names are the JSON of `evaluate`.

use super::score::{Played, Scorer};
use super::warnings::Findings;
use super::{activities, words};
use crate::error::Result;
use crate::model::activity::ActivityFigures;
use crate::model::card::figures::{CommandFigures, Figures, RunFigures};
use crate::model::card::grade::{Grade, Grounds};
use crate::model::card::riding::Riding;
use crate::model::card::summary::{AsSwitch, Standing};
use crate::model::control::Control;
use crate::model::recipe::Recipe;
use crate::training::figures::gaze::{self, Gaze};
use crate::training::figures::order::{self, Apart};
use crate::training::figures::strangers;
use crate::training::figures::windows::{SubjectFigures, Testing, balanced_accuracy, score_windows};
use crate::training::holdout::TestBlock;
use crate::training::holdout::scheme::{Plan, Scheme};
use crate::training::options::Options;
use crate::training::progress::Progress;
use crate::training::rehearsal::UNCUED_REST;
use crate::training::thresholds::commands::Setting;
use crate::training::trials::dataset::Dataset;
use rayon::prelude::*;
use serde::Serialize;

/// The budgets, in false commands per minute, at which the trade-off is measured.
const BUDGETS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

#[derive(Debug, Clone, Serialize)]
pub struct Outcome {
    pub pipeline: String,
    pub as_published: bool,
    pub control: Control,
    pub channels: Vec<String>,
    pub rate: f64,
    pub window_s: f64,
    pub proven: bool,
    pub grade: Grade,
    /// How the verdict opens.
    pub summary: String,
    pub verdict: String,
    pub warnings: Vec<String>,
    pub split: String,
    pub figures: Figures,
    pub as_switch: Option<AsSwitch>,
    /// For a switch: what reached the wheels, spliced from the held-out trials.
    pub riding: Option<Riding>,
    /// Each tested recording.
    pub runs: Vec<RunFigures>,
    /// For a face switch: the ordinary life that was cued as rest.
    pub activities: Vec<ActivityFigures>,
    /// The same folds decoded from gaze alone.
    pub gaze: Option<Gaze>,
    pub trade_off: Vec<TradeOff>,
    /// Each tested subject, if there are several.
    pub subjects: Vec<SubjectFigures>,
}

impl Outcome {
    /// Several subjects are listed in place of their recordings.
    pub fn shown_runs(&self) -> &[RunFigures] {
        if self.subjects.is_empty() { &self.runs } else { &[] }
    }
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

impl Study<'_> {
    pub fn outcome(&self, progress: Progress) -> Result<Outcome> {
        let (corpus, shape) = (self.dataset.corpus, self.dataset.pipeline.shape());
        let (false_budget, control) = (self.options.false_budget, corpus.control);
        let gaze = self.gaze(progress.part(0.5))?;
        progress.part(0.5).step("Working out the figures.", || {
            let testing = Testing { seed: self.options.seed, pooled: self.dataset.pipeline.leans_on_pool() };
            let pilot = self.options.pilot.clone().unwrap_or_default();
            let scorer = &Scorer { classes: &corpus.classes, setting: Setting::of(self.dataset), testing, pilot };
            let folds = scorer.tune(self.plan, self.held_out);
            let played = &scorer.play_folds(&folds, false_budget);
            let mut people: Vec<usize> = played.iter().map(|played| corpus.runs[played.block.run].subject).collect();
            people.sort_by_key(|&subject| &corpus.subjects[subject]);
            people.dedup();
            let (figures, apart) = (self.figures(scorer, played, &people), &self.recorded_apart(&people));
            let of_subject = |&subject: &usize| SubjectFigures {
                name: corpus.subjects[subject].clone(),
                figures: self.figures(scorer, played, &[subject]),
            };
            let subjects = if people.len() > 1 { people.par_iter().map(of_subject).collect() } else { Vec::new() };
            let at_budget = |&false_budget: &f64| TradeOff {
                false_budget,
                commands: scorer.commands(&scorer.play_folds(&folds, false_budget).iter().collect::<Vec<_>>()),
            };
            let as_switch =
                apart.is_empty().then(|| scorer.as_switch(self.plan, self.held_out, false_budget)).flatten();
            let (strangers, proven) = (&self.strangers()?, figures.prove(control));
            let (scheme, commands) = (self.scheme, &figures.commands);
            let findings =
                Findings { corpus, figures: &figures, gaze: gaze.as_ref(), apart, strangers, scheme, false_budget };
            let obstacle = findings.obstacle();
            let (riding, cued_rest) = scorer.riding(&folds, false_budget, commands).unzip();
            let grounds = Grounds { control, proven, false_budget, commands, usable: 1.0, riding: riding.as_ref() };
            let standing =
                Standing { grounds, figures: &figures, as_switch: as_switch.as_ref(), obstacle: obstacle.as_deref() };
            let uncued = (control == Control::Switch && cued_rest == Some(false)).then(|| UNCUED_REST.to_owned());
            let activities = activities::count(self.dataset, &folds, false_budget);
            let summary = standing.summary();
            let warnings = [activities::warnings(&activities), findings.warnings(), Vec::from_iter(uncued)].concat();
            let statistics = words::statistics(&figures, &subjects, !apart.is_empty(), self.options.simulated);
            let verdict = [Some(summary.clone()), activities::harmless(&activities), Some(statistics)];
            Ok(Outcome {
                pipeline: self.recipe.pipeline.clone(),
                as_published: self.recipe.as_published,
                control,
                channels: shape.channels.clone(),
                rate: shape.rate,
                window_s: shape.window_s(),
                proven,
                grade: grounds.grade(),
                verdict: verdict.into_iter().flatten().collect::<Vec<_>>().join(" "),
                summary,
                warnings,
                split: self.plan.description.clone(),
                runs: corpus.all_runs().into_iter().filter_map(|run| self.of_run(scorer, played, run)).collect(),
                trade_off: BUDGETS.par_iter().map(at_budget).collect(),
                figures,
                as_switch,
                riding,
                activities,
                gaze,
                subjects,
            })
        })
    }

    fn gaze(&self, progress: Progress) -> Result<Option<Gaze>> {
        let corpus = self.dataset.corpus;
        Ok(gaze::hold_out(corpus, self.dataset.pipeline.shape(), self.plan, progress)?.map(|held_out| {
            let blocks: Vec<_> = self.plan.with_others(&held_out).into_iter().flat_map(|(own, _)| own).collect();
            let testing = Testing { seed: self.options.seed, pooled: false };
            let Figures { overall, left_right, .. } = score_windows(&blocks, &corpus.classes, testing);
            Gaze { overall, left_right }
        }))
    }

    fn figures(&self, scorer: &Scorer, played: &[Played], people: &[usize]) -> Figures {
        let corpus = self.dataset.corpus;
        let theirs = played.iter().filter(|played| people.contains(&corpus.runs[played.block.run].subject));
        let mut figures = scorer.figures(&theirs.collect::<Vec<_>>());
        // No score says anything about classes that the time of recording tells apart as well.
        for Apart { classes: pair, .. } in self.recorded_apart(people) {
            let with_rest = corpus.classes.rest().is_some_and(|rest| pair.contains(&rest));
            figures.overall.shown = false;
            figures.task_rest.iter_mut().for_each(|contrast| contrast.shown &= !with_rest);
            figures.between_tasks.iter_mut().for_each(|contrast| contrast.shown &= with_rest);
            let are_sides = corpus.classes.left_right() == Some(pair);
            figures.left_right.iter_mut().for_each(|contrast| contrast.shown &= !are_sides);
        }
        figures
    }

    fn of_run(&self, scorer: &Scorer, played: &[Played], run: usize) -> Option<RunFigures> {
        let own: Vec<&Played> = played.iter().filter(|played| played.block.run == run).collect();
        let blocks: Vec<&TestBlock> = own.iter().map(|played| &played.block).collect();
        (!own.is_empty()).then(|| RunFigures {
            recording: run,
            name: self.dataset.corpus.runs[run].origin.name.clone(),
            sittings_ago: self.dataset.sittings[run],
            balanced_accuracy: balanced_accuracy(&blocks, scorer.classes.count()),
            commands: scorer.commands(&own),
        })
    }

    fn recorded_apart(&self, people: &[usize]) -> Vec<Apart> {
        let corpus = self.dataset.corpus;
        // Once for them all as well: a folder for each class looks like a subject for each class.
        let everyone = people.iter().flat_map(|&subject| corpus.runs_of(subject)).collect();
        let sets = people.iter().map(|&subject| corpus.runs_of(subject)).chain([everyone]);
        sets.flat_map(|runs: Vec<usize>| order::recorded_apart(corpus, &runs)).collect()
    }

    fn strangers(&self) -> Result<Vec<[usize; 2]>> {
        let corpus = self.dataset.corpus;
        let of_subject = |subject: usize| strangers::find(self.dataset, &corpus.runs_of(subject)).transpose();
        (0..corpus.subjects.len()).filter_map(of_subject).collect()
    }
}
