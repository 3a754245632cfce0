//! Arming, moving and stopping. Only the dialogue, or the attendant's key, starts a move; anything may end one.

use super::dialogue::{Chosen, Dialogue, Moment, Pace};
use super::events::{Event, Events, Happening};
use super::intent::{Act, Intent};
use super::key::Hold;
use super::{Choice, Controls, Key, Mode, Phase, Reading, Settings, VALID_MS, View, sentences};
use crate::engine::State;

/// A request to arm lapses, so that it cannot take effect long after whoever made it has turned away.
const ARMING_PATIENCE_S: f64 = 15.0;
/// Nothing is asked while the newest motion on the rider's screen is older than this.
const LEASE_S: f64 = 0.3;
/// intentd itself may be late by this much. More is a fault of the computer, for someone to look at.
const STALL_S: f64 = 0.5;

enum Stage {
    Disarmed(String),
    /// Still disarmed: waiting for a moment of rest.
    Arming {
        until: f64,
    },
    Armed(Box<Dialogue>),
}

#[derive(Clone, Copy)]
struct Move {
    choice: Choice,
    since: f64,
    length_s: f64,
}

/// Times are seconds on a steady clock. Call [`Pilot::tick`] several times within [`VALID_MS`], since a longer gap has
/// stopped the wheels, and take out its [`Pilot::events`].
pub struct Pilot {
    settings: Settings,
    controls: Option<Controls>,
    stage: Stage,
    /// Only while armed. The dialogue waits meanwhile.
    moving: Option<Move>,
    intent: Intent,
    hold: Hold,
    /// Once a screen is needed: when the newest motion that it has drawn was made.
    screen: Option<f64>,
    /// From the first to the latest moment of a bad signal, until it has been good for a while.
    trouble: Option<(f64, f64)>,
    events: Events,
    now: f64,
}

impl Pilot {
    pub fn new(settings: Settings, controls: Option<Controls>) -> Self {
        let (intent, hold, events, moving, screen, trouble) = Default::default();
        let stage = Stage::Disarmed(sentences::NEVER_ARMED.into());
        Self { settings, controls, stage, moving, intent, hold, screen, trouble, events, now: f64::NEG_INFINITY }
    }

    pub fn tick(&mut self, now: f64) {
        self.catch_up(now);
        self.let_time_pass();
    }

    /// What the decision shows is heard before time may start anything.
    pub fn decide(&mut self, reading: Reading, now: f64) {
        self.catch_up(now);
        let act = self.intent.update(reading, self.controls.is_some_and(|controls| controls.weighs()), self.now);
        self.watch_signal();
        if let Stage::Armed(dialogue) = &mut self.stage {
            dialogue.score(&reading, self.now);
        }
        if let Some(act) = act {
            self.obey(act);
        }
        self.let_time_pass();
    }

    /// Takes effect once the person is at rest. The error says why it cannot.
    pub fn arm(&mut self, now: f64) -> Result<(), String> {
        self.tick(now);
        if self.is_disarmed() {
            self.obstacle().map_or(Ok(()), Err)?;
            (self.stage, self.trouble) = (Stage::Arming { until: self.now + ARMING_PATIENCE_S }, None);
            self.hold.let_go();
            self.let_time_pass();
        }
        Ok(())
    }

    /// Why it could not be armed now.
    pub fn obstacle(&self) -> Option<String> {
        match self.controls {
            None => Some(sentences::NO_MODEL.into()),
            Some(controls) if let Some(misfit) = controls.misfit() => Some(misfit.into()),
            Some(Controls { grade, mode, .. }) if grade < self.settings.min_grade => {
                Some(sentences::low_grade(grade, self.settings.min_grade, mode))
            }
            Some(_) => sentences::not_ready(self.intent.state(self.now)).map(String::from),
        }
    }

    /// If it is disarmed already, the first reason stands.
    pub fn disarm(&mut self, reason: &str) {
        if !self.is_disarmed() {
            self.end_move(reason);
            self.events.note(Happening::Disarm, None, reason);
            (self.stage, self.screen) = (Stage::Disarmed(reason.into()), None);
        }
    }

    /// For decisions that never came. One may have been a press, or a lost signal.
    pub fn skip_decisions(&mut self) {
        self.stumble(sentences::BRIEFLY_HELD_UP);
    }

