//! Tests a finished model on recordings that it has not seen.

use super::figures::windows::Testing;
use super::holdout::splits::Fold;
use super::holdout::{self, Learnt};
use super::options::{Channels, Options};
use super::progress::{OnProgress, Progress};
use super::thresholds::commands::Setting;
use super::trials::corpus::Corpus;
use super::trials::dataset::Dataset;
use super::verdict::score::{Played, Scorer};
use crate::error::{Result, fail};
use crate::model::Model;
use crate::model::card::figures::Figures;
use std::path::PathBuf;

/// What the engine would make of the recordings' trials, if the model were allowed to act. Nothing is learnt.
/// Where the signal is unfamiliar there are no commands, but the windows are still scored.
pub fn retest(model: Model, paths: &[PathBuf], options: &Options, on_progress: OnProgress) -> Result<Figures> {
    let (channels, control) = (Channels::Named(model.channels().into()), Some(model.control()));
    let options = Options { channels, control, without: Vec::new(), model_rate: Some(model.rate()), ..options.clone() };
    Progress::track(on_progress, |progress| {
        let mut corpus = Corpus::read(paths, &options, progress.part(0.2))?;
        corpus.adopt_classes(&model.classes)?;
        let is_learnt = |sha256: &str| model.card.recordings.iter().any(|origin| origin.samples_sha256 == sha256);
        if let Some(run) = corpus.runs.iter().find(|run| is_learnt(&run.origin.samples_sha256)) {
            fail!(Training, "The model learnt from {}, so that cannot test it; record new trials.", run.origin.name);
        }
        let dataset = &Dataset::cut(&corpus, &*model.pipeline, progress.part(0.6))?;
        let mut learnt = Learnt { decoder: model.decoder, familiarity: model.familiarity };
        let testing = Testing { seed: options.seed, pooled: false };
        let scorer = Scorer {
            classes: &corpus.classes,
            setting: Setting::of(dataset),
            testing,
            pilot: options.pilot.clone().unwrap_or_default(),
        };
        let play = |part| scorer.play(&holdout::decode(dataset, part, &mut learnt), &model.calibration, &model.policy);
        let played: Vec<Played> =
            Fold::between(dataset, Vec::new(), &corpus.all_runs()).tested.iter().map(play).collect();
        Ok(scorer.figures(&played.iter().collect::<Vec<_>>()))
    })
}
