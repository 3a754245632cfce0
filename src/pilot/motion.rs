//! What the pilot is doing. The field names are a contract with controllers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How long one motion message may be obeyed.
pub const VALID_MS: u32 = 250;

/// What can be offered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    Forward,
    Left,
    Right,
    Back,
    /// Nothing more is offered until the rider has answered the cues to go on.
    Break,
    /// Moves nothing, and calls whoever is at a console.
    Help,
}

impl Choice {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Left => "left",
            Self::Right => "right",
            Self::Back => "back",
            Self::Break => "break",
            Self::Help => "help",
        }
    }

    pub fn is_move(self) -> bool {
        self.speeds() != [0.0; 2]
    }

    /// Linear and angular. Backwards is slower, because the rider cannot see where they are going.
    pub(super) fn speeds(self) -> [f64; 2] {
        match self {
            Self::Forward => [1.0, 0.0],
            Self::Left => [0.0, 1.0],
            Self::Right => [0.0, -1.0],
            Self::Back => [-0.5, 0.0],
            Self::Break | Self::Help => [0.0, 0.0],
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "PilotPhase")]
pub enum Phase {
    Disarmed,
    Choosing,
    Moving,
}

/// The question on the rider's screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Asking {
    /// Is the option wanted?
    Offer,
    /// Is the rider sure of the option?
    Confirm,
    /// Should the break end? A rider who only steers answers with the option's side.
    Wake,
}

/// How close a weighed choice is.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
pub struct Closeness {
    /// The most probable option; null for ending a break.
    pub option: Option<Choice>,
    /// It can be chosen at 1.
    pub share: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "PilotView")]
pub struct View {
    pub phase: Phase,
    /// What is on offer, or under way.
    pub option: Option<Choice>,
    pub asking: Option<Asking>,
    /// Only between weighed offers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closeness: Option<Closeness>,
    /// Why it is disarmed, or what it is waiting for, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub on_break: bool,
    /// Seconds that the offer or the move lasts in all.
    pub length_s: Option<f64>,
    /// Seconds that are left of it.
    pub remaining_s: Option<f64>,
}

impl View {
    pub(super) fn idle(phase: Phase, reason: Option<&str>) -> Self {
        let (option, asking, closeness, length_s, remaining_s) = Default::default();
        Self {
            phase,
            option,
            asking,
            closeness,
            reason: reason.map(String::from),
            on_break: false,
            length_s,
            remaining_s,
        }
    }

    pub(super) fn timed(phase: Phase, option: Option<Choice>, length_s: f64, elapsed_s: f64) -> Self {
        let rounded = |seconds: f64| Some((seconds * 1000.0).round() / 1000.0);
        let (length_s, remaining_s) = (rounded(length_s), rounded(length_s - elapsed_s));
        Self { option, length_s, remaining_s, ..Self::idle(phase, None) }
    }

    /// The move that is under way.
    pub fn movement(&self) -> Option<Choice> {
        self.option.filter(|_| self.phase == Phase::Moving)
    }

    /// Linear and angular, from -1 to 1. Positive is forward, and left.
    pub fn speeds(&self) -> [f64; 2] {
        self.movement().map_or([0.0; 2], Choice::speeds)
    }

    /// Whether more differs than the countdown.
    pub fn differs_from(&self, other: &Self) -> bool {
        (self.phase, self.option, self.asking, &self.reason) != (other.phase, other.option, other.asking, &other.reason)
    }

    /// Whether a rider who wants this move should answer now.
    pub(super) fn calls_for(&self, wanted: Choice) -> bool {
        self.asking.is_some_and(|asking| asking == Asking::Wake || self.option == Some(wanted))
    }
}
