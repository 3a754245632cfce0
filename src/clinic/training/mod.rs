//! Trains in the background, on one thread of low priority, so that the live stream is not disturbed.

mod compare;
pub mod job;
pub mod material;

use super::models::shelf::Loaded;
use super::visit::{Journal, Turn, Visit};
use crate::error::{Error, Result, fail};
use crate::live::Live;
use crate::model::control::Control;
use crate::model::pipelines;
use crate::os::files;
use crate::os::program::lower_priority;
use crate::os::threads::lock;
use crate::os::threads::{off_thread, spawn};
use compare::Comparison;
use job::{Job, Lesson, Progress};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use tokio::sync::oneshot;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TrainingRequest {
    /// Names from /v1/recordings. For a person it may be left out, to use their latest of the same tasks.
    recordings: Option<Vec<String>>,
    /// As for `intentd train`; riemann if left out.
    pipeline: Option<String>,
    /// By default steering, or a switch if there is one task only.
    control: Option<Control>,
    /// Train steering, the imagery switch and the face switch, and recommend one.
    #[serde(default)]
    compare: bool,
    /// A name from /v1/models: train that model again, on its own recordings, in place of all the above.
    again: Option<String>,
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
    comparison: Option<Comparison>,
    /// Why it failed.
    error: Option<String>,
}

impl TrainingStatus {
    pub fn trained(model: String) -> Self {
        Self { model: Some(model), ..Self::default() }
    }
}

/// A training's progress, and then its last status.
struct Training {
    progress: Arc<Progress>,
    end: Mutex<Option<TrainingStatus>>,
}

#[derive(Clone)]
pub struct Trainer {
    latest: Arc<Mutex<Option<Arc<Training>>>>,
    journal: Journal,
    live: Live,
}

impl Trainer {
    pub fn new(live: Live, journal: Journal) -> Self {
        Self { latest: Arc::default(), journal, live }
    }

    pub fn status(&self) -> Option<TrainingStatus> {
        let latest = lock(&self.latest).clone()?;
        let (end, (fraction, doing)) = (lock(&latest.end).clone(), latest.progress.read());
        Some(end.unwrap_or(TrainingStatus { running: true, fraction, doing, ..TrainingStatus::default() }))
    }

    pub fn require_idle(&self) -> Result<()> {
        if self.status().is_some_and(|status| status.running) {
            fail!(Output, "A training is already running; wait for it or cancel it.");
        }
        Ok(())
    }

    pub async fn start(&self, request: TrainingRequest) -> Result<()> {
        let visit = self.journal.required()?;
        let turn = self.journal.turn().await;
        let TrainingRequest { recordings, pipeline, control, compare, again, label } = request;
        if again.is_some() && (recordings.is_some() || pipeline.is_some() || control.is_some() || compare) {
            fail!(Config, "A model is trained again as it was; give again by itself, or leave it out.");
        }
        let shared = visit.clone();
        let found = off_thread(move || {
            let earlier = again.map(|name| Loaded::named(&shared, &name)).transpose()?.map(|loaded| loaded.info);
            let named = if earlier.is_some() { None } else { material::find(&shared, recordings)? };
            shared.require_under_way().and_then(|()| files::create_folder(&shared.models)).map(|()| (named, earlier))
        });
        let (named, earlier) = found.await?;
        let pipeline = pipeline.map(|name| pipelines::find(&name).map(|found| found.name.to_owned())).transpose()?;
        if compare && (control.is_some() || pipeline.as_deref() == Some(job::FACE)) {
            fail!(Config, "A comparison trains every control; ask for it, or for one control, but not for both.");
        }
        self.require_idle()?;
        let lesson = earlier.as_ref().map_or(Lesson { control, pipeline, ..Lesson::default() }, Lesson::like);
        let lesson = Lesson { label, ..lesson };
        let work = move |job: &Job| {
            let named = earlier.map(|model| material::learnt_by(&job.visit, &model)).transpose()?.or(named);
            let material = job.gather(named)?;
            if !compare {
                return Ok((TrainingStatus::trained(job.teach(&lesson, &material, 0.0..1.0)?.name), ()));
            }
            let comparison = compare::compare(job, &lesson, &material)?;
            let model = comparison.recommended.as_ref().map(|best| best.model.clone());
            Ok((TrainingStatus { model, comparison: Some(comparison), ..TrainingStatus::default() }, ()))
        };
        self.run(&turn, visit, work).map(drop)
    }

    /// Does `work` in place of any training that is running. The answer comes once the status shows the end.
    pub fn run<T: Send + 'static>(
        &self,
        turn: &Turn,
        visit: Arc<Visit>,
        work: impl FnOnce(&Job) -> Result<(TrainingStatus, T)> + Send + 'static,
    ) -> Result<oneshot::Receiver<Result<T, String>>> {
        let training = Arc::new(Training { progress: Arc::default(), end: Mutex::default() });
        let (simulated, without) = (self.live.headset.mind().is_some(), self.live.headset.electrodes().without.clone());
        let pilot = visit.attendee.as_ref().map(|_| self.live.drive.settings());
        let job = Job { visit, simulated, without, pilot, progress: training.progress.clone() };
        let (shared, changes, (reply, answer)) = (training.clone(), self.live.changes.clone(), oneshot::channel());
        spawn("trainer", move || {
            let crashed = |_| Err(Error::Training("Training crashed; please report this.".into()));
            let outcome = catch_unwind(AssertUnwindSafe(|| gently(|| work(&job)))).unwrap_or_else(crashed);
            let (status, outcome) = match outcome.map_err(|error| explain(&error)) {
                Ok((status, found)) => (status, Ok(found)),
                Err(error) => (TrainingStatus { error: Some(error.clone()), ..TrainingStatus::default() }, Err(error)),
            };
            *lock(&shared.end) = Some(TrainingStatus { fraction: 1.0, ..status });
            changes.announce_stored();
            let _ = reply.send(outcome);
        })?;
        self.dismiss(turn);
        *lock(&self.latest) = Some(training);
        Ok(answer)
    }

    pub fn cancel(&self) -> Result<()> {
        match lock(&self.latest).as_ref().filter(|latest| lock(&latest.end).is_none()) {
            Some(latest) => latest.progress.cancel(),
            None => fail!(Output, "No training is running, so there is nothing to cancel."),
        }
        Ok(())
    }

    /// Cancels any training, and forgets it.
    pub fn dismiss(&self, _turn: &Turn) {
        lock(&self.latest).take().inspect(|latest| latest.progress.cancel());
    }
}

fn gently<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).start_handler(|_| lower_priority()).build();
    pool.map_err(|error| Error::Training(format!("Cannot start training ({error}); raise the limit on tasks.")))?
        .install(work)
}

/// An error of training or reading, with advice that can be followed in the console.
fn explain(error: &Error) -> String {
    match error {
        Error::Advised(_, problem) => {
            problem.clone().or_advice("choose other recordings, or calibrate again").for_console()
        }
        _ => error.to_string(),
    }
}
