//! The pace of the questions. A press arrives some time after the person begins it, so each question stands for
//! that much longer, and a blank keeps a late press away from the next:
//!
//! ```text
//! shown            |   back   | blank |    break    |    longer blank    |  forward  |
//! a press answers  | - | back |   -   | - |            break             | - | forward
//! ```

use super::weigh;
use crate::model::control::Choose;
use crate::pilot::{Controls, Mode, Settings};

/// For a decision's hop, and a slow press.
const SLACK_S: f64 = 0.25;
/// Deliberate gestures keep the switch closed for 0.5 to 1.7 s. Laughing and chewing last longer.
const LONGEST_GESTURE_S: f64 = 2.5;
/// With nothing chosen, a break comes after this many rounds of offers.
pub const IDLE_ROUNDS: usize = 3;
/// Steering has no rounds.
const STEERING_IDLE_S: f64 = 60.0;
/// A round of weighing has no fixed length, and with a weak signal may hardly end.
const WEIGHING_IDLE_S: f64 = 300.0;

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub shown_s: f64,
    /// How long a press can still be on its way.
    pub blank_s: f64,
    /// An answer that comes sooner than this after its question was begun before it.
    pub too_soon_s: f64,
    pub longest_press_s: f64,
    /// The rest before anything is asked.
    pub quiet_s: f64,
    /// The time with nothing chosen before a break.
    pub idle_s: f64,
}

impl Pace {
    pub fn new(settings: &Settings, controls: &Controls) -> Self {
        let steers_alone = controls.mode == Mode::Steer;
        let delay_s = settings.delay_s.filter(|_| !steers_alone).unwrap_or(controls.delay_s);
        let (shown_s, blank_s) = match controls.weighs() {
            true => (weigh::OFFER_S, weigh::BLANK_S),
            false => (settings.offer_s + delay_s, SLACK_S + if steers_alone { 0.0 } else { delay_s }),
        };
        // A second press must follow the first sooner than the first may follow any other, so no steady rhythm
        // can give both.
        let confirms = controls.choose == Choose::Confirm;
        let idle_s = match controls.mode {
            Mode::Scan if controls.weighs() => WEIGHING_IDLE_S,
            Mode::Scan => (IDLE_ROUNDS * settings.options.len()) as f64 * (shown_s + blank_s),
            Mode::Steer | Mode::SteerAndSwitch => 0.0,
        };
        Self {
            shown_s,
            blank_s,
            too_soon_s: delay_s / 2.0,
            longest_press_s: LONGEST_GESTURE_S + if controls.by_face { 0.0 } else { 2.0 * delay_s },
            quiet_s: settings.rest_s.max(if confirms { shown_s } else { blank_s }),
            idle_s: settings.break_after_s.unwrap_or(idle_s.max(STEERING_IDLE_S)),
        }
    }
}
