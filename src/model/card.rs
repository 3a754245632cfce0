//! A model's card: what it was trained on, and how it did on data held out from training.

use super::activity::ActivityFigures;
use super::control::Control;
use super::grade::{Grade, false_limit};
use super::pipeline::Role;
use super::summary::Standing;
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
    /// How many attempts worked, and what to do next.
    #[serde(default)]
    pub summary: String,
    /// That, and what did and did not beat chance, in plain sentences.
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
    /// For a steering model: how the person would do with an imagery switch.
    #[serde(default)]
    pub as_switch: Option<AsSwitch>,
    /// Each recording that was tested on.
    #[serde(default)]
    pub runs: Vec<RunFigures>,
    /// For a face switch: the ordinary life that its calibration cued as rest.
    #[serde(default)]
    pub activities: Vec<ActivityFigures>,
}

impl Card {
    /// The verdict as it is worded today. That of format version 1 has only the statistics, in other words.
    pub fn full_verdict(&self) -> String {
        if self.verdict.starts_with(&self.summary) {
            return self.verdict.clone();
        }
        let words = [("was right", "was correct"), ("was not shown", "could be luck"), ("was shown", "held up")];
        let statistics = words.iter().fold(self.verdict.clone(), |text, (old, new)| text.replace(old, new));
        format!("{} {statistics}", self.summary)
    }

    /// Works out what a stored card may lack, and the grade by today's limits.
    pub(super) fn complete(&mut self) {
        let Self { control, proven, false_budget, .. } = *self;
        self.grade = self.figures.commands.grade(control, proven, false_budget);
        if self.summary.is_empty() {
            let standing =
                Standing { control, proven, figures: &self.figures, false_budget, as_switch: None, obstacle: None };
            self.summary = standing.summary();
        }
    }
}

/// The same held-out trials, with every task as one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct AsSwitch {
    pub proven: bool,
    pub grade: Grade,
    pub commands: CommandFigures,
}

/// Results on one held-out recording.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RunFigures {
    /// Its place in `recordings`.
    pub recording: usize,
    pub name: String,
    /// 0 for the newest sitting.
    pub sittings_ago: usize,
    /// Over the classes that it has; null if its signal was poor throughout.
    pub balanced_accuracy: Option<f64>,
    pub commands: CommandFigures,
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
    /// Within the tasks' trials, if there are several tasks and they are not left and right.
    #[serde(default)]
    pub between_tasks: Option<Contrast>,
    /// Whether `task_rest` was judged on rest that was cued like the tasks.
    #[serde(default)]
    pub cued_rest: bool,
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

impl Figures {
    /// What decides which way a command goes.
    pub fn direction(&self) -> Option<&Contrast> {
        self.left_right.as_ref().or(self.between_tasks.as_ref())
    }

    /// Whether they justify letting a new model act. Telling a task from rest says nothing about its direction.
    pub fn prove(&self, control: Control) -> bool {
        let tasks = self.classes.iter().filter(|class| Role::of(&class.name) != Role::Rest).count();
        let decisive = if control.is_switch() || tasks < 2 { self.task_rest.as_ref() } else { self.direction() };
        self.overall.shown && decisive.is_some_and(|contrast| contrast.shown)
    }
}

/// How well some classes were told apart.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contrast {
    /// The mean over the classes of the share of their windows that were decoded correctly.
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
    /// The share of them whose first new command was the correct one.
    pub hit: f64,
    /// The share whose first new command was another.
    pub wrong: f64,
    /// The median seconds from cue to hit.
    pub delay_s: Option<f64>,
    pub rest_minutes: f64,
    /// New commands per minute of rest.
    pub false_per_min: Option<f64>,
    /// Wolpaw's information transfer rate, at the pace of the trials.
    #[serde(default)]
    pub bits_per_min: Option<f64>,
}

impl CommandFigures {
    pub fn grade(&self, control: Control, proven: bool, false_budget: f64) -> Grade {
        Grade::of(proven, self.hit, self.wrong, self.false_per_min, false_limit(control, false_budget))
    }
}
