//! What the pilot did and why, for the session's recording.

use super::Choice;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Happening {
    Arm,
    /// Any question: an offer, "Sure?" or a cue to wake.
    Offer,
    /// What the rider did, whether it counted or not.
    Answer,
    Move,
    Stop,
    Break,
    Wake,
    Help,
    Disarm,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Event {
    pub event: Happening,
    pub option: Option<Choice>,
    pub reason: String,
}

#[derive(Default)]
pub struct Events(pub(super) Vec<Event>);

impl Events {
    pub fn note(&mut self, event: Happening, option: Option<Choice>, reason: impl Into<String>) {
        self.0.push(Event { event, option, reason: reason.into() });
    }
}
