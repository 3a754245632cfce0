//! What the simulated person is doing, and how the console, a calibration or a test tells them.

use super::face::Expression;
use crate::engine::Command;
use crate::model::activity::Activity;
use crate::model::control::SWITCH;
use crate::os::clock;
use crate::os::threads::lock;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// Left to itself, the simulated person goes round these, each for `TURN_S`.
const ROUND: [Imagery; 4] = [Imagery::Rest, Imagery::Left, Imagery::Rest, Imagery::Right];
const TURN_S: f64 = 6.0;
/// Seconds after its cue at which a gesture starts and ends.
pub const CUED_GESTURE_S: Range<f64> = 0.35..1.35;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Imagery {
    Rest,
    Left,
    Right,
    BothHands,
    /// Any other task, by a hash of its label.
    Other(u64),
}

impl Imagery {
    /// What a cue with this label asks the person to imagine.
    pub fn of(label: &str) -> Self {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        match label {
            "left" => Self::Left,
            "right" => Self::Right,
            "both" | "hands" | "both_hands" => Self::BothHands,
            "rest" | "ready" | "prepare" | "break" | "eyes_closed" | SWITCH => Self::Rest,
            _ if Activity::labelled(label).is_some() => Self::Rest,
            // FNV-1a, which unlike the standard library's hash never changes.
            _ => Self::Other(label.bytes().fold(0xcbf2_9ce4_8422_2325, mix)),
        }
    }
}

/// The simulated person. Clones share one mind.
#[derive(Clone, Default)]
pub struct Mind(Arc<Mutex<Thought>>);

#[derive(Default)]
struct Thought {
    cued: Option<Imagery>,
    turn: usize,
    /// On the source clock.
    gesture: Range<f64>,
    /// With the time of its cue.
    activity: Option<(Activity, f64)>,
}

impl Mind {
    /// Has the person imagine `intent`, or with `None` go back to their own round.
    pub fn ask(&self, intent: Option<Command>) {
        self.cue(intent.map(Command::as_str));
    }

    /// Shows the person a cue, by its label in a recording, or with `None` leaves them to their own round.
    /// They answer `switch` with one facial gesture, after a moment to react, and keep up an activity until the next cue.
    pub fn cue(&self, label: Option<&str>) {
        let (mut thought, now) = (lock(&self.0), clock::now());
        thought.cued = label.map(Imagery::of);
        thought.activity = label.and_then(Activity::labelled).map(|activity| (activity, now));
        if label == Some(SWITCH) {
            thought.gesture = now + CUED_GESTURE_S.start..now + CUED_GESTURE_S.end;
        }
    }

    /// Has the person make one facial gesture now, whatever they are imagining.
    pub fn gesture(&self, seconds: f64) {
        let now = clock::now();
        lock(&self.0).gesture = now..now + seconds;
    }

    pub fn is_gesturing(&self) -> bool {
        lock(&self.0).gesture.contains(&clock::now())
    }

    pub(super) fn expression(&self) -> Expression {
        let activity = lock(&self.0).activity.map(|(activity, cued)| (activity, clock::now() - cued));
        Expression { gesturing: self.is_gesturing(), activity }
    }

    /// The side that they are imagining; rest for any other task.
    pub fn intent(&self) -> Command {
        match self.imagery() {
            Imagery::Left => Command::Left,
            Imagery::Right => Command::Right,
            _ => Command::Rest,
        }
    }

    pub(super) fn imagery(&self) -> Imagery {
        let thought = lock(&self.0);
        thought.cued.unwrap_or(ROUND[thought.turn % ROUND.len()])
    }

    pub(super) fn pass_time(&self, since_start_s: f64) {
        lock(&self.0).turn = (since_start_s / TURN_S) as usize;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cue_outranks_the_round_and_a_gesture_goes_with_any_imagery() {
        let mind = Mind::default();
        let doing = || (mind.intent(), mind.is_gesturing());
        mind.pass_time(TURN_S);
        assert_eq!(doing(), (Command::Left, false));
        mind.cue(Some("right"));
        assert_eq!(doing(), (Command::Right, false));
        mind.gesture(60.0);
        assert_eq!(doing(), (Command::Right, true));
    }
}
