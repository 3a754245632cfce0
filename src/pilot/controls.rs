//! What the models in use let a person do.

use crate::model::card::Card;
use crate::model::control::Control;
use crate::model::grade::Grade;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// For a model that never hit in its test, and so has no measured delay.
const UNMEASURED_DELAY_S: f64 = 2.5;

/// How moves are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "PilotMode")]
pub enum Mode {
    /// A switch alone: options are offered in turn.
    Scan,
    /// Left and right turn; an attendant's key goes forward.
    Steer,
    /// Left and right turn; a press goes forward.
    SteerAndSwitch,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Controls {
    pub mode: Mode,
    /// From the cue to a press, for the slowest switch.
    pub delay_s: f64,
    /// The lowest of the models' grades, since either model can start a move.
    pub grade: Grade,
}

impl Controls {
    /// `None` without a model.
    pub fn of(cards: &[&Card]) -> Option<Self> {
        let switches = cards.iter().filter(|card| card.control.is_switch());
        let delays = switches.map(|card| card.figures.commands.delay_s.unwrap_or(UNMEASURED_DELAY_S));
        let delay_s = delays.reduce(f64::max);
        let mode = match (cards.iter().any(|card| card.control == Control::Steer), delay_s) {
            (false, _) => Mode::Scan,
            (true, None) => Mode::Steer,
            (true, Some(_)) => Mode::SteerAndSwitch,
        };
        let grade = cards.iter().map(|card| card.grade).min()?;
        Some(Self { mode, delay_s: delay_s.unwrap_or_default().max(0.0), grade })
    }
}
