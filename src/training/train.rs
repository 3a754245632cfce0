//! Trains one model, and tests it on the way.

use super::commands::Setting;
use super::corpus::Corpus;
use super::dataset::Dataset;
use super::progress::{OnProgress, Progress};
use super::splits::{Fold, Split};
use super::tuning::Tuning;
use super::{Options, figures, holdout, verdict};
use crate::error::Result;
use crate::model::Model;
use crate::model::card::Card;
use crate::model::recipe::Recipe;
use std::path::PathBuf;

/// Trains on the current rayon pool.
pub fn train(paths: &[PathBuf], recipe: &Recipe, options: &Options, on_progress: OnProgress) -> Result<Model> {
    Progress::track(on_progress, |progress| {
        let corpus = Corpus::read(paths, options, progress.part(0.05))?;
        let pipeline = recipe.build(&corpus.channels, corpus.rate)?;
        let dataset = Dataset::cut(&corpus, &*pipeline, progress.part(0.25))?;
        let runs: Vec<usize> = (0..corpus.runs.len()).collect();
        let Split { mut folds, description } = Split::within(&dataset, &runs, "")?;
        folds.insert(0, Fold { runs, tested: Vec::new() });
        let (mut learnt, held_out): (Vec<_>, Vec<_>) =
            holdout::run(&dataset, &folds, options.seed, progress.part(0.7))?.into_iter().unzip();
        let learnt = learnt.swap_remove(0);
        let setting = Setting { classes: corpus.classes.count(), rest: corpus.classes.rest(), hop_s: dataset.hop_s() };
        let tested = figures::cross_tune(&held_out[1..], setting, options.false_budget);
        let figures =
            figures::score(&tested.iter().flatten().collect::<Vec<_>>(), &corpus.classes, setting, options.seed);
        let Tuning { calibration, policy } =
            Tuning::choose(&held_out.iter().flatten().collect::<Vec<_>>(), setting, options.false_budget);
        let (proven, verdict) = verdict::verdict(&figures);
        let card = Card {
            seed: options.seed,
            proven,
            verdict,
            recordings: corpus.origins(),
            split: description,
            false_budget: options.false_budget,
            figures,
            ..Card::default()
        };
        Ok(Model {
            pipeline_name: recipe.pipeline.clone(),
            pipeline,
            classes: corpus.classes.0.clone(),
            decoder: learnt.decoder,
            calibration,
            policy,
            familiarity: learnt.familiarity,
            card,
        })
    })
}
