//! The config's `[pilot]` table.

use super::Choice;
use crate::error::{Result, fail};
use crate::model::card::grade::Grade;
use crate::model::card::riding::USUAL_OFFER_S;
use crate::model::control::Choose;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How decisions become motion. Times are in seconds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "PilotSettings")]
pub struct Settings {
    /// How a switch chooses. By default, the way that the model was graded with.
    pub choose: Option<Choose>,
    /// What a switch is offered, in this order.
    pub options: Vec<Choice>,
    /// Each option is on offer for this long plus the switch's delay. Weighed offers keep their own pace.
    pub offer_s: f64,
    /// How long a press takes to register. By default, what was measured when the model was trained.
    pub delay_s: Option<f64>,
    /// The length of a forward run.
    pub forward_s: f64,
    /// The length of a turn.
    pub turn_s: f64,
    /// The length of a move backwards.
    pub back_s: f64,
    /// The longest run for one press of the attendant's key.
    pub hold_s: f64,
    /// The rest that is needed before arming, and before a press counts again after a move.
    pub rest_s: f64,
    /// A poor or lost signal that lasts this long disarms.
    pub poor_signal_s: f64,
    /// With nothing chosen for this long, the pilot takes a break. By default three rounds of offers, or a minute.
    pub break_after_s: Option<f64>,
    /// Nothing moves unless an attendant holds the key.
    pub hold_to_move: bool,
    /// The lowest grade of model that may be armed.
    pub min_grade: Grade,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            choose: None,
            options: vec![Choice::Forward, Choice::Left, Choice::Right, Choice::Back, Choice::Break],
            offer_s: USUAL_OFFER_S,
            delay_s: None,
            forward_s: 2.0,
            turn_s: 1.0,
            back_s: 1.0,
            hold_s: 10.0,
            rest_s: 1.5,
            poor_signal_s: 15.0,
            break_after_s: None,
            hold_to_move: false,
            min_grade: Grade::FitToDrive,
        }
    }
}

impl Settings {
    pub fn validate(&self) -> Result<()> {
        let limits = [
            ("offer_s", self.offer_s, 0.3, 30.0),
            ("delay_s", self.delay_s.unwrap_or_default(), 0.0, 10.0),
            ("forward_s", self.forward_s, 0.1, 30.0),
            ("turn_s", self.turn_s, 0.1, 10.0),
            ("back_s", self.back_s, 0.1, 10.0),
            ("hold_s", self.hold_s, 0.1, 60.0),
            ("rest_s", self.rest_s, 0.5, 10.0),
            ("poor_signal_s", self.poor_signal_s, 0.0, 30.0),
            ("break_after_s", self.break_after_s.unwrap_or(60.0), 2.0, 600.0),
        ];
        for (key, value, least, most) in limits {
            if !(least..=most).contains(&value) {
                fail!(Config, "{key} under [pilot] is {value}; use {least} to {most} seconds.");
            }
        }
        if !self.options.iter().any(|option| option.is_move()) {
            fail!(Config, "The options under [pilot] hold no move; list some of forward, left, right and back.");
        }
        Ok(())
    }

    /// What is offered. Weighing has no order in which a repeat could matter, and needs two offers to compare.
    pub fn offers(&self, choose: Choose) -> Vec<Choice> {
        if choose != Choose::Weigh {
            return self.options.clone();
        }
        let is_first = |&(place, option): &(usize, &Choice)| !self.options[..place].contains(option);
        let mut offers: Vec<Choice> = self.options.iter().enumerate().filter(is_first).map(|(_, &one)| one).collect();
        offers.extend((offers.len() < 2).then_some(Choice::Break));
        offers
    }

    /// How long the move lasts, unless something ends it sooner.
    pub(super) fn length_of(&self, choice: Choice) -> f64 {
        match choice {
            Choice::Forward => self.forward_s,
            Choice::Left | Choice::Right => self.turn_s,
            Choice::Back => self.back_s,
            Choice::Break | Choice::Help => 0.0,
        }
    }
}
