//! Trains one model, and tests it on the way.

use super::evaluate::Evaluation;
use super::holdout::splits::Fold;
use super::holdout::{self, Learnt};
use super::progress::{OnProgress, Progress};
use super::thresholds::commands::Setting;
use super::thresholds::tuning::Tuner;
use super::trials::corpus::Corpus;
use super::trials::electrodes;
use super::trials::reading::control;
use super::verdict::outcome::{Outcome, Study};
use super::{Options, Scheme, report};
use crate::error::Result;
use crate::model::card::Card;
use crate::model::recipe::Recipe;
use crate::model::{Model, pipelines};
use std::path::PathBuf;

/// A model to be trained.
#[derive(Debug, Clone)]
pub struct Request {
    pub paths: Vec<PathBuf>,
    pub recipe: Recipe,
    pub options: Options,
    /// The model is for people it has not seen, so it is tested by leaving out subjects, not runs.
    pub across_subjects: bool,
    /// For the card.
    pub note: Option<String>,
    /// For the report.
    pub heading: report::Heading,
}

impl Request {
    /// The default pipeline with default options.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let recipe = Recipe::new(pipelines::DEFAULT);
        let (options, heading) = Default::default();
        Self { paths, recipe, options, across_subjects: false, note: None, heading }
    }

    fn scheme(&self) -> Scheme {
        if self.across_subjects { Scheme::SubjectIndependent } else { Scheme::SubjectSpecific }
    }

    fn read(&self, progress: Progress) -> Result<Corpus> {
        let control = control::for_recipes(self.options.control, std::slice::from_ref(&self.recipe))?;
        let mut options = Options { control, ..self.options.clone() };
        if !self.across_subjects {
            // One model of one person, wherever the files lie.
            options.subjects = Some(vec![String::new()]);
        }
        let mut corpus = Corpus::read(&self.paths, &options, progress)?;
        electrodes::leave_out_bad(&mut corpus)?;
        Ok(corpus)
    }
}

/// Blocks until done, working on the current rayon pool.
pub fn train(request: &Request, on_progress: OnProgress) -> Result<Model> {
    Progress::track(on_progress, |progress| {
        let corpus = request.read(progress.part(0.05))?;
        fit(&corpus, request, progress.part(0.95)).map(|(model, _)| model)
    })
}

/// Like [`train`], and gives the model's report as one self-contained HTML page.
pub fn train_with_report(request: &Request, on_progress: OnProgress) -> Result<(Model, String)> {
    Progress::track(on_progress, |progress| {
        let corpus = request.read(progress.part(0.05))?;
        let (model, outcome) = fit(&corpus, request, progress.part(0.9))?;
        let evaluation = Evaluation::new(&corpus, &request.scheme(), &request.options, vec![outcome]);
        Ok((model, report::html(&evaluation, &corpus, &request.heading, progress.part(0.05))?))
    })
}

fn fit(corpus: &Corpus, request: &Request, progress: Progress) -> Result<(Model, Outcome)> {
    let (Request { recipe, options, .. }, scheme) = (request, &request.scheme());
    let pipeline = scheme.pipeline(recipe, corpus)?;
    let dataset = &scheme.dataset(corpus, &*pipeline, progress.part(0.25))?;
    let plan = &scheme.plan(dataset)?;
    let everything = Fold::between(dataset, corpus.all_runs(), &[]);
    let (learnt, held_out) = rayon::join(
        || progress.part(0.2).step("Training the model.", || holdout::learn(dataset, &everything, options.seed)),
        || holdout::run(dataset, &plan.folds(), options.seed, progress.part(0.5)),
    );
    let (Learnt { decoder, familiarity }, held_out) = (learnt?, &held_out?);
    let outcome = Study { dataset, recipe, scheme, plan, options, held_out }.outcome(progress.part(0.05))?;
    let tuner = Tuner::new(&held_out.iter().flatten().collect::<Vec<_>>(), Setting::of(dataset));
    let card = Card {
        seed: options.seed,
        control: corpus.control,
        grade: outcome.grade,
        summary: outcome.summary.clone(),
        proven: outcome.proven,
        verdict: outcome.verdict.clone(),
        warnings: outcome.warnings.clone(),
        simulated: options.simulated,
        note: request.note.clone(),
        recordings: corpus.origins(),
        split: outcome.split.clone(),
        false_budget: options.false_budget,
        figures: outcome.figures.clone(),
        as_switch: outcome.as_switch.clone(),
        runs: outcome.runs.clone(),
        choose: corpus.control.way_to_choose(),
        weighing: tuner.weighing,
        riding: outcome.riding,
        usable_rest: true,
        offer_s: options.pilot.as_ref().map(|pilot| pilot.offer_s),
        is_outpaced: false,
        activities: outcome.activities.clone(),
    };
    let (pipeline_name, classes) = (recipe.pipeline.clone(), corpus.classes.0.clone());
    let (policy, calibration) = (tuner.policy(options.false_budget), tuner.calibration);
    Ok((Model { pipeline_name, pipeline, classes, decoder, calibration, policy, familiarity, card }, outcome))
}
