//! Cross-validates pipelines side by side, and keeps no model.

use super::progress::{OnProgress, Progress};
use super::trials::corpus::Corpus;
use super::trials::electrodes;
use super::trials::reading::control;
use super::verdict::outcome::{Outcome, Study};
use super::{Options, Scheme, holdout, report};
use crate::error::Result;
use crate::model::card::Origin;
use serde::Serialize;
use std::path::PathBuf;

/// The JSON of `evaluate`.
#[derive(Debug, Clone, Serialize)]
pub struct Evaluation {
    pub scheme: &'static str,
    pub seed: u64,
    pub false_budget: f64,
    pub simulated: bool,
    pub classes: Vec<String>,
    pub recordings: Vec<Origin>,
    /// One for each pipeline, in the order asked for.
    pub results: Vec<Outcome>,
}

impl Evaluation {
    pub fn new(corpus: &Corpus, scheme: &Scheme, options: &Options, results: Vec<Outcome>) -> Self {
        let Options { seed, false_budget, simulated, .. } = *options;
        let (classes, recordings) = (corpus.classes.0.clone(), corpus.origins());
        Self { scheme: scheme.name(), seed, false_budget, simulated, classes, recordings, results }
    }
}

/// The figures of each of `options.recipes` and, if `with_report`, the HTML report. Works on the current rayon pool.
pub fn evaluate(
    paths: &[PathBuf],
    scheme: &Scheme,
    options: &Options,
    with_report: bool,
    on_progress: OnProgress,
) -> Result<(Evaluation, Option<String>)> {
    let recipes = &options.recipes;
    let options = &Options { control: control::for_recipes(options.control, recipes)?, ..options.clone() };
    Progress::track(on_progress, |progress| {
        let mut corpus = Corpus::read(paths, options, progress.part(0.04))?;
        electrodes::leave_out_bad(&mut corpus)?;
        // All are built first, so that a wrong option costs no waiting.
        let pipelines = recipes.iter().map(|recipe| scheme.pipeline(recipe, &corpus)).collect::<Result<Vec<_>>>()?;
        let mut results = Vec::new();
        for (recipe, pipeline) in recipes.iter().zip(&pipelines) {
            let progress = progress.part(0.94).one_of(recipes.len());
            let dataset = &scheme.dataset(&corpus, &**pipeline, progress.part(0.25))?;
            let plan = &scheme.plan(dataset)?;
            let held_out = &holdout::run(dataset, &plan.folds(), options.seed, progress.part(0.7))?;
            results.push(Study { dataset, recipe, scheme, plan, options, held_out }.outcome(progress.part(0.05))?);
        }
        let evaluation = Evaluation::new(&corpus, scheme, options, results);
        let html = with_report
            .then(|| report::html(&evaluation, &corpus, &Default::default(), progress.part(0.02)))
            .transpose()?;
        Ok((evaluation, html))
    })
}
