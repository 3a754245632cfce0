//! Runs the pilot in a session: feeds it the decisions and the time, and publishes its motion. While the practice
//! course runs, with a pilot of its own, the real one stays disarmed.

pub mod bridges;
mod cockpit;
mod help;
pub mod listeners;
mod motion;
mod practice;

pub use motion::{Motion, Sent};
pub use practice::{CourseState, CourseStatus};

use super::input::headset::Headset;
use super::output::publisher::Subscription;
use super::pause::Holds;
use super::recorder::{Entry, Recorder};
use super::status_changes::Changes;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::model::card::Card;
use crate::model::control::Choose;
use crate::os::clock;
use crate::os::threads::lock;
use crate::pilot::course::Layout;
use crate::pilot::{Choice, Controls, Event, Happening, Key, Mode, Preferences, Settings, View};
use crate::schedule::Cue;
use cockpit::Cockpit;
use practice::Practice;
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{oneshot, watch};

const TICK: Duration = Duration::from_millis(20);

pub const NO_PILOT: &str = "This session has no pilot; add a [pilot] table to its config.";
const PRACTISING: &str = "The practice course is running. End it first.";

#[derive(Serialize, JsonSchema)]
pub struct PilotStatus {
    #[serde(flatten)]
    view: View,
    /// Null without a model.
    mode: Option<Mode>,
    choose: Option<Choose>,
    /// What is offered; but for weighing, in this order.
    options: Vec<Choice>,
    /// The pace, and the lengths of moves.
    preferences: Preferences,
    /// Whether nothing moves unless the attendant's key is held.
    hold_to_move: bool,
    /// Why it chooses less safely than it could.
    warning: Option<&'static str>,
    /// Whether it will arm as soon as the person rests.
    arming: bool,
    /// Why a request to arm would be refused.
    cannot_arm: Option<String>,
}

#[derive(Clone)]
pub struct Drive {
    cockpit: Arc<Mutex<Cockpit>>,
    help: help::Call,
    has_pilot: bool,
    is_clinic: bool,
    holds: Holds,
    headset: Headset,
    recorder: Recorder,
    changes: Changes,
}

