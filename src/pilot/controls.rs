//! What the models in use let a person do.

use super::sentences;
use crate::model::card::Card;
use crate::model::card::grade::Grade;
use crate::model::card::riding::Weighing;
use crate::model::control::{Choose, Control};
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
    pub choose: Choose,
    /// From a cue to its answer: a press of the slowest switch or, with steering alone, a turn.
    pub delay_s: f64,
    /// Whether every switch is worked by the face, so that the rider can let go of it at will.
    pub by_face: bool,
    /// Without it, weighing cannot be armed.
    pub weighing: Option<Weighing>,
    /// The lowest of the models' grades for this way of choosing, since either model can start a move.
    pub grade: Grade,
}

impl Controls {
    /// `None` without a model. Unless a way of choosing is `asked` for, it is the one that the cards were graded with.
    pub fn of(cards: &[&Card], asked: Option<Choose>) -> Option<Self> {
        let (switches, steering): (Vec<&Card>, Vec<&Card>) = cards.iter().partition(|card| card.control.is_switch());
        let mode = match (steering.is_empty(), switches.is_empty()) {
            (true, _) => Mode::Scan,
            (false, true) => Mode::Steer,
            (false, false) => Mode::SteerAndSwitch,
        };
        let choose = match asked.or(switches.iter().filter_map(|card| card.choose).max()) {
            // Beside steering nothing is offered that could be weighed.
            _ if mode == Mode::Steer => Choose::Press,
            Some(Choose::Weigh) if mode != Mode::Scan => Choose::Confirm,
            choose => choose.unwrap_or(Choose::Press),
        };
        let answering = if switches.is_empty() { &steering } else { &switches };
        let delays = answering.iter().map(|card| card.figures.commands.delay_s.unwrap_or(UNMEASURED_DELAY_S));
        Some(Self {
            mode,
            choose,
            delay_s: delays.fold(0.0, f64::max),
            by_face: answering.iter().all(|card| card.control == Control::Face),
            weighing: switches.iter().find_map(|card| card.weighing),
            grade: cards.iter().map(|card| card.grade_for(choose)).min()?,
        })
    }

    /// Why these models will not be armed, or will choose less safely than new ones.
    pub fn warning(cards: &[&Card], asked: Option<Choose>) -> Option<&'static str> {
        let controls = Self::of(cards, asked)?;
        let is_unsure = controls.mode != Mode::Steer && controls.choose == Choose::Press;
        controls.misfit().or(is_unsure.then_some(if asked.is_some() {
            sentences::PRESS_IS_SET
        } else {
            sentences::PRESS_IS_STORED
        }))
    }

    /// For a switch that is known only by its figures, where nothing real moves.
    pub fn of_switch(choose: Choose, delay_s: Option<f64>, by_face: bool) -> Self {
        let delay_s = delay_s.unwrap_or(UNMEASURED_DELAY_S).max(0.0);
        Self { mode: Mode::Scan, choose, delay_s, by_face, weighing: None, grade: Grade::NotYet }
    }

    /// Why the models cannot choose in this way.
    pub fn misfit(&self) -> Option<&'static str> {
        (self.weighs() && self.weighing.is_none()).then_some(sentences::CANNOT_WEIGH)
    }

    pub fn weighs(&self) -> bool {
        self.choose == Choose::Weigh
    }
}
