//! What a switch's card says about the pilot: what weighing needs, and what reached the wheels in a rehearsal.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The pace at which a switch is graded, unless its card says another.
pub const USUAL_OFFER_S: f64 = 1.5;

/// How an offer's mean log odds fell on held-out trials, within recordings.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Weighing {
    /// Halfway between task and rest.
    pub centre: f64,
    /// The standard deviation among trials of one kind.
    pub noise: f64,
    /// From rest to task, in those deviations.
    pub separation: f64,
}

impl Weighing {
    pub fn is_valid(&self) -> bool {
        self.noise > 0.0
    }
}

/// How a rider who was spliced from trials chose.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Choosing {
    /// The share of wanted moves that were made.
    pub correct: f64,
    /// The share for which another was made.
    pub wrong: f64,
    /// Seconds a choice, those that were given up included.
    pub median_s: f64,
    /// Moves a minute when they want nothing and take no break.
    pub idle_per_min: f64,
}

impl Choosing {
    /// As part of a sentence.
    pub fn words(&self) -> String {
        let Self { correct, wrong, median_s, idle_per_min } = self;
        format!(
            "{:.0}% of choices were correct and {:.0}% wrong, in about {median_s:.0} s each, with {idle_per_min:.1} unwanted moves a minute of rest",
            100.0 * correct,
            100.0 * wrong
        )
    }
}

/// A rehearsal on held-out trials, with the person's settings or else the default ones.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Riding {
    #[serde(flatten)]
    pub choosing: Choosing,
    /// For weighing: how many more attempts, each with a rest, would rule out luck. Null if no likely number would.
    pub more_attempts: Option<usize>,
}
