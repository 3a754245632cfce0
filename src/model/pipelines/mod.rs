//! The list of pipelines. A new one is a file here and a line in [`ALL`].

pub mod covariance;
mod eigenface;
pub mod face;
mod feature_bank;
mod iqsa;
#[cfg(test)]
mod paper_tests;
mod samples;
mod xdawn;

use super::pipeline::{FrontEnd, Pipeline, Shape};
use super::recipe::Recipe;
use crate::classify::Kind;
use crate::error::{Result, fail, nearest};
use crate::features::trace::Trace;
use serde_json::Value;

pub const DEFAULT: &str = "riemann";

pub const ALL: &[Entry] = &[
    covariance::riemann::RIEMANN,
    covariance::csp::CSP,
    covariance::csp::REP_CSP,
    xdawn::ENTRY,
    iqsa::ENTRY,
    eigenface::qr_efa::ENTRY,
    eigenface::efa::ENTRY,
    feature_bank::ENTRY,
    face::ENTRY,
];

pub struct Entry {
    pub name: &'static str,
    /// The options of [`Recipe`] that it reads besides `--window`, as the command line spells them.
    pub options: &'static [&'static str],
    /// For training. The shape has every chosen channel, and a 2 s window unless the recipe says otherwise.
    pub configure: fn(&Recipe, Shape) -> Result<Box<dyn Pipeline>>,
    /// From the settings in a model file, which it must check.
    pub restore: fn(Value) -> Result<Box<dyn Pipeline>>,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|entry| entry.name)
}

pub fn find(name: &str) -> Result<&'static Entry> {
    if let Some(entry) = ALL.iter().find(|entry| entry.name == name) {
        return Ok(entry);
    }
    let hint = nearest(name, names()).map(|near| format!(" (did you mean {near}?)")).unwrap_or_default();
    let all = names().collect::<Vec<_>>().join(", ");
    fail!(Config, "There is no pipeline called \"{name}\"{hint}; use one of {all}.")
}

impl Recipe {
    fn classifier_or(&self, default: Kind) -> Result<Kind> {
        self.classifier.as_deref().map_or(Ok(default), Kind::named)
    }

    /// The pipeline for a signal with these canonical `channels`, of which it may use only some.
    pub fn build(&self, channels: &[String], rate: f64) -> Result<Box<dyn Pipeline>> {
        let entry = find(&self.pipeline)?;
        let given = [
            ("--as-published", self.as_published),
            ("--classifier", self.classifier.is_some()),
            ("--quaternion", self.quaternion.is_some()),
            ("--dt", self.dt.is_some()),
            ("--trees", self.trees.is_some()),
            ("--no-whitening", self.no_whitening),
            ("--no-pool", self.no_pool),
        ];
        if let Some((option, _)) = given.iter().find(|(option, given)| *given && !entry.options.contains(option)) {
            let name = entry.name;
            fail!(Config, "The {name} pipeline has no use for {option}; leave it out or choose another pipeline.");
        }
        let offered = Shape { channels: channels.to_vec(), rate, window: self.window.unwrap_or(2 * rate as usize) };
        offered.validate()?;
        (entry.configure)(self, offered)
    }
}

/// Observes the filtered samples.
impl FrontEnd for Trace {
    fn reset(&mut self) {
        Trace::reset(self);
    }

    fn push(&mut self, hop: &[f64]) {
        Trace::push(self, hop);
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        self.samples().clone_into(observation);
    }
}
