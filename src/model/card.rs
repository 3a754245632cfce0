//! A model's card: what it was trained on, and how it did on data held out from training.

use super::control::Control;
use super::grade::Grade;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a model was trained on, and how it did on data held out from training.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Card {
    pub seed: u64,
    #[serde(default)]
    pub control: Control,
    /// Worked out from the figures whenever a model is opened.
    #[serde(default)]
    pub grade: Grade,
    /// Whether the held-out figures justify steering with it.
    pub proven: bool,
    /// What was and was not shown, in plain sentences.
    pub verdict: String,
    /// Reasons to doubt the figures, in plain sentences.
    pub warnings: Vec<String>,
    /// Whether any of the recordings came from the simulator.
    pub simulated: bool,
    /// The trainer's own words, such as credit for the data.
    pub note: Option<String>,
    pub recordings: Vec<Origin>,
    /// How data was held out, as a phrase.
    pub split: String,
    /// The false commands per minute of rest that the thresholds were set for.
    pub false_budget: f64,
    pub figures: Figures,
}

/// One recording that was used.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Origin {
    /// The file's name, without its folder.
    pub name: String,
    /// Of the samples that were read.
    pub samples_sha256: String,
    pub seconds: f64,
    pub trials: usize,
}

/// Results on held-out data. Shares run from 0 to 1.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Figures {
    /// All classes against each other.
    pub overall: Contrast,
    /// Rest against the other classes together, if there is a class called rest.
    pub task_rest: Option<Contrast>,
    /// Within left and right trials, if there are classes of those names.
    pub left_right: Option<Contrast>,
    /// Cohen's kappa.
    pub kappa: f64,
    pub classes: Vec<ClassFigures>,
    /// Windows counted by true class (rows) and decoded class (columns).
    pub confusion: Vec<Vec<usize>>,
    pub commands: CommandFigures,
    /// The share of windows in trials that were not scored because the signal was poor.
    pub poor_signal: f64,
    /// The share of scored windows on which the model would not steer because they were unlike its training data.
    pub unfamiliar: f64,
}

/// How well some classes were told apart.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contrast {
    /// The mean over the classes of the share of their windows that were decoded rightly.
    pub balanced_accuracy: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// What guessing would score.
    pub chance: f64,
    /// How often labels shuffled by trial score as well.
    pub p_value: f64,
    /// Whether it beat chance.
    pub shown: bool,
}

/// How one class fared.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ClassFigures {
    pub name: String,
    /// Trials with at least one scored window.
    pub trials: usize,
    pub sensitivity: f64,
    pub specificity: f64,
}

/// What a controller would have received, were the model allowed to steer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CommandFigures {
    /// Trials of every class but rest.
    pub trials: usize,
    /// The share of them whose first new command was the right one.
    pub hit: f64,
    /// The share whose first new command was another.
    pub wrong: f64,
    /// The median seconds from cue to hit.
    pub delay_s: Option<f64>,
    pub rest_minutes: f64,
    /// New commands per minute of rest.
    pub false_per_min: Option<f64>,
}

impl CommandFigures {
    pub fn grade(&self, proven: bool, false_budget: f64) -> Grade {
        Grade::of(proven, self.hit, self.wrong, self.false_per_min, false_budget)
    }
}