impl Drive {
    pub fn new(config: &Config, holds: Holds, headset: Headset, recorder: Recorder, changes: Changes) -> Self {
        let cockpit = Cockpit::new(config.pilot.clone().unwrap_or_default());
        let (cockpit, has_pilot) = (Arc::new(Mutex::new(cockpit)), config.pilot.is_some());
        let help = help::Call::beside(&config.latch);
        Self { cockpit, help, has_pilot, is_clinic: config.is_clinic, holds, headset, recorder, changes }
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
                None => cockpit.show_course(self.headset.mind(), now),
            });
            if message.is_some_and(|message| message.is_last()) {
                return lock(&self.cockpit).motion.close();
            }
        }
    }

    /// Disarms. `cards` are of the model, and of the switch model beside it.
    pub fn set_models(&self, cards: &[&Card]) {
        self.step(|cockpit, _| {
            cockpit.take_up_models(cards);
            cockpit.warning.filter(|_| self.has_pilot).inspect(|warning| tracing::warn!("{warning}"));
        });
    }

    pub fn settings(&self) -> Settings {
        lock(&self.cockpit).pilot.settings().clone()
    }

    /// `None` without a model.
    pub fn controls(&self) -> Option<Controls> {
        lock(&self.cockpit).pilot.controls()
    }

    /// The Unix time of a call for help that nobody has answered.
    pub fn help_called(&self) -> Option<u64> {
        self.help.made_at()
    }

    pub fn answer_help(&self) {
        if self.help.answer() {
            self.record(&Event { event: Happening::Help, option: None, reason: "Someone answered the call.".into() });
            self.changes.announce();
        }
    }

    /// A change disarms.
    pub fn set_settings(&self, settings: Settings) {
        self.step(|cockpit, _| cockpit.pilot.set_settings(settings));
    }

    /// `with_screen` if whoever arms it will report what the rider's screen has drawn.
    pub fn arm(&self, with_screen: bool) -> Result<()> {
        self.changes.announce();
        self.step(|cockpit, now| {
            cockpit.end_showing();
            self.obstacle(cockpit).map_or_else(|| cockpit.pilot.arm(now), Err).map_err(Error::Output)?;
            if with_screen || self.is_clinic {
                cockpit.pilot.require_screen();
            }
            Ok(())
        })
    }

    /// A rider's view has drawn the motion with this `seq`.
    pub fn report_screen(&self, seq: u64) {
        self.step(|cockpit, _| cockpit.pilot.report_screen(cockpit.motion.made_at(seq)));
    }

    /// Or about to be.
    pub fn is_armed(&self) -> bool {
        !lock(&self.cockpit).pilot.is_disarmed()
    }

    pub fn disarm(&self) {
        self.step(|cockpit, _| cockpit.disarm("Someone disarmed it."));
    }

    /// The real pilot hears of the key during a practice too, so that one held from then on starts nothing.
    pub fn report_key(&self, key: Key) {
        self.step(|cockpit, now| {
            cockpit.pilot.report_key(key, now);
            cockpit.wheel_test.report_key(key, now);
            cockpit.practice.iter_mut().for_each(|practice| practice.report_key(key, now));
        });
    }

    /// The answer comes when the course ends, for whatever reason. A simulated person imagines `task` for a press.
    pub fn start_course(&self, layout: Layout, task: Cue) -> Result<oneshot::Receiver<CourseStatus>> {
        self.step(|cockpit, now| {
            self.holds.reason().map(Error::Output).map_or(Ok(()), Err)?;
            let no_model = || Error::Output("There is no model to practise with. Calibrate and train one.".into());
            cockpit.halt("A practice course was started.");
            // The disarming belongs in the ride's file, which the course's is about to replace.
            self.pass_on_events(cockpit);
            let practice = cockpit.begin_practice(layout, self.headset.mind(), task, now).ok_or_else(no_model)?;
            Ok(practice.keep_record(self.recorder.clone()))
        })
    }

    pub fn end_course(&self) {
        self.step(|cockpit, _| {
            cockpit.show_at = None;
            cockpit.practice.iter().for_each(Practice::close_record);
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
        let choose = pilot.controls().map(|controls| controls.choose);
        self.has_pilot.then(|| PilotStatus {
            view: pilot.view(),
            mode: pilot.controls().map(|controls| controls.mode),
            choose,
            options: pilot.settings().offers(choose.unwrap_or(Choose::Press)),
            preferences: Preferences::of(pilot.settings()),
            hold_to_move: pilot.settings().hold_to_move,
            warning: cockpit.warning,
            arming: pilot.is_arming(),
            cannot_arm: self.obstacle(&cockpit).or_else(|| pilot.obstacle()),
        })
    }

    /// What forbids arming, outside the pilot's own rules.
    fn obstacle(&self, cockpit: &Cockpit) -> Option<String> {
        match &cockpit.practice {
            _ if !self.has_pilot => Some(NO_PILOT.into()),
            Some(_) if cockpit.show_at.is_none() => Some(PRACTISING.into()),
            _ => self.holds.arming_refusal().or(cockpit.wheel_test.obstacle().map(String::from)),
        }
    }

    /// What forbids a test move, and ends one. Today's check does not, since no model has a part in it.
    fn wheel_test_obstacle(&self, cockpit: &Cockpit) -> Option<&'static str> {
        let obstacles = [
            (self.holds.is_stopped(), "The stop is on. Resume first."),
            (!cockpit.pilot.is_disarmed(), "The pilot is armed. Disarm it first."),
            (cockpit.practice.is_some(), PRACTISING),
            (self.holds.is_cueing(), "Trials are running. End them first."),
        ];
        obstacles.into_iter().find_map(|(applies, sentence)| applies.then_some(sentence))
    }

    /// Everything that touches the pilot goes through here: it catches up with the session first, and what has
    /// changed is published afterwards.
    fn step<T>(&self, action: impl FnOnce(&mut Cockpit, f64) -> T) -> T {
        let cockpit = &mut *lock(&self.cockpit);
        let now = clock::since_boot();
        // The engine will say so too, unless it is stuck.
        if let Some(reason) = self.holds.reason() {
            cockpit.halt(&reason);
        } else if let Some(reason) = self.holds.arming_refusal() {
            cockpit.pilot.disarm(&reason);
        }
        cockpit.pilot.tick(now);
        cockpit.wheel_test.tick(now);
        let outcome = action(cockpit, now);
        if self.wheel_test_obstacle(cockpit).is_some() {
            cockpit.wheel_test.end();
        }
        if cockpit.publish(self.headset.kind(), now) {
            self.changes.announce();
        }
        self.pass_on_events(cockpit);
        outcome
    }

    fn pass_on_events(&self, cockpit: &mut Cockpit) {
        let mut wants_help = cockpit.practice.as_mut().is_some_and(Practice::take_call_for_help);
        for event in cockpit.pilot.events().chain(cockpit.wheel_test.events()) {
            wants_help |= event.event == Happening::Help;
            self.record(&event);
        }
        if wants_help {
            tracing::warn!("The rider calls for help.");
            self.help.make();
            self.changes.announce();
        }
    }

    fn record(&self, event: &Event) {
        match event.event {
            Happening::Arm => tracing::info!("Armed."),
            Happening::Disarm => tracing::info!("Disarmed. {}", event.reason),
            Happening::Break => tracing::info!("{}", event.reason),
            _ => {}
        }
        let Event { event, option, reason } = event;
        let note = serde_json::json!({"type": "pilot", "event": event, "option": option, "reason": reason});
        self.recorder.send(Entry::Note { time: clock::now(), json: note.to_string() });
    }
}