    pub fn set_controls(&mut self, controls: Option<Controls>) {
        self.disarm(sentences::NEW_MODEL);
        self.controls = controls;
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if settings != self.settings {
            self.disarm(sentences::NEW_SETTINGS);
            self.settings = settings;
        }
    }

    pub fn report_key(&mut self, key: Key, now: f64) {
        self.catch_up(now);
        let goes_forward = self.hold.report(key, self.now) && !key.turns_only && self.mode() == Some(Mode::Steer);
        if goes_forward && self.moving.is_none() && self.dialogue().is_some_and(Dialogue::is_steering) {
            self.start(Choice::Forward, self.settings.hold_s, sentences::KEY_DOWN.into());
        }
        self.tick(now);
    }

    /// From now until it is disarmed, questions wait for a screen that keeps up.
    pub fn require_screen(&mut self) {
        self.screen.get_or_insert(f64::NEG_INFINITY);
    }

    /// A rider's view has drawn the motion that was made at this time. That takes the lease.
    pub fn report_screen(&mut self, made_at: f64) {
        if !self.is_disarmed() {
            self.screen = Some(self.screen.map_or(made_at, |newest| newest.max(made_at)));
        }
    }

    /// Takes out what has happened so far, oldest first.
    pub fn events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.events.0.drain(..)
    }

    pub fn view(&self) -> View {
        match (&self.stage, self.moving) {
            (Stage::Disarmed(reason), _) => View::idle(Phase::Disarmed, Some(reason)),
            (Stage::Arming { .. }, _) => View::idle(Phase::Disarmed, Some(sentences::ARMING)),
            (_, Some(Move { choice, since, length_s })) => {
                View::timed(Phase::Moving, Some(choice), length_s, self.now - since)
            }
            (Stage::Armed(dialogue), None) => {
                let no_signal = (!self.is_active()).then_some(sentences::AWAITING_SIGNAL);
                dialogue.view(no_signal.or((!self.has_screen()).then_some(sentences::AWAITING_SCREEN)), self.now)
            }
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn controls(&self) -> Option<Controls> {
        self.controls
    }

    pub fn is_arming(&self) -> bool {
        matches!(self.stage, Stage::Arming { .. })
    }

    pub fn is_disarmed(&self) -> bool {
        matches!(self.stage, Stage::Disarmed(_))
    }

    /// Only for measuring a pilot that takes no break.
    pub(super) fn keep_awake(&mut self) {
        if let Stage::Armed(dialogue) = &mut self.stage {
            dialogue.end_break(String::new(), self.now, &mut self.events);
        }
    }

    pub(super) fn is_active(&self) -> bool {
        self.intent.state(self.now) == Some(State::Active)
    }

    /// Whether the last act has let go, so that a new one would be noticed.
    pub(super) fn is_at_rest(&self) -> bool {
        self.intent.has_rested(0.0, self.now)
    }

    /// Whether a press would be taken as meant for the last move.
    pub(super) fn is_deaf(&self) -> bool {
        self.dialogue().is_some_and(|dialogue| dialogue.is_deaf(self.now))
    }

    fn dialogue(&self) -> Option<&Dialogue> {
        if let Stage::Armed(dialogue) = &self.stage { Some(dialogue) } else { None }
    }

    fn mode(&self) -> Option<Mode> {
        self.controls.map(|controls| controls.mode)
    }

    fn has_screen(&self) -> bool {
        self.screen.is_none_or(|made_at| self.now - made_at <= LEASE_S)
    }

    /// Notices all that has run out by now. It starts nothing.
    fn catch_up(&mut self, now: f64) {
        let late_s = now - self.now - f64::from(VALID_MS) / 1000.0;
        self.now = now.max(self.now);
        if late_s >= STALL_S {
            self.disarm(sentences::HELD_UP);
        } else if late_s >= 0.0 {
            self.stumble(sentences::BRIEFLY_HELD_UP);
        }
        self.watch_signal();
        if self.hold.lapse(self.now) {
            self.end_move(sentences::KEY_UP);
        }
        if self.mode() == Some(Mode::Scan) && !self.has_screen() {
            self.end_move(sentences::AWAITING_SCREEN);
        }
        if self.moving.is_some_and(|Move { since, length_s, .. }| self.now >= since + length_s) {
            self.end_move(sentences::RAN_ITS_LENGTH);
        }
    }

    fn watch_signal(&mut self) {
        let (now, state) = (self.now, self.intent.state(self.now));
        match state {
            Some(State::Active) => drop(self.trouble.take_if(|(_, latest)| now - *latest >= self.settings.rest_s)),
            Some(State::WarmingUp) if self.is_arming() => {}
            Some(State::Stopped | State::Paused | State::Unproven) => self.disarm(sentences::disarmed_by(state)),
            None if self.intent.overdue_s(now) >= STALL_S => self.disarm(sentences::disarmed_by(state)),
            Some(State::PoorSignal | State::WarmingUp | State::NoSignal) | None => {
                let since = self.trouble.map_or(now, |(since, _)| since);
                self.trouble = Some((since, now));
                // Waking by imagery takes long, and a poor offer is simply not counted.
                let is_spared = state == Some(State::PoorSignal) && self.controls.is_some_and(|all| all.weighs());
                match &mut self.stage {
                    _ if now - since >= self.settings.poor_signal_s => self.disarm(sentences::lasting(state)),
                    Stage::Armed(dialogue) if is_spared && self.moving.is_none() => dialogue.interrupt(now),
                    _ => self.stumble(sentences::stumbled_on(state)),
                }
            }
        }
    }

    /// Ends any move and takes a break, for trouble that may pass by itself.
    fn stumble(&mut self, reason: &'static str) {
        self.end_move(reason);
        if let Stage::Armed(dialogue) = &mut self.stage {
            dialogue.take_break(reason, self.now, &mut self.events);
        }
    }

    fn let_time_pass(&mut self) {
        if let (&Stage::Arming { until }, Some(controls)) = (&self.stage, self.controls) {
            if self.now >= until {
                self.disarm(sentences::NO_REST);
            } else if self.intent.has_rested(Pace::new(&self.settings, &controls).quiet_s, self.now) {
                self.events.note(Happening::Arm, None, sentences::ARMED);
                self.stage = Stage::Armed(Box::new(Dialogue::new(controls, &self.settings, self.now)));
            }
        }
        if self.moving.is_none() {
            self.converse(Dialogue::let_time_pass);
        }
    }

    fn obey(&mut self, act: Act) {
        match (self.moving, act) {
            (None, _) => self.converse(|dialogue, moment| dialogue.hear(act, moment)),
            (Some(_), Act::Turn(_)) if self.mode() == Some(Mode::Scan) => {}
            (Some(Move { choice: Choice::Forward, .. }), Act::Turn(side)) => {
                self.end_move(sentences::STEERED);
                self.start(side, self.settings.turn_s, sentences::STEERED.into());
            }
            (Some(_), _) => {
                self.end_move(sentences::stopped_by(act));
                self.start_afresh(sentences::AWAITING_REST);
            }
        }
    }

    fn converse(&mut self, turn: impl FnOnce(&mut Dialogue, &mut Moment) -> Chosen) {
        let (now, has_screen) = (self.now, self.has_screen());
        let Stage::Armed(dialogue) = &mut self.stage else { return };
        let mut moment = Moment { now, intent: &self.intent, has_screen, events: &mut self.events };
        if let Some((choice, reason)) = turn(dialogue, &mut moment) {
            self.start(choice, self.settings.length_of(choice), reason);
        }
    }

    fn start(&mut self, choice: Choice, length_s: f64, reason: String) {
        if choice == Choice::Help {
            self.events.note(Happening::Help, Some(choice), reason);
            return self.start_afresh(sentences::HELP_CALLED);
        }
        if self.settings.hold_to_move && !self.hold.is_down() {
            self.events.note(Happening::Stop, Some(choice), sentences::KEY_NOT_HELD);
            return self.start_afresh(sentences::KEY_NOT_HELD);
        }
        self.events.note(Happening::Move, Some(choice), reason);
        self.moving = Some(Move { choice, since: self.now, length_s });
    }

    fn end_move(&mut self, reason: &str) {
        if let (Some(Move { choice, .. }), Stage::Armed(dialogue)) = (self.moving.take(), &mut self.stage) {
            self.events.note(Happening::Stop, Some(choice), reason);
            dialogue.after_move(self.now);
        }
    }

    fn start_afresh(&mut self, reason: &'static str) {
        if let Stage::Armed(dialogue) = &mut self.stage {
            dialogue.start_afresh(reason, self.now);
        }
    }
}
