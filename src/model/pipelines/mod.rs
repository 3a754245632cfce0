//! The list of pipelines. A new one is a file here and a line in [`ALL`].

mod covariance;
mod eigenface;
pub mod face;
mod feature_bank;
mod iqsa;
#[cfg(test)]
mod paper_tests;
mod samples;

use super::pipeline::{Pipeline, Shape};
use super::recipe::Recipe;
use crate::error::{Result, fail, nearest};
use serde_json::Value;

pub const DEFAULT: &str = "riemann";

pub const ALL: &[Entry] = &[
    covariance::riemann::RIEMANN,
    covariance::csp::CSP,
    covariance::csp::REP_CSP,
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
    fail!(
        Config,
        "There is no pipeline called \"{name}\"{hint}; use one of {}.",
        names().collect::<Vec<_>>().join(", ")
    )
}
