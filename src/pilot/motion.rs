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
    /// Nothing more is offered until two presses in quick succession.
    Break,
}

impl Choice {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Left => "left",
            Self::Right => "right",
            Self::Back => "back",
            Self::Break => "break",
        }
    }

    /// Linear and angular. Backwards is slower, because the rider cannot see where they are going.
    pub(super) fn speeds(self) -> [f64; 2] {
        match self {
            Self::Forward => [1.0, 0.0],
            Self::Left => [0.0, 1.0],
            Self::Right => [0.0, -1.0],
            Self::Back => [-0.5, 0.0],
            Self::Break => [0.0, 0.0],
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

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "PilotView")]
pub struct View {
    pub phase: Phase,
    /// What is on offer, or under way.
    pub option: Option<Choice>,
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
        let reason = reason.map(String::from);
        Self { phase, option: None, reason, on_break: false, length_s: None, remaining_s: None }
    }

    pub(super) fn timed(phase: Phase, option: Choice, length_s: f64, elapsed_s: f64) -> Self {
        let rounded = |seconds: f64| Some((seconds * 1000.0).round() / 1000.0);
        let (length_s, remaining_s) = (rounded(length_s), rounded(length_s - elapsed_s));
        Self { option: Some(option), length_s, remaining_s, ..Self::idle(phase, None) }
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
        (self.phase, self.option, &self.reason) != (other.phase, other.option, &other.reason)
    }
}
