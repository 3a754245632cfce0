//! The real pilot and the practice course, side by side under one lock.

use super::bridges::Bridges;
use super::motion::MotionPublisher;
use super::practice::{CourseStatus, Practice, SimulatedRider};
use crate::engine::State;
use crate::live::output::publisher::Message;
use crate::model::card::Card;
use crate::model::control::{Control, SWITCH};
use crate::os::clock;
use crate::pilot::course::{Course, Layout};
use crate::pilot::{Controls, Pilot, Reading, Settings, WheelTest};
use crate::schedule::Cue;
use crate::source::config::SourceKind;
use crate::source::simulator::Mind;
use tokio::sync::watch;

/// Between one showing of the course and the next.
const ENCORE_S: f64 = 5.0;

pub struct Cockpit {
    pub pilot: Pilot,
    pub wheel_test: WheelTest,
    pub bridges: Bridges,
    /// Why the models choose less safely than they could.
    pub warning: Option<&'static str>,
    /// Whether the switch is worked by the face.
    by_face: bool,
    next_seq: Option<u64>,
    pub motion: MotionPublisher,
    pub practice: Option<Practice>,
    pub course: watch::Sender<Option<CourseStatus>>,
    /// When the demo next shows the course, until a person takes over.
    pub show_at: Option<f64>,
}

impl Cockpit {
    pub fn new(settings: Settings) -> Self {
        Self {
            pilot: Pilot::new(settings, None),
            wheel_test: WheelTest::default(),
            bridges: Bridges::default(),
            warning: None,
            by_face: false,
            next_seq: None,
            motion: MotionPublisher::default(),
            practice: None,
            course: watch::Sender::new(None),
            show_at: None,
        }
    }

    pub fn take_up_models(&mut self, cards: &[&Card]) {
        let choose = self.pilot.settings().choose;
        self.warning = Controls::warning(cards, choose);
        self.by_face = cards.iter().any(|card| card.control == Control::Face);
        self.pilot.set_controls(Controls::of(cards, choose));
        self.show_at = None;
        // The last course's result belongs to the last model, and perhaps to the last person.
        self.course.send_replace(None);
        self.end_practice();
    }

    /// `None` without a model. `mind` is the simulated person, if there is one, and `task` works their imagery switch.
    pub fn begin_practice(&mut self, layout: Layout, mind: Option<Mind>, task: Cue, now: f64) -> Option<&mut Practice> {
        let course = Course::new(layout, self.pilot.settings(), self.pilot.controls()?, now);
        let rider = mind.map(|mind| SimulatedRider::new(mind, if self.by_face { SWITCH } else { task.label() }));
        Some(self.practice.insert(Practice::new(course, rider)))
    }

    pub fn show_course(&mut self, mind: Option<Mind>, now: f64) {
        let Some(show_at) = &mut self.show_at else { return };
        if self.practice.is_some() {
            *show_at = now + ENCORE_S;
        } else if now >= *show_at && self.begin_practice(Layout::Full, mind, Cue::Left, now).is_some() {
            tracing::info!("The simulated person sets out on the practice course. Watch it in the console.");
        }
    }

    pub fn decide(&mut self, message: &Message, now: f64) {
        let decision = &message.decision;
        // One that was skipped may have been a press, or a lost signal.
        if self.next_seq.replace(decision.seq + 1).is_some_and(|expected| expected != decision.seq) {
            self.pilot.skip_decisions();
        }
        let reading = Reading::of(decision, now - (clock::now() - message.made_at));
        self.pilot.decide(reading, now);
        if matches!(decision.state, State::Paused | State::Stopped) {
            self.end_practice();
        }
        if let Some(practice) = &mut self.practice {
            practice.decide(reading.as_if_proven(), now);
        }
    }

    /// Ends a test move too.
    pub fn disarm(&mut self, reason: &str) {
        self.pilot.disarm(reason);
        self.wheel_test.end();
    }

    pub fn halt(&mut self, reason: &str) {
        self.pilot.disarm(reason);
        self.show_at = None;
        self.end_practice();
    }

    pub fn end_showing(&mut self) {
        if self.show_at.take().is_some() {
            self.end_practice();
        }
    }

    pub fn end_practice(&mut self) {
        if let Some(practice) = self.practice.take() {
            self.course.send_replace(Some(practice.end()));
        }
    }

    /// Returns whether the status has changed in a way that a console should show at once.
    pub fn publish(&mut self, source: SourceKind, now: f64) -> bool {
        if let Some(status) = self.practice.as_mut().and_then(|practice| practice.tick(now)) {
            self.course.send_replace(Some(status));
        }
        if let Some(finished) = self.practice.as_ref().filter(|practice| practice.is_finished()) {
            finished.close_record();
            self.end_practice();
        }
        self.motion.publish(self.pilot.view(), self.wheel_test.view(now), source, now)
    }
}
