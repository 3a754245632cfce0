//! Turns the levels in decisions into events: a press, a new command, a stretch of rest.

use super::Choice;
use crate::engine::{Command, State};

/// What the pilot needs of a decision.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub state: State,
    pub command: Command,
    pub switch: bool,
    /// Whether a gesture hides the imagery, so that a command may be waiting behind this rest.
    pub masked: bool,
    /// When it runs out, on the pilot's clock.
    pub expires: f64,
}

impl Reading {
    fn is_rest(&self) -> bool {
        self.state == State::Active && self.command == Command::Rest && !self.switch
    }
}

/// Something that the person has just begun.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Act {
    Press,
    Turn(Choice),
}

#[derive(Default)]
pub struct Intent {
    latest: Option<Reading>,
    /// From the first to the latest of an unbroken run of decisions to rest.
    rest: Option<(f64, f64)>,
}

impl Intent {
    /// A beginning counts only if it was seen: what is already there when the signal returns is no act.
    pub fn update(&mut self, reading: Reading, now: f64) -> Option<Act> {
        let before =
            self.latest.replace(reading).filter(|before| before.state == State::Active && now < before.expires);
        let unbroken = before.and(self.rest).filter(|_| !reading.masked);
        self.rest = reading.is_rest().then(|| (unbroken.map_or(now, |(since, _)| since), now));
        let before = before.filter(|_| reading.state == State::Active)?;
        match reading.command {
            _ if reading.switch => (!before.switch).then_some(Act::Press),
            command if command == before.command => None,
            Command::Left => Some(Act::Turn(Choice::Left)),
            Command::Right => Some(Act::Turn(Choice::Right)),
            Command::Rest => None,
        }
    }

    /// `None` once the latest decision has run out.
    pub fn state(&self, now: f64) -> Option<State> {
        self.latest.filter(|reading| now < reading.expires).map(|reading| reading.state)
    }

    /// The time since the latest decision does not count: the next may show that it was no rest.
    pub fn has_rested(&self, seconds: f64, now: f64) -> bool {
        self.state(now).is_some() && self.rest.is_some_and(|(since, until)| until - since >= seconds)
    }
}
