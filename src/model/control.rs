//! The ways in which a person can work a model.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The class that presses a switch. A switch model's classes are this and rest.
pub const SWITCH: &str = "switch";

/// How a person works a model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Control {
    /// Each imagined task gives its own command.
    #[default]
    Steer,
    /// Any imagined task presses a switch.
    Switch,
    /// A facial gesture presses a switch. This reads muscles and skin, not the brain.
    Face,
}

impl Control {
    pub fn is_switch(self) -> bool {
        self != Self::Steer
    }

    /// The way of choosing that a new model is graded with.
    pub fn way_to_choose(self) -> Option<Choose> {
        match self {
            Self::Steer => None,
            Self::Switch => Some(Choose::Weigh),
            Self::Face => Some(Choose::Confirm),
        }
    }
}

/// How a switch chooses a move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Choose {
    /// One press falls in the offer.
    Press,
    /// A press picks the offer, and a second answers "Sure?".
    Confirm,
    /// The imagery during several offers is compared, until one option is probable enough.
    Weigh,
}
