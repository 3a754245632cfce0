//! What a model is good for, in one word.

use super::control::Control;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a model is good for, by its figures on held-out trials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Grade {
    /// It did not beat chance, or too few attempts worked to learn from.
    #[default]
    NotYet,
    /// It follows the person, but not reliably enough to move them.
    FitToPractise,
    /// At least 70% hits, at most 10% wrong, and false commands within budget: at most 1 a minute, or 0.5 for a switch.
    FitToDrive,
}

pub const DRIVING_HIT: f64 = 0.7;
pub const DRIVING_WRONG: f64 = 0.1;
const PRACTISING_HIT: f64 = 0.2;
/// Shares such as 28 / 40 must not miss a limit by rounding.
const ROUNDING: f64 = 1e-9;

/// The most false commands a minute that are fit to drive. A lavish budget buys hits, and must not buy the grade
/// as well. A false turn is made on the spot, but a false press can drive into a wall.
pub fn false_limit(control: Control, false_budget: f64) -> f64 {
    false_budget.min(if control.is_switch() { 0.5 } else { 1.0 })
}

impl Grade {
    /// `false_per_min` is `None` if no rest was recorded.
    pub fn of(proven: bool, hit: f64, wrong: f64, false_per_min: Option<f64>, false_limit: f64) -> Self {
        let quiet = false_per_min.is_some_and(|rate| rate <= false_limit + ROUNDING);
        let hit = hit + ROUNDING;
        if proven && quiet && hit >= DRIVING_HIT && wrong <= DRIVING_WRONG + ROUNDING {
            Self::FitToDrive
        } else if proven && hit >= PRACTISING_HIT && hit >= 2.0 * wrong {
            Self::FitToPractise
        } else {
            Self::NotYet
        }
    }

    /// As a clinician reads it.
    pub fn words(self) -> &'static str {
        match self {
            Self::NotYet => "Not yet",
            Self::FitToPractise => "Fit to practise",
            Self::FitToDrive => "Fit to drive",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Grade::*;
    use super::*;

    #[test]
    fn each_limit_bars_driving_by_itself() {
        assert_eq!(Grade::of(true, 28.0 / 40.0, 4.0 / 40.0, Some(1.0), 1.0), FitToDrive);
        assert_eq!(Grade::of(true, 0.69, 0.0, Some(0.0), 1.0), FitToPractise);
        assert_eq!(Grade::of(true, 0.8, 0.11, Some(0.0), 1.0), FitToPractise);
        assert_eq!(Grade::of(true, 1.0, 0.0, Some(0.6), 0.5), FitToPractise);
        assert_eq!([Control::Steer, Control::Switch].map(|control| false_limit(control, 8.0)), [1.0, 0.5]);
        assert_eq!(Grade::of(true, 1.0, 0.0, None, 1.0), FitToPractise);
        assert_eq!(Grade::of(false, 1.0, 0.0, Some(0.0), 1.0), NotYet);
    }

    #[test]
    fn beating_chance_without_useful_commands_is_not_yet() {
        assert_eq!(Grade::of(true, 0.0, 0.0, Some(0.0), 1.0), NotYet);
        assert_eq!(Grade::of(true, 0.4, 0.35, Some(0.0), 1.0), NotYet);
    }
}
