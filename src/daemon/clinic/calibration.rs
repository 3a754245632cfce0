//! Runs a calibration. The daemon keeps the time, so cues are stamped on the signal's clock; a console only shows them.

use super::models::Models;
use crate::daemon::changes::Changes;
use crate::daemon::holds::Holds;
use crate::daemon::live::headset::Headset;
use crate::daemon::recorder::{Entry, Recorder};
use crate::error::{Error, Result, fail};
use crate::schedule::{Cue, Plan, Preset, Step};
use crate::source::clock;
use crate::sync::lock;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, sleep, sleep_until};

/// Also fills the first window of the new file.
const READY: Step = Step { cue: Cue::Ready, seconds: 3.0 };
const CHECK_EVERY: Duration = Duration::from_millis(100);

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CalibrationRequest {
    preset: Preset,
    /// Trials for each side, 1 to 200.
    trials: Option<usize>,
    /// Seconds of imagery, 1 to 30.
    task_s: Option<f64>,
    /// The shortest rest in seconds, 1 to 30.
    rest_s: Option<f64>,
    /// Goes into the file's name, to tell people and days apart.
    label: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Phase {
    Running,
    Paused,
    Finished,
    Aborted,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct CalibrationStatus {
    phase: Phase,
    /// What to show now; null unless running.
    cue: Option<Cue>,
    /// Counts cues, so that each can be given its tone once.
    step: u64,
    trials_done: usize,
    trials: usize,
    /// Why it paused by itself.
    reason: Option<&'static str>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Steer {
    Pause,
    Resume,
    Abort,
}

/// The sender is dropped once the steer has taken effect.
type Steering = (Steer, Option<oneshot::Sender<()>>);

#[derive(Clone)]
pub struct Calibration {
    status: Arc<Mutex<Option<CalibrationStatus>>>,
    /// There while one is running or paused.
    steering: Arc<Mutex<Option<mpsc::UnboundedSender<Steering>>>>,
    headset: Headset,
    recorder: Recorder,
    holds: Holds,
    models: Models,
    changes: Changes,
}

impl Calibration {
    pub fn new(headset: Headset, recorder: Recorder, holds: Holds, models: Models, changes: Changes) -> Self {
        Self { status: Arc::default(), steering: Arc::default(), headset, recorder, holds, models, changes }
    }

    pub fn status(&self) -> Option<CalibrationStatus> {
        lock(&self.status).clone()
    }

    pub fn start(&self, request: &CalibrationRequest) -> Result<()> {
        let &CalibrationRequest { preset, trials, task_s, rest_s, .. } = request;
        let trials = Plan { preset, trials, task_s, rest_s }.trials(rand::random())?;
        if self.recorder.file_name().is_none() {
            fail!(
                Output,
                "A calibration must be recorded; add a [recording] table with a dir to the config, and restart."
            );
        }
        if let Some(obstacle) = obstacle(&self.headset) {
            fail!(Output, "{obstacle}");
        }
        let mut steering = lock(&self.steering);
        if steering.is_some() {
            fail!(Output, "A calibration is already under way; finish or abort it first.");
        }
        let (sender, orders) = mpsc::unbounded_channel();
        *steering = Some(sender);
        *lock(&self.status) = Some(CalibrationStatus {
            phase: Phase::Running,
            cue: None,
            step: 0,
            trials_done: 0,
            trials: trials.len(),
            reason: None,
        });
        self.holds.hold_for_cues(Some("Calibration is running."));
        self.recorder.new_file("calibration", &request.label);
        tokio::spawn(Run { calibration: self.clone(), orders, answering: None }.conduct(trials));
        Ok(())
    }

    /// Acts at once. The result ends when the status shows it.
    pub fn steer(&self, steer: Steer) -> Result<oneshot::Receiver<()>> {
        let (done, taken) = oneshot::channel();
        let sent = lock(&self.steering).as_ref().and_then(|orders| orders.send((steer, Some(done))).ok());
        sent.map(|()| taken).ok_or_else(|| Error::Output("No calibration is under way; start one first.".into()))
    }

    /// At the end of the session: the cue on screen was not held to its end.
    pub fn cut_short(&self) {
        if self.status().is_some_and(|status| status.cue.is_some()) {
            self.recorder.send(Entry::CutCue(clock::now()));
        }
    }
}

/// A cue that nobody sees, or that has no signal to go with it, would only mislabel data.
fn obstacle(headset: &Headset) -> Option<&'static str> {
    if !headset.signal().is_some_and(|signal| signal.arriving) {
        Some("There is no signal. Check the headset, then go on.")
    } else if headset.traces().receiver_count() == 0 {
        Some("No screen is showing the cues. Open the console, then go on.")
    } else {
        None
    }
}

struct Run {
    calibration: Calibration,
    orders: mpsc::UnboundedReceiver<Steering>,
    answering: Option<oneshot::Sender<()>>,
}

impl Run {
    async fn conduct(mut self, trials: Vec<Vec<Step>>) {
        let phase = self.run_trials(&trials).await.map_or(Phase::Aborted, |()| Phase::Finished);
        self.calibration.recorder.new_file("session", "");
        self.calibration.headset.mind().inspect(|mind| mind.ask(None));
        // The person may well go on imagining, so a model that could steer waits for someone to resume.
        if self.calibration.models.in_use().model.is_some() {
            let _ = self.calibration.holds.stop().await;
        }
        *lock(&self.calibration.steering) = None;
        self.calibration.holds.hold_for_cues(None);
        self.show(|status| (status.phase, status.cue, status.reason) = (phase, None, None));
    }

    /// `None` if aborted. An interrupted trial is given again from its start.
    async fn run_trials(&mut self, trials: &[Vec<Step>]) -> Option<()> {
        let (mut done, mut lead_in) = (0, Some(READY));
        while let Some(trial) = trials.get(done) {
            match self.give(lead_in.take().iter().chain(trial)).await {
                Ok(()) => {
                    done += 1;
                    self.show(|status| status.trials_done = done);
                }
                Err(Steer::Abort) => return None,
                Err(_) => {
                    self.pause().await?;
                    lead_in = Some(READY);
                }
            }
        }
        Some(())
    }

    async fn give(&mut self, steps: impl Iterator<Item = &Step>) -> Result<(), Steer> {
        for &Step { cue, seconds } in steps {
            self.calibration.recorder.send(Entry::Cue {
                time: clock::now(),
                label: cue.label().into(),
                duration: seconds,
            });
            self.calibration.headset.mind().inspect(|mind| mind.ask(Some(cue.intent())));
            self.show(|status| {
                (status.phase, status.cue, status.step, status.reason) =
                    (Phase::Running, Some(cue), status.step + 1, None)
            });
            if let Err(steer) = self.hold(Instant::now() + Duration::from_secs_f64(seconds)).await {
                self.calibration.recorder.send(Entry::CutCue(clock::now()));
                return Err(steer);
            }
        }
        Ok(())
    }

    async fn hold(&mut self, until: Instant) -> Result<(), Steer> {
        while obstacle(&self.calibration.headset).is_none() {
            tokio::select! {
                () = sleep_until(until) => return Ok(()),
                () = sleep(CHECK_EVERY) => {}
                order = self.orders.recv() => match order.unwrap_or((Steer::Abort, None)) {
                    (Steer::Resume, _) => {}
                    (steer, done) => {
                        self.answering = done;
                        return Err(steer);
                    }
                }
            }
        }
        Err(Steer::Pause)
    }

    /// `None` if aborted.
    async fn pause(&mut self) -> Option<()> {
        self.calibration.headset.mind().inspect(|mind| mind.ask(Some(Cue::Rest.intent())));
        loop {
            let reason = obstacle(&self.calibration.headset);
            self.show(|status| (status.phase, status.cue, status.reason) = (Phase::Paused, None, reason));
            let steer;
            (steer, self.answering) = self.orders.recv().await?;
            match steer {
                Steer::Abort => return None,
                Steer::Resume if obstacle(&self.calibration.headset).is_none() => return Some(()),
                _ => {}
            }
        }
    }

    fn show(&mut self, change: impl FnOnce(&mut CalibrationStatus)) {
        lock(&self.calibration.status).as_mut().map(change);
        self.calibration.changes.announce();
        self.answering = None;
    }
}
