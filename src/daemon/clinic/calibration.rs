//! Runs a calibration. The daemon keeps the time, so cues are stamped on the signal's clock; a console only shows them.

use super::folder;
use crate::daemon::lock;
use crate::daemon::recorder::Entry;
use crate::daemon::session::Session;
use crate::error::{Error, Result, fail};
use crate::schedule::{Cue, Plan, Preset, Step};
use crate::source::clock;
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

#[derive(Default)]
pub struct Calibration {
    status: Mutex<Option<CalibrationStatus>>,
    /// There while one is running or paused.
    steering: Mutex<Option<mpsc::UnboundedSender<Steering>>>,
}

impl Calibration {
    pub fn status(&self) -> Option<CalibrationStatus> {
        lock(&self.status).clone()
    }

    pub fn start(&self, session: &Arc<Session>, request: &CalibrationRequest) -> Result<()> {
        let &CalibrationRequest { preset, trials, task_s, rest_s, .. } = request;
        let trials = Plan { preset, trials, task_s, rest_s }.trials(rand::random())?;
        if session.recorder.is_none() {
            fail!(
                Output,
                "A calibration must be recorded; add a [recording] table with a dir to the config, and restart."
            );
        }
        if let Some(obstacle) = obstacle(session) {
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
        session.hold_for_calibration(true);
        session.record(Entry::NewFile(folder::new_stem("calibration", &request.label)));
        tokio::spawn(Run { session: session.clone(), orders, answering: None }.conduct(trials));
        Ok(())
    }

    /// Acts at once. The result ends when the status shows it.
    pub fn steer(&self, steer: Steer) -> Result<oneshot::Receiver<()>> {
        let (done, taken) = oneshot::channel();
        let sent = lock(&self.steering).as_ref().and_then(|orders| orders.send((steer, Some(done))).ok());
        sent.map(|()| taken).ok_or_else(|| Error::Output("No calibration is under way; start one first.".into()))
    }

    /// At the end of the session: the cue on screen was not held to its end.
    pub fn cut_short(&self, session: &Session) {
        if self.status().is_some_and(|status| status.cue.is_some()) {
            session.record(Entry::CutCue(clock::now()));
        }
    }
}

/// A cue that nobody sees, or that has no signal to go with it, would only mislabel data.
fn obstacle(session: &Session) -> Option<&'static str> {
    if !lock(&session.electrodes).status(clock::now()).is_some_and(|signal| signal.arriving) {
        Some("There is no signal. Check the headset, then go on.")
    } else if session.traces.receiver_count() == 0 {
        Some("No screen is showing the cues. Open the console, then go on.")
    } else {
        None
    }
}

struct Run {
    session: Arc<Session>,
    orders: mpsc::UnboundedReceiver<Steering>,
    answering: Option<oneshot::Sender<()>>,
}

impl Run {
    async fn conduct(mut self, trials: Vec<Vec<Step>>) {
        let phase = self.run_trials(&trials).await.map_or(Phase::Aborted, |()| Phase::Finished);
        self.session.record(Entry::NewFile(folder::new_stem("session", "")));
        self.session.mind.as_ref().inspect(|mind| mind.ask(None));
        // The person may well go on imagining, so a model that could steer waits for someone to resume.
        if self.session.models.current_and_previous().0.is_some() {
            let _ = self.session.clone().stop().await;
        }
        *lock(&self.session.calibration.steering) = None;
        self.session.hold_for_calibration(false);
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
            self.session.record(Entry::Cue { time: clock::now(), label: cue.label().into(), duration: seconds });
            self.session.mind.as_ref().inspect(|mind| mind.ask(Some(cue.intent())));
            self.show(|status| {
                (status.phase, status.cue, status.step, status.reason) =
                    (Phase::Running, Some(cue), status.step + 1, None)
            });
            if let Err(steer) = self.hold(Instant::now() + Duration::from_secs_f64(seconds)).await {
                self.session.record(Entry::CutCue(clock::now()));
                return Err(steer);
            }
        }
        Ok(())
    }

    async fn hold(&mut self, until: Instant) -> Result<(), Steer> {
        while obstacle(&self.session).is_none() {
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
        self.session.mind.as_ref().inspect(|mind| mind.ask(Some(Cue::Rest.intent())));
        loop {
            let reason = obstacle(&self.session);
            self.show(|status| (status.phase, status.cue, status.reason) = (Phase::Paused, None, reason));
            let steer;
            (steer, self.answering) = self.orders.recv().await?;
            match steer {
                Steer::Abort => return None,
                Steer::Resume if obstacle(&self.session).is_none() => return Some(()),
                _ => {}
            }
        }
    }

    fn show(&mut self, change: impl FnOnce(&mut CalibrationStatus)) {
        lock(&self.session.calibration.status).as_mut().map(change);
        self.session.announce_change();
        self.answering = None;
    }
}
