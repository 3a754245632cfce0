//! Runs the pilot in a session: feeds it the decisions and the time, and publishes its motion. While the practice
//! course runs, with a pilot of its own, the real one stays disarmed.

pub mod listeners;
mod motion;
mod practice;

pub use motion::{Motion, Sent};
pub use practice::{CourseState, CourseStatus};

use super::changes::Changes;
use super::clinic::models::Models;
use super::config::Config;
use super::holds::Holds;
use super::live::headset::Headset;
use super::live::publisher::{Message, Subscription};
use super::recorder::Recorder;
use crate::engine::State;
use crate::error::{Error, Result, fail};
use crate::model::control::Control;
use crate::pilot::course::{Course, Layout};
use crate::pilot::{Choice, Controls, Key, Mode, Pilot, Reading, View};
use crate::source::clock;
use crate::sync::lock;
use motion::MotionPublisher;
use practice::{Practice, SimulatedRider};
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{oneshot, watch};

const TICK: Duration = Duration::from_millis(20);
/// Between one showing of the course and the next.
const ENCORE_S: f64 = 5.0;

pub const NO_PILOT: &str = "This session has no pilot; add a [pilot] table to its config.";
const PRACTISING: &str = "The practice course is running. End it first.";

#[derive(Serialize, JsonSchema)]
pub struct PilotStatus {
    #[serde(flatten)]
    view: View,
    /// Null without a model.
    mode: Option<Mode>,
    /// The scanning order.
    options: Vec<Choice>,
    /// Whether it will arm as soon as the person rests.
    arming: bool,
    /// Why a request to arm would be refused.
    cannot_arm: Option<String>,
}

#[derive(Clone)]
pub struct Drive {
    cockpit: Arc<Mutex<Cockpit>>,
    has_pilot: bool,
    holds: Holds,
    models: Models,
    headset: Headset,
    recorder: Recorder,
    changes: Changes,
}

struct Cockpit {
    pilot: Pilot,
    controls: Option<Controls>,
    /// Whether the switch is worked by the face.
    by_face: bool,
    /// The model switch that `controls` goes with.
    switches: Option<u64>,
    next_seq: Option<u64>,
    motion: MotionPublisher,
    practice: Option<Practice>,
    course: watch::Sender<Option<CourseStatus>>,
    /// When the demo next shows the course, until a person takes over.
    show_at: Option<f64>,
}

impl Drive {
    pub fn new(
        config: &Config,
        holds: Holds,
        models: Models,
        headset: Headset,
        recorder: Recorder,
        changes: Changes,
    ) -> Self {
        let cockpit = Cockpit {
            pilot: Pilot::new(config.pilot.clone().unwrap_or_default(), None),
            controls: None,
            by_face: false,
            switches: None,
            next_seq: None,
            motion: MotionPublisher::default(),
            practice: None,
            course: watch::Sender::new(None),
            show_at: None,
        };
        let (cockpit, has_pilot) = (Arc::new(Mutex::new(cockpit)), config.pilot.is_some());
        Self { cockpit, has_pilot, holds, models, headset, recorder, changes }
    }

    /// Ends with the session's last decision.
    pub async fn run(self, mut decisions: Subscription) {
        let mut changes = self.changes.subscribe();
        loop {
            let needs_time = self.has_pilot || lock(&self.cockpit).practice.is_some();
            let message = tokio::select! {
                biased;
                Some(message) = decisions.next() => Some(message),
                _ = changes.changed() => None,
                () = tokio::time::sleep(TICK), if needs_time => None,
            };
            self.step(|cockpit, now| match &message {
                Some(message) => cockpit.decide(message, now),
                None => self.show_course(cockpit, now),
            });
            if message.is_some_and(|message| message.is_last()) {
                return lock(&self.cockpit).motion.close();
            }
        }
    }

    pub fn arm(&self) -> Result<()> {
        self.changes.announce();
        self.step(|cockpit, now| {
            cockpit.end_showing();
            self.obstacle(cockpit).map_or_else(|| cockpit.pilot.arm(now), Err).map_err(Error::Output)
        })
    }

    pub fn disarm(&self) {
        self.step(|cockpit, _| cockpit.pilot.disarm("Someone disarmed it."));
    }

    /// The real pilot hears of the key during a practice too, so that one held from then on starts nothing.
    pub fn report_key(&self, key: Key) {
        self.step(|cockpit, now| {
            cockpit.pilot.report_key(key, now);
            cockpit.practice.iter_mut().for_each(|practice| practice.report_key(key, now));
        });
    }

    /// The answer comes when the course ends, for whatever reason.
    pub fn start_course(&self, layout: Layout) -> Result<oneshot::Receiver<CourseStatus>> {
        self.step(|cockpit, now| {
            self.holds.reason().map(Error::Output).map_or(Ok(()), Err)?;
            let Some(controls) = cockpit.controls else {
                fail!(Output, "There is no model to practise with. Calibrate and train one.");
            };
            cockpit.show_at = None;
            cockpit.end_practice();
            let practice =
                cockpit.practice.insert(self.practice(&cockpit.pilot, controls, cockpit.by_face, layout, now));
            cockpit.pilot.disarm("A practice course was started.");
            Ok(practice.keep_record(self.recorder.clone()))
        })
    }

    pub fn end_course(&self) {
        self.step(|cockpit, _| {
            cockpit.show_at = None;
            cockpit.end_practice();
        });
    }

