//! What a pipeline is. It has two halves, so that evaluation cannot leak and need not repeat work:
//! a [`FrontEnd`] that learns nothing and runs once over each recording, and a [`Decoder`] that is
//! learnt again in every fold.

use crate::error::{Error, Result, fail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Samples between decisions, unless the config shortens it to a divisor of this.
pub const HOP: usize = 64;

/// The signal that a pipeline reads.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    /// Canonical names, in the order of the front end's input.
    pub channels: Vec<String>,
    /// 128 or 256.
    pub rate: f64,
    /// Samples; a multiple of [`HOP`].
    pub window: usize,
}

impl Shape {
    pub fn window_s(&self) -> f64 {
        self.window as f64 / self.rate
    }

    pub fn validate(&self) -> Result<()> {
        let Self { channels, rate, window } = self;
        if let count @ (..2 | 257..) = channels.len() {
            fail!(Model, "A model needs 2 to 256 channels, not {count}", flags: "choose others with --channels");
        }
        if ![128.0, 256.0].contains(rate) {
            fail!(Model, "A model runs at 128 or 256 Hz, not {rate}", flags: "choose one with --model-rate");
        }
        if !(HOP..=16 * HOP).contains(window) || window % HOP != 0 {
            fail!(Model, "A window of {window} samples is not possible; use a multiple of {HOP}, up to {}.", 16 * HOP);
        }
        Ok(())
    }
}

/// Causal and free of labels: samples in, one observation of the newest window out.
pub trait FrontEnd: Send {
    /// Forgets every sample so far.
    fn reset(&mut self);
    /// Takes exactly one hop of finite, sample-major µV, with the headset's offset still in.
    fn push(&mut self, hop: &[f64]);
    /// Replaces `observation`, always by the same number of values. Called only once a window is full.
    fn observe(&mut self, observation: &mut Vec<f64>);
}

/// The learnt half.
pub trait Decoder: Send {
    /// Writes one probability a class. The result depends on no earlier call; `&mut` is for scratch space.
    fn predict(&mut self, observation: &[f64], p: &mut [f64]);
    /// What [`Pipeline::restore`] needs.
    fn weights(&self) -> Value;
    /// `None` if it cannot adjust to a new session.
    fn recentring(&mut self) -> Option<&mut dyn Recentre> {
        None
    }
    /// For testing: reads the windows to come as it read the examples of this sitting.
    fn recall_sitting(&mut self, _sitting: usize) {}
    /// Whether a facial gesture may be under way, even another one, or one too weak or too long to press a switch.
    fn senses_gesture(&self, _observation: &[f64]) -> bool {
        false
    }
}

/// Adjusts a decoder to a new session, without labels.
pub trait Recentre {
    /// Takes one or more observations of the person at rest. Called at most once.
    fn recentre(&mut self, resting: &[Vec<f64>]);
}

/// What a class's name says about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Left,
    Right,
    Rest,
    Other,
}

impl Role {
    pub fn of(class: &str) -> Self {
        match class {
            "left" => Self::Left,
            "right" => Self::Right,
            "rest" => Self::Rest,
            _ => Self::Other,
        }
    }
}

/// One labelled window of training data.
#[derive(Debug, Clone, Copy)]
pub struct Example<'a> {
    pub observation: &'a [f64],
    pub class: usize,
    pub role: Role,
    /// Windows of one trial overlap, so any inner split must keep a trial together.
    pub trial: usize,
    /// The recording that it came from.
    pub run: usize,
    /// How many sittings have followed that recording's.
    pub sitting: usize,
    /// Seconds from the trial's cue to the end of the window. For cleaning training data only.
    pub since_cue: f64,
}

/// Keeps a `share` of the examples, evenly spaced, and at least one of each class in each recording.
pub fn thinned<'a>(examples: &[Example<'a>], share: impl Fn(&Example) -> f64) -> Vec<Example<'a>> {
    let mut due = std::collections::BTreeMap::new();
    let keep = |example: &&Example| {
        let due: &mut f64 = due.entry((example.run, example.class)).or_default();
        let kept = *due <= 1e-9;
        *due += f64::from(u8::from(kept)) - share(example);
        kept
    };
    examples.iter().filter(keep).copied().collect()
}

/// A decoding method with all its settings fixed.
pub trait Pipeline: Send + Sync {
    fn shape(&self) -> &Shape;
    /// `hop` divides [`HOP`], and observations do not depend on it beyond rounding.
    fn front_end(&self, hop: usize) -> Box<dyn FrontEnd>;
    /// Learns from `examples`, in which every class below `classes` occurs. Classes weigh the same
    /// however many examples each has. The same arguments give the same decoder.
    fn fit(&self, examples: &[Example], classes: usize, seed: u64) -> Result<Box<dyn Decoder>>;
    /// Rebuilds a decoder from a model file, checking every size so that `predict` cannot panic.
    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>>;
    /// Everything that defines the pipeline, for the model file: later defaults must not change old models.
    fn settings(&self) -> Value;
    /// A shorter hop gives more training windows.
    fn training_hop(&self) -> usize {
        HOP
    }
    /// Whether its left against right is meant to be taken against the running signal.
    fn follows_drift(&self) -> bool {
        false
    }
    /// Whether training starts from weights pooled from other people.
    fn leans_on_pool(&self) -> bool {
        false
    }
    /// The hop at which it decides whatever the config says, if it has a pace of its own.
    fn fixed_hop(&self) -> Option<usize> {
        None
    }
    /// Whether it reads a brief gesture in muscles and skin, and not a lasting task in the brain.
    fn reads_face(&self) -> bool {
        false
    }
    /// Whether it goes on reading a face through muscle noise that is as large as a knock.
    fn allows_hard_bites(&self) -> bool {
        false
    }
}

/// For [`Pipeline::settings`] and [`Decoder::weights`].
pub fn to_stored(part: &impl Serialize) -> Value {
    serde_json::to_value(part).unwrap_or(Value::Null)
}

/// The reverse of [`to_stored`].
pub fn from_stored<T: DeserializeOwned>(part: Value) -> Result<T> {
    serde_json::from_value(part).map_err(|error| Error::Model(error.to_string()))
}

/// Fails unless what a model file holds fits together; `what` names the part.
pub fn ensure_consistent(fits: bool, what: &str) -> Result<()> {
    if !fits {
        fail!(Model, "its {what} do not fit together");
    }
    Ok(())
}
