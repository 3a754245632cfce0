//! Gives the trials of one run, and pauses when they would only mislabel data.

use super::feedback::Scorer;
use super::request::{Kind, Programme, READY, TRAINABLE_TRIALS, class_of};
use super::status::{CalibrationStatus, Phase};
use crate::clinic::models::Models;
use crate::clinic::models::shelf::ModelInfo;
use crate::clinic::visit::Visit;
use crate::engine::Decision;
use crate::live::Live;
use crate::live::pause::Clearance;
use crate::live::recorder::Entry;
use crate::model::activity::Activity;
use crate::model::control::Control;
use crate::os::clock;
use crate::os::threads::lock;
use crate::people::results::Outcome;
use crate::schedule::{Cue, Step};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use tokio::time::{Instant, MissedTickBehavior, interval, sleep_until};

const LOOK_EVERY: Duration = Duration::from_millis(100);
/// More poor signal than this in one trial pauses the run. A single twitch counts for a second.
const POOR_LIMIT: Duration = Duration::from_millis(1500);
/// The large swings of a gesture or an activity are no fault, until this long after its cue has ended.
const GESTURE_TAIL: Duration = Duration::from_secs(2);
/// How long imagery takes to show in a window.
const IMAGERY_LAG_S: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Steer {
    Pause,
    Resume,
    Abort,
}

/// The sender is dropped once the steer has taken effect.
pub type Steering = (Steer, Option<oneshot::Sender<()>>);

/// The parts of the session that a run works with.
#[derive(Clone)]
pub struct Stage {
    pub status: Arc<Mutex<Option<CalibrationStatus>>>,
    pub live: Live,
    pub models: Models,
}

impl Stage {
    /// Why trials cannot begin now.
    pub fn obstacle(&self) -> Option<String> {
        self.absence().map(String::from).or_else(|| self.live.headset.signal()?.trouble)
    }

    fn absence(&self) -> Option<&'static str> {
        if !self.live.headset.signal().is_some_and(|signal| signal.arriving) {
            Some("There is no signal. Check the headset, then go on.")
        } else if self.live.headset.traces().receiver_count() == 0 {
            Some("No screen is showing the cues. Open the console, then go on.")
        } else {
            None
        }
    }
}

pub struct Run {
    stage: Stage,
    visit: Arc<Visit>,
    model: Option<ModelInfo>,
    status: CalibrationStatus,
    orders: mpsc::UnboundedReceiver<Steering>,
    answering: Option<oneshot::Sender<()>>,
    /// Only in feedback trials.
    scorer: Option<Scorer>,
    top_sensitivity: f64,
    /// How often the rarest class has been given whole.
    fewest: usize,
    /// Of the present trial.
    poor: Duration,
    gesture_until: Instant,
}

impl Run {
    pub fn new(
        stage: Stage,
        visit: Arc<Visit>,
        programme: &Programme,
        model: Option<ModelInfo>,
        status: CalibrationStatus,
        orders: mpsc::UnboundedReceiver<Steering>,
    ) -> Self {
        let scorer = model.as_ref().filter(|_| programme.kind == Kind::Feedback).map(|model| {
            let lag_s = if model.control == Control::Face { 0.0 } else { IMAGERY_LAG_S };
            Scorer::new(model.policy.clone(), &model.classes, lag_s)
        });
        let (poor, gesture_until) = (Duration::ZERO, Instant::now());
        Self {
            stage,
            visit,
            model,
            status,
            orders,
            answering: None,
            scorer,
            top_sensitivity: 0.0,
            fewest: 0,
            poor,
            gesture_until,
        }
    }

