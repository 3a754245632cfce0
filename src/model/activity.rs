//! What a face does in ordinary life. A calibration cues these as rest, and the card says which press the switch.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Activity {
    Talking,
    Laughing,
    Chewing,
    Swallowing,
    Yawning,
    TurningHead,
    Eyebrows,
    Smile,
    Bite,
}

impl Activity {
    pub const ALL: [Self; 9] = [
        Self::Talking,
        Self::Laughing,
        Self::Chewing,
        Self::Swallowing,
        Self::Yawning,
        Self::TurningHead,
        Self::Eyebrows,
        Self::Smile,
        Self::Bite,
    ];

    /// The event that coincides with its trial's `rest` in a recording.
    pub fn label(self) -> &'static str {
        match self {
            Self::Talking => "activity_talking",
            Self::Laughing => "activity_laughing",
            Self::Chewing => "activity_chewing",
            Self::Swallowing => "activity_swallowing",
            Self::Yawning => "activity_yawning",
            Self::TurningHead => "activity_turning_head",
            Self::Eyebrows => "activity_eyebrows",
            Self::Smile => "activity_smile",
            Self::Bite => "activity_bite",
        }
    }

    pub fn labelled(label: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|activity| activity.label().eq_ignore_ascii_case(label.trim()))
    }

    /// What the cue's screen asks for.
    pub fn request(self) -> &'static str {
        match self {
            Self::Talking => "Talk: say the days of the week",
            Self::Laughing => "Laugh, or pretend to",
            Self::Chewing => "Chew, with an empty mouth",
            Self::Swallowing => "Swallow once or twice",
            Self::Yawning => "Yawn, or pretend to",
            Self::TurningHead => "Turn your head from side to side",
            Self::Eyebrows => "Raise your eyebrows a few times",
            Self::Smile => "Smile a few times",
            Self::Bite => "Bite gently a few times",
        }
    }

    /// As the subject of a sentence.
    pub fn words(self) -> &'static str {
        match self {
            Self::Talking => "talking",
            Self::Laughing => "laughing",
            Self::Chewing => "chewing",
            Self::Swallowing => "swallowing",
            Self::Yawning => "yawning",
            Self::TurningHead => "turning the head",
            Self::Eyebrows => "raising the eyebrows",
            Self::Smile => "smiling",
            Self::Bite => "biting",
        }
    }
}

/// What one activity did to a face switch, on held-out trials.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ActivityFigures {
    pub activity: Activity,
    /// Of clean signal.
    pub seconds: f64,
    pub presses: usize,
}
