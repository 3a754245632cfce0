//! What a console shows of a run of cued trials.

use super::feedback::FeedbackStatus;
use super::request::{Kind, Programme, TRAINABLE_TRIALS};
use crate::model::activity::Activity;
use crate::people::results::Cued;
use crate::people::tasks::Tasks;
use crate::schedule::Cue;
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    Running,
    Paused,
    Finished,
    Aborted,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct CalibrationStatus {
    pub kind: Kind,
    pub phase: Phase,
    /// What to show now; null unless running.
    pub cue: Option<Cue>,
    /// What the person is to do during this `rest`, which a face switch must learn to ignore.
    pub activity: Option<Activity>,
    /// The words that go with the cue.
    pub words: Option<String>,
    /// How long the cue lasts.
    pub seconds: Option<f64>,
    /// Whether rest is a trial like any other, to be shown with the same tone and as large a picture.
    cued_rest: bool,
    tasks: Tasks,
    /// Counts cues, so that each can be given its tone once.
    pub step: u64,
    pub trials_done: usize,
    trials: usize,
    /// Trials that were interrupted by poor signal, to be given again.
    pub repeated: usize,
    /// Why it paused by itself.
    pub reason: Option<String>,
    /// The file that holds it.
    pub recording: Option<String>,
    /// Null but in feedback trials.
    pub feedback: Option<FeedbackStatus>,
    /// Null until it has ended.
    pub outcome: Option<Conclusion>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Conclusion {
    /// Whether it is saved, and holds enough for what it was meant for.
    pub usable: bool,
    text: String,
}

impl CalibrationStatus {
    pub fn new(programme: &Programme) -> Self {
        let feedback = FeedbackStatus { sensitivity: programme.sensitivity, ..FeedbackStatus::default() };
        Self {
            kind: programme.kind,
            phase: Phase::Running,
            cue: None,
            activity: None,
            words: None,
            seconds: None,
            cued_rest: programme.plan.cues_rest(),
            tasks: programme.tasks.clone(),
            step: 0,
            trials_done: 0,
            trials: programme.trials.len(),
            repeated: 0,
            reason: None,
            recording: None,
            feedback: (programme.kind == Kind::Feedback).then_some(feedback),
            outcome: None,
        }
    }

    pub fn cued(&self) -> Cued {
        let (recording, tasks) = (self.recording.clone().unwrap_or_default(), self.tasks.clone());
        Cued { recording, tasks, trials_done: self.trials_done, trials: self.trials }
    }

    /// `fewest` is how often the rarest class was given whole, and `unsaved` what the disk has against it.
    pub fn conclude(&self, fewest: usize, unsaved: Option<String>) -> Conclusion {
        let (Self { trials_done, trials, repeated, .. }, whole) = (self, self.trials_done == self.trials);
        let mut text = match whole {
            true => format!("All {trials} trials are done."),
            false => format!("It ended early, after {trials_done} of {trials} trials."),
        };
        if *repeated > 0 {
            let times = if *repeated == 1 { "once".into() } else { format!("{repeated} times") };
            text += &format!(" Poor signal interrupted it {times}.");
        }
        let (enough, advice) = match self.kind {
            Kind::Calibration if fewest >= TRAINABLE_TRIALS => (true, "There is enough to train on.".into()),
            Kind::Calibration => (
                false,
                format!(
                    "That is too few to train on by itself: each task needs {TRAINABLE_TRIALS} trials, and one has {fewest}. Calibrate again."
                ),
            ),
            Kind::Check if whole => (true, "The model is tested on them next.".into()),
            Kind::Check => (false, "Today's check needs all of them, so start it again.".into()),
            Kind::Feedback => {
                let score = self.feedback.as_ref().map(|feedback| feedback.score).unwrap_or_default();
                (score.attempts > 0, format!("{}.", score.words()))
            }
        };
        let (usable, ending) =
            unsaved.map_or((enough, format!("The recording is saved. {advice}")), |why| (false, why));
        Conclusion { usable, text: format!("{text} {ending}") }
    }
}
