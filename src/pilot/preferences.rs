//! The settings that belong to a rider. A clinician sets them in the page, so their limits are narrower than a config's.

use super::{Choice, Settings};
use crate::error::{Result, fail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// As under `[pilot]`. Times are in seconds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Preferences {
    /// From 0.8 to 5. A switch that was graded at a slower pace is fit only to practise with.
    pub offer_s: f64,
    /// From 0.5 to 4.
    forward_s: f64,
    /// From 0.3 to 2.
    turn_s: f64,
    /// From 0.3 to 2.
    back_s: f64,
    /// In the order in which they are offered, each once at most.
    options: Vec<Choice>,
}

impl Preferences {
    pub fn of(settings: &Settings) -> Self {
        let Settings { offer_s, forward_s, turn_s, back_s, options, .. } = settings.clone();
        Self { offer_s, forward_s, turn_s, back_s, options }
    }

    pub fn applied_to(self, settings: Settings) -> Settings {
        let Self { offer_s, forward_s, turn_s, back_s, options } = self;
        Settings { offer_s, forward_s, turn_s, back_s, options, ..settings }
    }

    pub fn check(&self) -> Result<()> {
        let limits = [
            ("An offer", self.offer_s, 0.8, 5.0),
            ("A move forward", self.forward_s, 0.5, 4.0),
            ("A turn", self.turn_s, 0.3, 2.0),
            ("A move back", self.back_s, 0.3, 2.0),
        ];
        for (what, seconds, least, most) in limits {
            if !(least..=most).contains(&seconds) {
                fail!(Config, "{what} of {seconds} seconds is outside the safe limits; use {least} to {most}.");
            }
        }
        if let Some(twice) = (1..self.options.len()).find(|&at| self.options[..at].contains(&self.options[at])) {
            fail!(Config, "The option {} is there twice; take one out.", self.options[twice].as_str());
        }
        if !self.options.iter().any(|option| option.is_move()) {
            fail!(Config, "The options hold no move; add forward, left, right or back.");
        }
        Ok(())
    }
}
