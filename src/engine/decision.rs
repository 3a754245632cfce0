//! The decision message. Its field names are a contract with controllers.

use crate::model::MAX_CLASSES;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};
use std::sync::Arc;

/// What a controller acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// Steer left.
    Left,
    /// Steer right.
    Right,
    /// Do nothing.
    Rest,
}

impl Command {
    /// As the message spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Rest => "rest",
        }
    }
}

/// The first of these that applies. The command is rest in all but `Active`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// The session has ended.
    Stopped,
    /// Someone pressed stop.
    Paused,
    /// No fresh samples are arriving.
    NoSignal,
    /// The samples are not usable EEG, or are unlike the model's training data.
    PoorSignal,
    /// The first window is still filling.
    WarmingUp,
    /// There is no model that has been shown to work.
    Unproven,
    /// Commands follow the evidence.
    Active,
}

impl State {
    pub(crate) const ALL: [Self; 7] =
        [Self::Stopped, Self::Paused, Self::NoSignal, Self::PoorSignal, Self::WarmingUp, Self::Unproven, Self::Active];

    /// As the message spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Stopped => "stopped",
            Self::Paused => "paused",
            Self::NoSignal => "no_signal",
            Self::PoorSignal => "poor_signal",
            Self::WarmingUp => "warming_up",
            Self::Unproven => "unproven",
            Self::Active => "active",
        }
    }
}

/// One number for each of the model's classes.
#[derive(Debug, Clone, PartialEq)]
pub struct Scores {
    classes: Arc<[String]>,
    values: [f64; MAX_CLASSES],
}

impl Scores {
    pub(super) fn new(classes: &Arc<[String]>, scores: &[f64]) -> Self {
        let mut values = [0.0; MAX_CLASSES];
        values[..scores.len()].copy_from_slice(scores);
        Self { classes: Arc::clone(classes), values }
    }

    /// Each class with its number, in the model's order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.classes.iter().map(String::as_str).zip(self.values)
    }

    /// The number for one class.
    pub fn get(&self, class: &str) -> Option<f64> {
        self.iter().find(|(name, _)| *name == class).map(|(_, value)| value)
    }
}

impl Serialize for Scores {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

type ByClass = Option<std::collections::BTreeMap<String, f64>>;

/// What each kind of switch shows by itself, for the pilot.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Signs {
    /// Whether a face switch is closed, and whether its muscles are at work at all.
    pub face: bool,
    pub tense: bool,
    /// An imagery switch's, of task against rest.
    pub log_odds: Option<f64>,
}

/// One decision. It serialises to the message on `/v1/decisions`.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Decision {
    /// The message's version: 1.
    pub(crate) v: u8,
    /// Always "decision".
    pub(crate) r#type: &'static str,
    /// Counts messages from 0.
    pub seq: u64,
    /// Seconds of signal from the first sample to the end of the newest one used.
    pub t: f64,
    /// Unix time of sending; live only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time: Option<f64>,
    /// Whether the command can be anything but rest.
    pub state: State,
    /// Why the state is not active, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What to act on.
    pub command: Command,
    /// Only with a switch model: whether the switch is closed. A press is a change from false to true.
    /// It is false in every state but active, and while it is true the command is rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub switch: Option<bool>,
    /// The switch model's accumulated probability of a press, if it has a usable window.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub switch_evidence: Option<f64>,
    /// Only with a face model beside an imagery model: whether the imagery model is held at rest
    /// because a facial gesture is in its window.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gesture: Option<bool>,
    /// The first model's class probabilities in its newest window, if that is usable.
    #[schemars(with = "ByClass")]
    pub p: Option<Scores>,
    /// The probabilities accumulated over recent windows.
    #[schemars(with = "ByClass")]
    pub evidence: Option<Scores>,
    /// A controller that hears nothing newer for this long must stop.
    pub valid_ms: u32,
    /// Microseconds since the newest sample arrived; live only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) latency_us: Option<u64>,
    /// `p` summed over the classes that mean left, right and rest.
    #[serde(skip)]
    pub(crate) p_by_command: Option<[f64; 3]>,
    /// The command, and whether the switch is closed, as they would be were every model proven.
    /// For practice, where nothing moves.
    #[serde(skip)]
    pub(crate) intended: (Command, bool),
    #[serde(skip)]
    pub(crate) signs: Signs,
    /// Whether a model doubts a signal in which no electrode is at fault.
    #[serde(skip)]
    pub(crate) unfamiliar: bool,
    /// The newest sample's timestamp.
    #[serde(skip)]
    pub(crate) stamp: Option<f64>,
}

impl Decision {
    /// A decision to rest.
    pub(crate) fn resting(seq: u64, t: f64, state: State, reason: Option<String>, valid_ms: u32) -> Self {
        let (command, p, evidence) = (Command::Rest, None, None);
        Self {
            v: 1,
            r#type: "decision",
            seq,
            t,
            time: None,
            state,
            reason,
            command,
            switch: None,
            switch_evidence: None,
            gesture: None,
            p,
            evidence,
            valid_ms,
            latency_us: None,
            p_by_command: None,
            intended: (Command::Rest, false),
            signs: Signs::default(),
            unfamiliar: false,
            stamp: None,
        }
    }

    /// Whether it could set something moving: it is a turn, or the switch is closed.
    pub fn acts(&self) -> bool {
        self.command != Command::Rest || self.switch == Some(true)
    }

    /// The message as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}