    /// Has the simulated person drive the course again and again, beginning after this long.
    pub fn start_showing(&self, after_s: f64) {
        self.step(|cockpit, now| cockpit.show_at = Some(now + after_s));
    }

    pub fn end_showing(&self) {
        self.step(|cockpit, _| cockpit.end_showing());
    }

    /// `None` without a pilot.
    pub fn motions(&self) -> Option<watch::Receiver<Option<Sent>>> {
        self.has_pilot.then(|| lock(&self.cockpit).motion.subscribe())
    }

    pub fn courses(&self) -> watch::Receiver<Option<CourseStatus>> {
        lock(&self.cockpit).course.subscribe()
    }

    pub fn status(&self) -> Option<PilotStatus> {
        let cockpit = lock(&self.cockpit);
        let pilot = &cockpit.pilot;
        self.has_pilot.then(|| PilotStatus {
            view: pilot.view(),
            mode: pilot.mode(),
            options: pilot.settings().options.clone(),
            arming: pilot.is_arming(),
            cannot_arm: self.obstacle(&cockpit).or_else(|| pilot.obstacle()),
        })
    }

    /// What forbids arming, outside the pilot's own rules.
    fn obstacle(&self, cockpit: &Cockpit) -> Option<String> {
        match &cockpit.practice {
            _ if !self.has_pilot => Some(NO_PILOT.into()),
            Some(_) if cockpit.show_at.is_none() => Some(PRACTISING.into()),
            _ => self.holds.arming_refusal(),
        }
    }

    /// Everything that touches the pilot goes through here: it catches up with the session first, and what has
    /// changed is published afterwards.
    fn step<T>(&self, action: impl FnOnce(&mut Cockpit, f64) -> T) -> T {
        let cockpit = &mut *lock(&self.cockpit);
        let now = clock::since_boot();
        // The engine will say so too, unless it is stuck.
        if let Some(reason) = self.holds.reason() {
            cockpit.halt(&reason);
        }
        if cockpit.switches != Some(self.models.switches()) {
            self.take_up_models(cockpit);
        }
        cockpit.pilot.tick(now);
        let outcome = action(cockpit, now);
        if cockpit.publish(now) {
            self.changes.announce();
        }
        outcome
    }

    fn take_up_models(&self, cockpit: &mut Cockpit) {
        let in_use = self.models.in_use();
        let cards: Vec<_> = in_use.both().map(|model| &model.card).collect();
        // The last course's result belongs to the last model, and perhaps to the last person.
        cockpit.course.send_if_modified(|course| {
            *course = None;
            false
        });
        cockpit.halt("The model was changed.");
        (cockpit.switches, cockpit.controls) = (Some(in_use.switches), Controls::of(&cards));
        cockpit.by_face = cards.iter().any(|card| card.control == Control::Face);
        cockpit.pilot.set_controls(cockpit.controls);
    }

    fn show_course(&self, cockpit: &mut Cockpit, now: f64) {
        let (Some(show_at), Some(controls)) = (&mut cockpit.show_at, cockpit.controls) else { return };
        if cockpit.practice.is_some() {
            *show_at = now + ENCORE_S;
        } else if now >= *show_at {
            tracing::info!("The simulated person sets out on the practice course. Watch it in the console.");
            cockpit.practice = Some(self.practice(&cockpit.pilot, controls, cockpit.by_face, Layout::Full, now));
        }
    }

    fn practice(&self, pilot: &Pilot, controls: Controls, by_face: bool, layout: Layout, now: f64) -> Practice {
        let rider = self.headset.mind().map(|mind| SimulatedRider::new(mind, by_face));
        Practice::new(Course::new(layout, pilot.settings(), controls, now), rider)
    }
}

impl Cockpit {
    fn decide(&mut self, message: &Message, now: f64) {
        let decision = &message.decision;
        // One that was skipped may have been a press, or a lost signal.
        if self.next_seq.replace(decision.seq + 1).is_some_and(|expected| expected != decision.seq) {
            self.pilot.disarm("Decisions came too late to act on. Check the computer's load, and arm again.");
        }
        let expires = now - (clock::now() - message.made_at) + f64::from(decision.valid_ms) / 1000.0;
        let reading = Reading {
            state: decision.state,
            command: decision.command,
            switch: decision.switch == Some(true),
            expires,
        };
        self.pilot.decide(reading, now);
        if matches!(decision.state, State::Paused | State::Stopped) {
            self.end_practice();
        }
        if let Some(practice) = &mut self.practice {
            // Nothing real moves, so a model that is not proven may drive.
            let state = if decision.state == State::Unproven { State::Active } else { decision.state };
            let (command, switch) = decision.intended;
            practice.decide(Reading { state, command, switch, expires }, now);
        }
    }

    fn halt(&mut self, reason: &str) {
        self.pilot.disarm(reason);
        self.show_at = None;
        self.end_practice();
    }

    fn end_showing(&mut self) {
        if self.show_at.take().is_some() {
            self.end_practice();
        }
    }

    fn end_practice(&mut self) {
        if let Some(practice) = self.practice.take() {
            self.course.send_replace(Some(practice.end()));
        }
    }

    /// Returns whether the status has changed in a way that a console should show at once.
    fn publish(&mut self, now: f64) -> bool {
        if let Some(status) = self.practice.as_mut().and_then(|practice| practice.tick(now)) {
            self.course.send_replace(Some(status));
        }
        if self.practice.as_ref().is_some_and(Practice::is_finished) {
            self.end_practice();
        }
        self.motion.publish(self.pilot.view(), now)
    }
}