    pub async fn conduct(mut self, programme: Programme) -> CalibrationStatus {
        let recorder = self.stage.live.recorder.clone();
        let json = serde_json::json!({"type": "tasks", "tasks": programme.tasks}).to_string();
        recorder.send(Entry::Note { time: clock::now(), json });
        self.status.recording = recorder.saved().await.0;
        self.keep_result();
        let phase = self.run_trials(&programme).await.map_or(Phase::Aborted, |()| Phase::Finished);
        recorder.new_file("session", "");
        self.prompt(None);
        // The person may well go on imagining, so a model that could steer waits for someone to resume.
        if self.stage.models.in_use().model.is_some() {
            let _ = self.stage.live.holds.stop_routinely().await;
        }
        let conclusion = self.status.conclude(self.fewest, recorder.saved().await.1);
        if let Some(attendee) =
            self.visit.attendee.as_ref().filter(|_| conclusion.usable && programme.kind == Kind::Calibration)
        {
            attendee.vouch(&self.status.cued().recording, Clearance::Cleared);
        }
        let _ = self.keep_result().await;
        self.stage.live.holds.hold_for_cues(None);
        self.stage.live.changes.announce_stored();
        self.show(|status| {
            (status.cue, status.activity, status.words, status.seconds) = (None, None, None, None);
            (status.phase, status.reason, status.outcome) = (phase, None, Some(conclusion));
        });
        self.status
    }

