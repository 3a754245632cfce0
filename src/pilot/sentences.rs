//! What the pilot tells people.

use super::Mode;
use super::intent::Act;
use crate::engine::State;
use crate::model::card::grade::Grade;

pub const NEVER_ARMED: &str = "Nobody has armed it since intentd started.";
pub const ARMING: &str = "It arms after a moment of rest.";
pub const NO_REST: &str = "There was no moment of rest. Ask the person to relax, and arm again.";
pub const HELD_UP: &str = "intentd was held up. Check the computer's load, and arm again.";
pub const NEW_MODEL: &str = "The model was changed.";
pub const NO_MODEL: &str = "There is no model yet. Calibrate and train one.";
pub const NEW_SETTINGS: &str = "The settings for driving were changed.";
pub const CANNOT_WEIGH: &str =
    "Weighing needs an imagery switch that was trained for it. Train this one again, or choose in another way.";
pub const PRESS_IS_STORED: &str = "This switch is from an earlier release, so one press starts a move, and a smile or a stray thought can too. Train it again, and it will confirm or weigh each move.";
pub const PRESS_IS_SET: &str = "The config has one press start a move, so a smile or a stray thought can too. Leave choose out of [pilot] to confirm or weigh each move.";

pub const AWAITING_SIGNAL: &str = "Waiting for a good signal.";
pub const AWAITING_SCREEN: &str = "The rider's screen is not keeping up, so nothing is offered.";
pub const AWAITING_REST: &str = "Rest for a moment.";
pub const HELP_CALLED: &str = "Help has been called.";
pub const LET_GO: &str = "Let go.";
pub const KEY_NOT_HELD: &str = "Nothing moved, because the attendant's key was not held.";

pub const BREAK_CHOSEN: &str = "On a break, as chosen. Answer the cues to go on.";
pub const IDLE: &str = "On a break, since nothing was chosen for a while. Answer the cues to go on.";
pub const BRIEFLY_HELD_UP: &str = "On a break, since intentd was held up for a moment. Answer the cues to go on.";

// These only go into the recording.
pub const ARMED: &str = "Someone armed it, and the rider was at rest.";
pub const ON_TIME: &str = "It came on time.";
pub const OUT_OF_TURN: &str = "It answered no question on time, and counts for nothing.";
pub const TOO_LONG: &str = "The press lasted too long, and counts for nothing.";
pub const CUES_ANSWERED: &str = "Every cue was answered on time.";
pub const PRESSED: &str = "A press chose it.";
pub const CONFIRMED: &str = "A press picked it, and another confirmed it.";
pub const STEERED: &str = "The rider steered.";
pub const KEY_DOWN: &str = "The attendant pressed the key.";
pub const KEY_UP: &str = "The attendant's key came up.";
pub const RAN_ITS_LENGTH: &str = "It ran its length.";

pub fn scored(log_odds: f64) -> String {
    format!("The imagery's log odds were {log_odds:.2}.")
}

pub fn weighed(probability: f64) -> String {
    format!("Weighing made it {:.0}% probable.", 100.0 * probability)
}

pub fn stopped_by(act: Act) -> &'static str {
    match act {
        Act::Press => "The rider pressed.",
        Act::Turn(_) => STEERED,
        Act::Grimace => "The rider's face moved.",
    }
}

/// Here and below, `None` is a decision that has run out.
pub fn stumbled_on(state: Option<State>) -> &'static str {
    match state {
        Some(State::PoorSignal) => "On a break, since the signal was poor. Answer the cues to go on.",
        _ => "On a break, since the signal was lost for a moment. Answer the cues to go on.",
    }
}

pub fn lasting(state: Option<State>) -> &'static str {
    match state {
        Some(State::PoorSignal) => "The signal stayed poor. Check the headset, and arm again.",
        _ => "The signal was lost. Arm again once it is back.",
    }
}

pub fn disarmed_by(state: Option<State>) -> &'static str {
    match state {
        Some(State::Stopped) => "The session has ended.",
        Some(State::Unproven) => "The model has not been proven to work.",
        Some(_) => "The session was stopped or paused.",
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
        Mode::SteerAndSwitch => ("The weaker of the two models", "Use the better one alone, or record more"),
        _ => ("The model", "Its card says what is missing. Record that"),
    };
    format!(
        "{subject} is graded \"{}\", and arming needs \"{}\". {advice} and train again.",
        words(grade),
        words(needed)
    )
}
