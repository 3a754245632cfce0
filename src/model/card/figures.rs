//! How a model did on data held out from training.

use crate::model::control::Control;
use crate::model::pipeline::Role;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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
    /// With a usable signal.
    pub rest_minutes: f64,
    /// New commands per minute of rest.
    pub false_per_min: Option<f64>,
    /// Wolpaw's information transfer rate, at the pace of the trials.
    #[serde(default)]
    pub bits_per_min: Option<f64>,
    /// For an imagery switch: how far a task's score stands from a rest's, in their standard deviations.
    #[serde(default)]
    pub separation: Option<f64>,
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
