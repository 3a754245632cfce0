//! Trains in the background, on one thread of low priority, so that the live stream is not disturbed.

use super::folder;
use crate::daemon::session::Session;
use crate::daemon::{lock, spawn};
use crate::error::{Error, Result, fail};
use crate::model::pipelines;
use crate::model::recipe::Recipe;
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

#[derive(Default)]
pub struct Trainer(Mutex<Option<TrainingStatus>>);

impl Trainer {
    pub fn status(&self) -> Option<TrainingStatus> {
        lock(&self.0).clone()
    }

    pub fn start(&self, session: &Arc<Session>, request: TrainingRequest) -> Result<()> {
        let Some(recording) = &session.config.recording else {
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
        work.options.simulated = session.mind.is_some();
        folder::create_private(&session.config.session.models_dir)?;

        let mut status = lock(&self.0);
        if status.as_ref().is_some_and(|status| status.running) {
            fail!(Output, "A training is already running; wait for it or cancel it.");
        }
        let session = session.clone();
        spawn("trainer", move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| train(&session, &work, &request.label)));
            let outcome =
                outcome.unwrap_or_else(|_| Err(Error::Training("Training crashed; please report this.".into())));
            let error = outcome.as_ref().err().map(Error::to_string);
            *lock(&session.trainer.0) =
                Some(TrainingStatus { fraction: 1.0, model: outcome.ok(), error, ..TrainingStatus::default() });
            session.announce_change();
        })?;
        *status = Some(TrainingStatus { running: true, doing: "Starting".into(), ..TrainingStatus::default() });
        Ok(())
    }

    pub fn cancel(&self) -> Result<()> {
        match lock(&self.0).as_mut().filter(|status| status.running) {
            Some(status) => status.cancelled = true,
            None => fail!(Output, "No training is running, so there is nothing to cancel."),
        }
        Ok(())
    }

    fn show(&self, fraction: f64, doing: &str) -> ControlFlow<()> {
        let mut status = lock(&self.0);
        let Some(status) = status.as_mut().filter(|status| !status.cancelled) else { return ControlFlow::Break(()) };
        (status.fraction, status.doing) = (fraction, doing.into());
        ControlFlow::Continue(())
    }
}

/// Returns the new model's name.
fn train(session: &Session, work: &Request, label: &str) -> Result<String> {
    // On Linux this lowers only the calling thread, and the pool's thread inherits it.
    let _ = rustix::process::setpriority_process(None, NICENESS);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool =
        pool.map_err(|error| Error::Training(format!("Cannot start training ({error}); raise the limit on tasks.")))?;
    let progress = |fraction: f64, doing: &str| session.trainer.show(fraction, doing);
    let (model, report) = pool.install(|| training::train_with_report(work, &progress))?;

    let (dir, stem) = (&session.config.session.models_dir, folder::new_stem(&work.recipe.pipeline, label));
    let Some(path) = folder::candidates(dir, &stem, "model").find(|path| path.symlink_metadata().is_err()) else {
        fail!(Training, "Too many models are called {stem}; choose another name.");
    };
    crate::files::replace(&path.with_added_extension("html"), report.as_bytes())?;
    model.save(&path)?;
    Ok(path.file_name().unwrap_or_default().to_string_lossy().into())
}
