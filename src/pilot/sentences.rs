//! What the pilot tells people.

use super::Mode;
use crate::engine::State;
use crate::model::grade::Grade;

pub const NEVER_ARMED: &str = "Nobody has armed it since intentd started.";
pub const ARMING: &str = "It arms after a moment of rest.";
pub const NO_REST: &str = "There was no moment of rest. Ask the person to relax, and arm again.";
pub const HELD_UP: &str = "intentd was held up. Check the computer's load, and arm again.";
pub const NEW_MODEL: &str = "The model was changed.";
pub const NO_MODEL: &str = "There is no model yet. Calibrate and train one.";
pub const LASTING_POOR_SIGNAL: &str = "The signal stayed poor. Check the headset, and arm again.";
pub const AWAITING_SIGNAL: &str = "Waiting for a good signal.";
pub const AWAITING_REST: &str = "Rest for a moment.";
pub const ON_BREAK: &str = "On a break. Press twice to go on.";

/// `None` is a decision that has run out.
pub fn disarmed_by(state: Option<State>) -> &'static str {
    match state {
        Some(State::Stopped) => "The session has ended.",
        Some(State::Paused) => "The session was stopped or paused.",
        Some(State::Unproven) => "The model has not been proven to work.",
        Some(_) => "The signal was lost. Arm again once it is back.",
        None => "Decisions stopped arriving. Check the headset and the computer's load, and arm again.",
    }
}

/// Why arming is refused in this state.
pub fn not_ready(state: Option<State>) -> Option<&'static str> {
    match state {
        Some(State::Active | State::WarmingUp) => None,
        Some(State::Stopped | State::Paused) => Some("The session is stopped or paused. Resume it first."),
        Some(State::PoorSignal) => Some("The signal is poor. Check the headset first."),
        Some(State::Unproven) => Some("The model has not been proven to work. Record more and train again."),
        Some(State::NoSignal) | None => Some("There is no signal. Check that the headset is on and in range."),
    }
}

pub fn low_grade(grade: Grade, needed: Grade, mode: Mode) -> String {
    let words = |grade: Grade| grade.words().to_lowercase();
    let (subject, advice) = match mode {
        Mode::SteerAndSwitch => ("The weaker of the two models", "Use the better one alone, or practise"),
        _ => ("The model", "Practise"),
    };
    format!(
        "{subject} is graded \"{}\", and arming needs \"{}\". {advice} and train again.",
        words(grade),
        words(needed)
    )
}