    /// `None` if aborted. An interrupted trial is given again from its start.
    async fn run_trials(&mut self, programme: &Programme) -> Option<()> {
        let mut lead_in = Some(READY);
        while let Some(trial) = programme.trials.get(self.status.trials_done) {
            self.poor = Duration::ZERO;
            match self.give(programme, lead_in.take().iter().chain(trial)).await {
                Ok(()) => {
                    self.show(|status| status.trials_done += 1);
                    let given = programme.trials[..self.status.trials_done].concat();
                    let count =
                        |cue: &Cue| given.iter().filter(|step| step.cue == *cue && step.activity.is_none()).count();
                    self.fewest = programme.plan.tasks.iter().chain([&Cue::Rest]).map(count).min().unwrap_or(0);
                    self.keep_result();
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

    async fn give(&mut self, programme: &Programme, steps: impl Iterator<Item = &Step>) -> Result<(), Steer> {
        for &Step { cue, seconds, activity } in steps {
            let (recorder, time) = (self.stage.live.recorder.clone(), clock::now());
            for label in [cue.label()].into_iter().chain(activity.map(Activity::label)) {
                recorder.send(Entry::Cue { time, label: label.into(), duration: seconds });
            }
            self.prompt(Some(activity.map_or(cue.label(), Activity::label)));
            let wanted = self.model.as_ref().and_then(|model| class_of(cue, model));
            let is_scored = wanted.is_some() || cue == Cue::Rest;
            self.scorer.iter_mut().filter(|_| is_scored).for_each(|scorer| scorer.begin(wanted));
            self.show(|status| {
                (status.phase, status.cue, status.step, status.reason) =
                    (Phase::Running, Some(cue), status.step + 1, None);
                (status.activity, status.seconds) = (activity, Some(seconds));
                status.words =
                    Some(activity.map_or_else(|| programme.tasks.words(cue), |asked| asked.request().into()));
                if let Some(feedback) = &mut status.feedback {
                    (feedback.level, feedback.other, feedback.last) = (0.0, 0.0, feedback.last.filter(|_| !is_scored));
                }
            });
            let length = Duration::from_secs_f64(seconds);
            if cue == Cue::Switch || activity.is_some() {
                self.gesture_until = Instant::now() + length + GESTURE_TAIL;
            }
            self.hold(length, is_scored).await.inspect_err(|_| recorder.send(Entry::CutCue(clock::now())))?;
            if let (Some(scorer), Some(feedback), true) = (&mut self.scorer, &mut self.status.feedback, is_scored) {
                (feedback.last, feedback.score) = (scorer.end(seconds), scorer.score);
            }
        }
        Ok(())
    }

    async fn hold(&mut self, length: Duration, is_scored: bool) -> Result<(), Steer> {
        let (cued_at, mut decisions) = (Instant::now(), self.stage.live.outputs.publisher.subscribe());
        let mut looks = interval(LOOK_EVERY);
        looks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        loop {
            tokio::select! {
                () = sleep_until(cued_at + length) => return Ok(()),
                _ = looks.tick() => self.look()?,
                Some(message) = decisions.next(), if is_scored => self.hear(cued_at.elapsed(), &message.decision),
                order = self.orders.recv() => match order.unwrap_or((Steer::Abort, None)) {
                    (Steer::Resume, _) => {}
                    (steer, done) => {
                        self.answering = done;
                        return Err(steer);
                    }
                }
            }
        }
    }

    fn look(&mut self) -> Result<(), Steer> {
        self.status.reason = self.stage.absence().map(String::from).or_else(|| {
            let trouble = self.trouble()?;
            self.poor += LOOK_EVERY;
            (self.poor > POOR_LIMIT).then_some(trouble).inspect(|_| self.status.repeated += 1)
        });
        self.status.reason.as_ref().map_or(Ok(()), |_| Err(Steer::Pause))
    }

    fn trouble(&self) -> Option<String> {
        self.stage
            .live
            .headset
            .signal()
            .filter(|signal| !(signal.only_swings && Instant::now() < self.gesture_until))?
            .trouble
    }

    fn hear(&mut self, since_cue: Duration, decision: &Decision) {
        let sensitivity = self.sensitivity();
        let p = decision.p.as_ref().filter(|_| self.trouble().is_none());
        let (Some(scorer), Some(p), Some(sensitivity)) = (&mut self.scorer, p, sensitivity) else { return };
        let p: Vec<f64> = p.iter().map(|(_, p)| p).collect();
        if let Some(bars) = scorer.hear(since_cue.as_secs_f64(), &p, sensitivity) {
            self.top_sensitivity = self.top_sensitivity.max(sensitivity);
            self.show(|status| status.feedback.iter_mut().for_each(|feedback| (feedback.level, feedback.other) = bars));
        }
    }

    /// `None` if aborted.
    async fn pause(&mut self) -> Option<()> {
        self.prompt(Some(Cue::Rest.label()));
        loop {
            self.show(|status| {
                (status.phase, status.cue, status.activity, status.words) = (Phase::Paused, None, None, None)
            });
            let steer;
            (steer, self.answering) = self.orders.recv().await?;
            self.status.reason = self.stage.obstacle();
            match steer {
                Steer::Abort => return None,
                Steer::Resume if self.status.reason.is_none() => return Some(()),
                _ => {}
            }
        }
    }

    /// Has the simulated person, if it is one, follow a cue.
    fn prompt(&self, label: Option<&str>) {
        self.stage.live.headset.mind().inspect(|mind| mind.cue(label));
    }

    /// Kept after every trial, so that a crash loses none. The cues do not wait for the disk.
    fn keep_result(&self) -> JoinHandle<()> {
        let (cued, visit) = (self.status.cued(), self.visit.clone());
        let (model, control) = self.model.as_ref().map(|model| (model.name.clone(), model.control)).unwrap_or_default();
        let outcome = match &self.status.feedback {
            Some(feedback) => {
                let sensitivity = if self.top_sensitivity > 0.0 { self.top_sensitivity } else { feedback.sensitivity };
                Outcome::Feedback { cued, model, control, sensitivity, score: feedback.score }
            }
            None if self.status.kind == Kind::Check => {
                Outcome::Check { cued, model, control, score: None, works: None }
            }
            None => Outcome::Calibration { cued, usable: self.fewest >= TRAINABLE_TRIALS },
        };
        visit.attendee.as_ref().inspect(|attendee| attendee.note(outcome, self.stage.live.headset.mind().is_some()));
        tokio::task::spawn_blocking(move || visit.attendee.iter().for_each(|attendee| attendee.save()))
    }

    /// The one thing in the status that is set from outside the run.
    fn sensitivity(&self) -> Option<f64> {
        Some(lock(&self.stage.status).as_ref()?.feedback.as_ref()?.sensitivity)
    }

    fn show(&mut self, change: impl FnOnce(&mut CalibrationStatus)) {
        change(&mut self.status);
        if let (Some(sensitivity), Some(feedback)) = (self.sensitivity(), &mut self.status.feedback) {
            feedback.sensitivity = sensitivity;
        }
        *lock(&self.stage.status) = Some(self.status.clone());
        self.stage.live.changes.announce();
        self.answering = None;
    }
}
