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
}
