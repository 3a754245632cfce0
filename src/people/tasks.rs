//! What a person imagines or does on each cue.

use super::name;
use crate::error::{Result, fail};
use crate::model::activity::Activity;
use crate::model::control::Control;
use crate::schedule::Cue;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum TaskKind {
    LeftHand,
    RightHand,
    BothHands,
    Feet,
    Arithmetic,
    Words,
    Own,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Task {
    kind: TaskKind,
    /// Shown in place of the usual words. The kind `own` needs it.
    wording: Option<String>,
}

impl Task {
    fn words(&self) -> &str {
        self.wording.as_deref().unwrap_or(match self.kind {
            TaskKind::LeftHand => "Left hand",
            TaskKind::RightHand => "Right hand",
            TaskKind::BothHands => "Both hands",
            TaskKind::Feet => "Both feet",
            TaskKind::Arithmetic => "Count back in sevens",
            TaskKind::Words => "Think of words",
            TaskKind::Own => "",
        })
    }

    /// Rewording a known kind leaves it the same task.
    fn is_same(&self, other: &Self) -> bool {
        self.kind == other.kind && (self.kind != TaskKind::Own || name::key(self.words()) == name::key(other.words()))
    }

    fn checked(self) -> Result<Self> {
        let wording = self.wording.filter(|text| !text.trim().is_empty()).map(|text| name::tidy(&text)).transpose()?;
        if self.kind == TaskKind::Own && wording.is_none() {
            fail!(Config, "A task of your own needs its wording; type what the person should imagine.");
        }
        Ok(Self { wording, ..self })
    }
}

/// A gesture for the face switch, which reads muscles and skin, not the brain.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FaceGesture {
    Eyebrows,
    Smile,
    Bite,
}

/// At least one of the three. With a single imagined task there is no steering, but there is the imagery switch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tasks {
    /// The task that steers left. Its cues are recorded as `left`.
    left: Option<Task>,
    /// The task that steers right. Its cues are recorded as `right`.
    right: Option<Task>,
    /// Its cues are recorded as `switch`.
    face: Option<FaceGesture>,
}

impl Default for Tasks {
    fn default() -> Self {
        let task = |kind| Some(Task { kind, wording: None });
        Self { left: task(TaskKind::LeftHand), right: task(TaskKind::RightHand), face: None }
    }
}

impl Tasks {
    pub fn checked(self) -> Result<Self> {
        let (left, right) = (self.left.map(Task::checked).transpose()?, self.right.map(Task::checked).transpose()?);
        match (&left, &right, self.face) {
            (None, None, None) => fail!(Config, "There is no task; choose something to imagine, or a face gesture."),
            (Some(left), Some(right), _) if left.is_same(right) => {
                fail!(Config, "Left and right have the same task, so nothing could tell them apart; change one.")
            }
            _ => Ok(Self { left, right, face: self.face }),
        }
    }

    pub fn require_gesture(&mut self) {
        self.face.get_or_insert(FaceGesture::Eyebrows);
    }

    pub fn gesture(&self) -> Option<Activity> {
        self.face.map(|gesture| match gesture {
            FaceGesture::Eyebrows => Activity::Eyebrows,
            FaceGesture::Smile => Activity::Smile,
            FaceGesture::Bite => Activity::Bite,
        })
    }

    pub fn cues(&self) -> Vec<Cue> {
        let all =
            [(self.left.is_some(), Cue::Left), (self.right.is_some(), Cue::Right), (self.face.is_some(), Cue::Switch)];
        all.into_iter().filter_map(|(has, cue)| has.then_some(cue)).collect()
    }

    /// Whether each imagined task is the hand of its own side, as for the people whose weights are pooled.
    pub fn are_hands(&self) -> bool {
        let is = |task: &Option<Task>, kind| task.as_ref().is_none_or(|task| task.kind == kind);
        is(&self.left, TaskKind::LeftHand) && is(&self.right, TaskKind::RightHand)
    }

    /// Whether what `control` would learn from trials of the `earlier` tasks still holds for these.
    pub fn still_mean(&self, earlier: &Self, control: Control) -> bool {
        let holds = |then: &Option<Task>, now: &Option<Task>| {
            then.as_ref().is_none_or(|then| now.as_ref().is_some_and(|now| now.is_same(then)))
        };
        match control {
            Control::Face => earlier.face.is_none() || earlier.face == self.face,
            Control::Steer | Control::Switch => holds(&earlier.left, &self.left) && holds(&earlier.right, &self.right),
        }
    }

    /// What to show for a cue.
    pub fn words(&self, cue: Cue) -> String {
        let words = match (cue, self.face) {
            (Cue::Left, _) => self.left.as_ref().map_or("", Task::words),
            (Cue::Right, _) => self.right.as_ref().map_or("", Task::words),
            (Cue::Switch, Some(FaceGesture::Smile)) => "Smile",
            (Cue::Switch, Some(FaceGesture::Bite)) => "Bite",
            (Cue::Switch, _) => "Raise your eyebrows",
            (Cue::Rest, _) => "Rest",
            (Cue::Break, _) => "Relax",
            (Cue::EyesClosed, _) => "Close your eyes until the next tone",
            (Cue::Ready | Cue::PrepareRest | Cue::PrepareLeft | Cue::PrepareRight, _) => "Get ready",
        };
        words.into()
    }
}
