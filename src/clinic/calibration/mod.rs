//! Runs of cued trials. The daemon keeps the time, so cues are stamped on the signal's clock; a console only shows them.

mod feedback;
pub mod request;
mod run;
pub mod status;

use super::models::Models;
use super::visit::{Journal, Turn};
use crate::error::{Error, Result, fail};
use crate::live::Live;
use crate::live::recorder::Entry;
use crate::os::clock;
use crate::os::threads::lock;
use request::{CalibrationRequest, Estimate, Kind};
use run::Run;
pub use run::Steer;
use run::{Stage, Steering};
use status::CalibrationStatus;
use std::sync::{Arc, Mutex};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

#[derive(Clone)]
pub struct Calibration {
    stage: Stage,
    journal: Journal,
    /// Of the latest run. It is closed once that has ended.
    steering: Arc<Mutex<Option<mpsc::UnboundedSender<Steering>>>>,
}

impl Calibration {
    pub fn new(live: Live, journal: Journal, models: Models) -> Self {
        let stage = Stage { status: Arc::default(), live, models };
        Self { stage, journal, steering: Arc::default() }
    }

    pub fn status(&self) -> Option<CalibrationStatus> {
        lock(&self.stage.status).clone()
    }

    /// The kind of run that is running or paused.
    pub fn under_way(&self) -> Option<Kind> {
        self.status().filter(|status| status.outcome.is_none()).map(|status| status.kind)
    }

    pub fn require_idle(&self) -> Result<()> {
        if self.under_way().is_some() {
            fail!(Output, "A calibration is already under way; finish or abort it first.");
        }
        Ok(())
    }

    pub fn estimate(&self, request: &CalibrationRequest) -> Result<Estimate> {
        let tasks = self.journal.current().and_then(|visit| visit.tasks());
        Ok(request.programme(tasks, self.stage.models.in_use().model.as_ref(), 0)?.estimate())
    }

    /// The task ends with the run's last status.
    pub fn start(&self, _turn: &Turn, request: &CalibrationRequest) -> Result<JoinHandle<CalibrationStatus>> {
        let (visit, model) = (self.journal.required()?, self.stage.models.in_use().model);
        let programme = request.programme(visit.tasks(), model.as_ref(), rand::random())?;
        if visit.recordings.is_none() {
            fail!(
                Output,
                "A calibration must be recorded; add a [recording] table with a dir to the config, and restart."
            );
        }
        self.require_idle()?;
        if let Some(obstacle) = self.stage.obstacle() {
            fail!(Output, "{obstacle}");
        }
        let (sender, orders) = mpsc::unbounded_channel();
        *lock(&self.steering) = Some(sender);
        let status = CalibrationStatus::new(&programme);
        *lock(&self.stage.status) = Some(status.clone());
        self.stage.live.holds.hold_for_cues(Some(match programme.kind {
            Kind::Calibration => "Calibration is running.",
            Kind::Check => "Today's check is running.",
            Kind::Feedback => "Feedback trials are running. Nothing moves.",
        }));
        self.stage.live.recorder.new_file(programme.kind.as_str(), &request.label);
        Ok(tokio::spawn(Run::new(self.stage.clone(), visit, &programme, model, status, orders).conduct(programme)))
    }

    /// Acts at once. The result ends when the status shows it.
    pub fn steer(&self, steer: Steer) -> Result<oneshot::Receiver<()>> {
        let (done, taken) = oneshot::channel();
        let sent = lock(&self.steering).as_ref().and_then(|orders| orders.send((steer, Some(done))).ok());
        sent.map(|()| taken).ok_or_else(|| Error::Output("No calibration is under way; start one first.".into()))
    }

    pub fn set_sensitivity(&self, sensitivity: f64) -> Result<()> {
        let sensitivity = feedback::check_sensitivity(sensitivity)?;
        let mut status = lock(&self.stage.status);
        match status.as_mut().filter(|status| status.outcome.is_none()).and_then(|status| status.feedback.as_mut()) {
            Some(feedback) => feedback.sensitivity = sensitivity,
            None => fail!(Output, "Sensitivity is for feedback trials alone; start those first."),
        }
        self.stage.live.changes.announce();
        Ok(())
    }

    /// Ends any run, with its recording and results kept, and forgets it.
    pub async fn dismiss(&self, _turn: &Turn<'_>) {
        if let Ok(ended) = self.steer(Steer::Abort) {
            let _ = ended.await;
        }
        *lock(&self.stage.status) = None;
    }

    /// At the end of the session: the cue on screen was not held to its end.
    pub fn cut_short(&self) {
        if self.status().is_some_and(|status| status.cue.is_some()) {
            self.stage.live.recorder.send(Entry::CutCue(clock::now()));
        }
    }
}
