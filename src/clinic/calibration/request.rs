//! From what was asked for to the trials that will be given.

use super::feedback::check_sensitivity;
use crate::clinic::models::shelf::ModelInfo;
use crate::error::{Result, fail};
use crate::model::control::Control;
use crate::people::tasks::Tasks;
use crate::pilot::weigh::{BLANK_S, OFFER_S};
use crate::schedule::{Cue, Plan, Preset, Step};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Also fills the first window of the new file.
pub const READY: Step = Step { cue: Cue::Ready, seconds: 3.0, activity: None };
/// Training needs this many trials of each class.
pub const TRAINABLE_TRIALS: usize = 5;
/// Half a second to react, a window of two, and a hop.
const TRAINABLE_S: f64 = 3.0;
const CHECK_S: f64 = 90.0;
const CHECK_TRIALS: usize = 2;
const FEEDBACK_TRIALS: usize = 5;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Trials to train on.
    #[default]
    Calibration,
    /// About 90 s of trials, on which the person's model is tested and then trained again.
    Check,
    /// Trials with a bar that follows the model. Nothing moves.
    Feedback,
}

impl Kind {
    /// As in a recording's name.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Calibration => "calibration",
            Self::Check => "check",
            Self::Feedback => "feedback",
        }
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CalibrationRequest {
    /// With a kind, or for a person, timing that the console could not train on is refused.
    pub kind: Option<Kind>,
    preset: Preset,
    /// Trials of each task.
    #[schemars(range(min = 1, max = 200))]
    trials: Option<usize>,
    /// Seconds of imagery.
    #[schemars(range(min = 1, max = 30))]
    task_s: Option<f64>,
    /// The shortest time between trials, in seconds.
    #[schemars(range(min = 1, max = 30))]
    rest_s: Option<f64>,
    /// Goes into the file's name, to tell people and days apart.
    pub label: String,
    /// By default the person's, or else the left and the right hand.
    tasks: Option<Tasks>,
    /// For feedback. 1 is the model's own threshold, and more is easier.
    #[schemars(range(min = 0.5, max = 2))]
    sensitivity: Option<f64>,
}

/// A run of trials, ready to be given.
pub struct Programme {
    pub kind: Kind,
    pub tasks: Tasks,
    pub plan: Plan,
    pub sensitivity: f64,
    pub trials: Vec<Vec<Step>>,
}

#[derive(Serialize, JsonSchema)]
pub struct Estimate {
    /// Without pauses. The times between trials vary, so a run differs from this by a few seconds.
    seconds: f64,
    /// Trials in all.
    cues: usize,
    /// Trials of each task.
    trials: usize,
    task_s: f64,
    rest_s: f64,
}

impl CalibrationRequest {
    /// `own` are the person's tasks, if there is a person.
    pub fn programme(&self, own: Option<Tasks>, model: Option<&ModelInfo>, seed: u64) -> Result<Programme> {
        let &Self { preset, trials, task_s, rest_s, .. } = self;
        let (kind, must_train) = (self.kind.unwrap_or_default(), self.kind.is_some() || own.is_some());
        let tasks = self.tasks.clone().map(Tasks::checked).transpose()?.or(own).unwrap_or_default();
        let mut plan =
            Plan { preset, trials, task_s, rest_s, tasks: tasks.cues(), cued_rest: true, activities_beside: None };
        match kind {
            Kind::Calibration => plan.activities_beside = tasks.gesture(),
            _ if preset != Preset::Standard => {
                fail!(Config, "Only a calibration has presets; choose the standard timing.")
            }
            Kind::Check => {
                (plan.task_s, plan.rest_s) = (task_s.or(Some(OFFER_S)), rest_s.or(Some(BLANK_S)));
                let round_s = seconds(&Plan { trials: Some(100), ..plan.clone() }.trials(0)?) / 100.0;
                plan.trials =
                    trials.or(Some((((CHECK_S - READY.seconds) / round_s).round() as usize).max(CHECK_TRIALS)));
            }
            Kind::Feedback => {
                let Some(model) = model else {
                    fail!(Output, "Feedback needs a model. Calibrate and train one first.")
                };
                plan.trials = trials.or(Some(FEEDBACK_TRIALS));
                plan.tasks.retain(|&cue| class_of(cue, model).is_some());
                if plan.tasks.is_empty() {
                    fail!(Output, "The model in use has learnt none of these tasks; choose another, or train one.");
                }
            }
        }
        let trials = plan.trials(seed)?;
        if must_train {
            require_trainable(kind, &plan)?;
        }
        let sensitivity = check_sensitivity(self.sensitivity.unwrap_or(1.0))?;
        Ok(Programme { kind, tasks, plan, sensitivity, trials })
    }
}

impl Programme {
    pub fn estimate(&self) -> Estimate {
        let (trials, task_s, rest_s) = self.plan.timing();
        Estimate {
            seconds: (READY.seconds + seconds(&self.trials)).round(),
            cues: self.trials.len(),
            trials,
            task_s,
            rest_s,
        }
    }
}

/// The model's class that a task's cue asks for.
pub fn class_of(cue: Cue, model: &ModelInfo) -> Option<usize> {
    let class = match (model.control, cue) {
        (Control::Steer, Cue::Left | Cue::Right) => cue.label(),
        (Control::Switch, Cue::Left | Cue::Right) | (Control::Face, Cue::Switch) => Cue::Switch.label(),
        _ => return None,
    };
    model.classes.iter().position(|known| known == class)
}

fn seconds(trials: &[Vec<Step>]) -> f64 {
    trials.iter().flatten().map(|step| step.seconds).sum()
}

fn require_trainable(kind: Kind, plan: &Plan) -> Result<()> {
    let (trials, task_s, rest_s) = plan.timing();
    if task_s < TRAINABLE_S {
        fail!(Config, "{task_s} s of imagery is too short to learn from; allow at least {TRAINABLE_S} s.");
    }
    if !plan.cues_rest() && rest_s < TRAINABLE_S {
        fail!(
            Config,
            "With this timing, {rest_s} s of rest is too short to learn from; allow at least {TRAINABLE_S} s."
        );
    }
    let fewest = match kind {
        Kind::Calibration => TRAINABLE_TRIALS,
        Kind::Check => CHECK_TRIALS,
        Kind::Feedback => 1,
    };
    if trials < fewest {
        fail!(Config, "A {} needs at least {fewest} trials of each task, not {trials}; ask for more.", kind.as_str());
    }
    Ok(())
}
