//! Which state applies.

use super::State;
use super::lane::Lane;
use super::lanes::Lanes;
use crate::model::Model;
use crate::signal::continuity::Break;

/// What the state depends on besides the lanes. Each sentence is the reason that goes with its state.
pub struct Status {
    pub stopped: Option<String>,
    pub paused: Option<String>,
    /// Why there is no signal; `None` while fresh samples arrive.
    pub silence: Option<String>,
    /// What emptied the window, if it was a break in the signal.
    pub broken_by: Option<Break>,
    pub allow_unproven: bool,
}

impl Status {
    pub fn state(&self, lanes: &Lanes) -> State {
        match () {
            () if self.stopped.is_some() => State::Stopped,
            () if self.paused.is_some() => State::Paused,
            () if self.silence.is_some() || !lanes.are_open() => State::NoSignal,
            () if lanes.iter().any(Lane::is_poor) => State::PoorSignal,
            () if !lanes.iter().all(Lane::is_ready) => State::WarmingUp,
            () if lanes.judges().next().is_none() || self.unproven(lanes).is_some() => State::Unproven,
            () => State::Active,
        }
    }

    /// A model that may not be acted on. It silences the other too, since only `active` acts.
    pub fn unproven<'a>(&self, lanes: &'a Lanes) -> Option<&'a Model> {
        lanes.judges().map(|judge| judge.model()).find(|model| !model.card.proven && !self.allow_unproven)
    }
}
