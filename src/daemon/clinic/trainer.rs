//! Trains in the background, on one thread of low priority, so that the live stream is not disturbed.

use super::folder;
use crate::daemon::changes::Changes;
use crate::daemon::config::Config;
use crate::daemon::live::headset::Headset;
use crate::daemon::spawn;
use crate::error::{Error, Result, fail};
use crate::model::pipelines;
use crate::model::recipe::Recipe;
use crate::sync::lock;
use crate::training::{self, Request};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

const NICENESS: i32 = 19;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TrainingRequest {
    /// Names from /v1/recordings.
    recordings: Vec<String>,
    /// As for `intentd train`; riemann if left out.
    pipeline: Option<String>,
    /// Goes into the model's name.
    #[serde(default)]
    label: String,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct TrainingStatus {
    running: bool,
    /// How much is done, from 0 to 1.
    fraction: f64,
    /// The current step, in words.
    doing: String,
    /// The new model's name, once it is saved. It is not used until someone switches to it.
    model: Option<String>,
    /// Why it failed.
    error: Option<String>,
    #[serde(skip)]
    cancelled: bool,
}

#[derive(Clone)]
pub struct Trainer {
    status: Arc<Mutex<Option<TrainingStatus>>>,
    config: Arc<Config>,
    headset: Headset,
    changes: Changes,
}

impl Trainer {
    pub fn new(config: Arc<Config>, headset: Headset, changes: Changes) -> Self {
        Self { status: Arc::default(), config, headset, changes }
    }

    pub fn status(&self) -> Option<TrainingStatus> {
        lock(&self.status).clone()
    }

    pub fn start(&self, request: TrainingRequest) -> Result<()> {
        let Some(recording) = &self.config.recording else {
            fail!(
                Output,
                "There are no recordings to train on; add a [recording] table with a dir to the config, and restart."
            );
        };
        if request.recordings.is_empty() {
            fail!(Config, "No recording is named; choose at least one to train on.");
        }
        let paths = request.recordings.iter().map(|name| folder::find(&recording.dir, name, folder::RECORDINGS));
        let paths: Vec<PathBuf> = paths.collect::<Result<_>>()?;
        let mut work = Request::new(paths);
        work.recipe = Recipe::new(pipelines::find(request.pipeline.as_deref().unwrap_or(pipelines::DEFAULT))?.name);
        work.options.simulated = self.headset.mind().is_some();
        folder::create_private(&self.config.session.models_dir)?;

        let mut status = lock(&self.status);
        if status.as_ref().is_some_and(|status| status.running) {
            fail!(Output, "A training is already running; wait for it or cancel it.");
        }
        let trainer = self.clone();
        spawn("trainer", move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| train(&trainer, &work, &request.label)));
            let outcome =
                outcome.unwrap_or_else(|_| Err(Error::Training("Training crashed; please report this.".into())));
            let error = outcome.as_ref().err().map(Error::to_string);
            *lock(&trainer.status) =
                Some(TrainingStatus { fraction: 1.0, model: outcome.ok(), error, ..TrainingStatus::default() });
            trainer.changes.announce_stored();
        })?;
        *status = Some(TrainingStatus { running: true, doing: "Starting".into(), ..TrainingStatus::default() });
        Ok(())
    }

    pub fn cancel(&self) -> Result<()> {
        match lock(&self.status).as_mut().filter(|status| status.running) {
            Some(status) => status.cancelled = true,
            None => fail!(Output, "No training is running, so there is nothing to cancel."),
        }
        Ok(())
    }

    fn show(&self, fraction: f64, doing: &str) -> ControlFlow<()> {
        let mut status = lock(&self.status);
        let Some(status) = status.as_mut().filter(|status| !status.cancelled) else { return ControlFlow::Break(()) };
        (status.fraction, status.doing) = (fraction, doing.into());
        ControlFlow::Continue(())
    }
}

/// Returns the new model's name.
fn train(trainer: &Trainer, work: &Request, label: &str) -> Result<String> {
    // On Linux this lowers only the calling thread, and the pool's thread inherits it.
    let _ = rustix::process::setpriority_process(None, NICENESS);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool =
        pool.map_err(|error| Error::Training(format!("Cannot start training ({error}); raise the limit on tasks.")))?;
    let progress = |fraction: f64, doing: &str| trainer.show(fraction, doing);
    let (model, report) = pool.install(|| training::train_with_report(work, &progress))?;

    let (dir, stem) = (&trainer.config.session.models_dir, folder::new_stem(&work.recipe.pipeline, label));
    let Some(path) = folder::candidates(dir, &stem, "model").find(|path| path.symlink_metadata().is_err()) else {
        fail!(Training, "Too many models are called {stem}; choose another name.");
    };
    crate::files::replace(&path.with_added_extension("html"), report.as_bytes())?;
    model.save(&path)?;
    Ok(path.file_name().unwrap_or_default().to_string_lossy().into())
}
