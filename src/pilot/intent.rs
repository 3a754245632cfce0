//! Turns the levels in decisions into events: a press, a new command, a stretch of rest.

use super::Choice;
use crate::engine::{Command, Decision, State};

/// What the pilot needs of a decision.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub state: State,
    pub command: Command,
    /// Whether any switch is closed.
    pub switch: bool,
    /// Whether a face switch is.
    pub face: bool,
    /// Whether the face is at work at all, even if not in its gesture.
    pub tense: bool,
    /// Whether a gesture hides the imagery, so that a command may be waiting behind this rest.
    pub masked: bool,
    /// An imagery switch's log odds of task against rest, in its newest window.
    pub log_odds: Option<f64>,
    /// When it runs out, on the pilot's clock.
    pub expires: f64,
}

impl Reading {
    pub const fn resting(state: State, expires: f64) -> Self {
        let (command, log_odds) = (Command::Rest, None);
        Self { state, command, switch: false, face: false, tense: false, masked: false, log_odds, expires }
    }

    /// Of a decision that was made at `made_at`.
    pub fn of(decision: &Decision, made_at: f64) -> Self {
        let (command, switch) = decision.intended;
        Self {
            state: decision.state,
            command,
            switch,
            face: decision.signs.face,
            tense: decision.signs.tense,
            masked: decision.gesture == Some(true),
            log_odds: decision.signs.log_odds,
            expires: made_at + f64::from(decision.valid_ms) / 1000.0,
        }
    }

    /// For where nothing real moves.
    pub fn as_if_proven(self) -> Self {
        Self { state: if self.state == State::Unproven { State::Active } else { self.state }, ..self }
    }
}

/// Something that the person has just begun.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Act {
    Press,
    Turn(Choice),
    /// Too little of the face, or the wrong part, for a press. It can only stop a move.
    Grimace,
}

#[derive(Default)]
pub struct Intent {
    latest: Option<Reading>,
    /// From the first to the latest of an unbroken run of decisions to rest.
    rest: Option<(f64, f64)>,
}

impl Intent {
    /// A beginning counts only if it was seen: what is already there when the signal returns is no act.
    /// Where imagery is `weighed`, its threshold says nothing about rest.
    pub fn update(&mut self, reading: Reading, weighed: bool, now: f64) -> Option<Act> {
        let before =
            self.latest.replace(reading).filter(|before| before.state == State::Active && now < before.expires);
        let unbroken = before.and(self.rest).filter(|_| !reading.masked);
        let is_closed = reading.face || (reading.switch && !weighed);
        let rests = reading.state == State::Active && reading.command == Command::Rest && !is_closed;
        self.rest = rests.then(|| (unbroken.map_or(now, |(since, _)| since), now));
        let before = before.filter(|_| reading.state == State::Active)?;
        match reading.command {
            _ if (reading.switch && !before.switch) || (reading.face && !before.face) => Some(Act::Press),
            _ if reading.tense && !before.tense => Some(Act::Grimace),
            command if reading.switch || command == before.command => None,
            Command::Left => Some(Act::Turn(Choice::Left)),
            Command::Right => Some(Act::Turn(Choice::Right)),
            Command::Rest => None,
        }
    }

    /// `None` once the latest decision has run out.
    pub fn state(&self, now: f64) -> Option<State> {
        self.latest.filter(|reading| now < reading.expires).map(|reading| reading.state)
    }

    /// For how long the latest decision has been out of date.
    pub fn overdue_s(&self, now: f64) -> f64 {
        self.latest.map_or(f64::INFINITY, |reading| now - reading.expires)
    }

    pub fn is_pressing(&self) -> bool {
        self.latest.is_some_and(|reading| reading.switch)
    }

    /// The time since the latest decision does not count: the next may show that it was no rest.
    pub fn has_rested(&self, seconds: f64, now: f64) -> bool {
        self.state(now).is_some() && self.rest.is_some_and(|(since, until)| until - since >= seconds)
    }
}
