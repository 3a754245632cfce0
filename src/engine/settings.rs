//! What an operator can change about the engine without training again.

use super::Command;
use crate::error::{Result, fail};
use crate::model::pipeline::HOP;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The config's `[engine]` table.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Samples between decisions, at the model's rate: 64, 32, 16 or 8. A face model keeps its own, quicker pace.
    pub hop: usize,
    /// With no samples for this many milliseconds, the state is `no_signal`.
    pub signal_timeout_ms: u32,
    /// Steer even with a model that has not beaten chance on held-out data.
    pub allow_unproven: bool,
    /// For a model from another day: the person rests for this many seconds at the start (5 to 300), and
    /// the model adjusts to that signal. 0 leaves the model as it is. For `riemann`, `csp` and `rep-csp`.
    pub recentre_s: u32,
    /// The command for each class. Classes called left and right steer that way unless listed; all others rest.
    pub commands: BTreeMap<String, Command>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { hop: HOP, signal_timeout_ms: 300, allow_unproven: false, recentre_s: 0, commands: BTreeMap::new() }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<()> {
        if ![64, 32, 16, 8].contains(&self.hop) {
            fail!(Config, "A hop of {} samples is not possible; use 64, 32, 16 or 8.", self.hop);
        }
        if !(20..=5000).contains(&self.signal_timeout_ms) {
            fail!(Config, "signal_timeout_ms is {}; use 20 to 5000.", self.signal_timeout_ms);
        }
        if self.recentre_s != 0 && !(5..=300).contains(&self.recentre_s) {
            fail!(Config, "Recentring on {} s of rest is not possible; use 5 to 300, or 0 for none.", self.recentre_s);
        }
        Ok(())
    }

    /// The command for each of a model's classes.
    pub(crate) fn commands_for(&self, classes: &[String]) -> Result<Vec<Command>> {
        if let Some(unknown) = self.commands.keys().find(|class| !classes.contains(class)) {
            fail!(
                Config,
                "A command is set for the class \"{unknown}\", but the model's classes are {}; use one of those.",
                classes.join(", ")
            );
        }
        let by_name = |class: &str| {
            [Command::Left, Command::Right].into_iter().find(|side| class.eq_ignore_ascii_case(side.as_str()))
        };
        Ok(classes
            .iter()
            .map(|class| self.commands.get(class).copied().or(by_name(class)).unwrap_or(Command::Rest))
            .collect())
    }
}
