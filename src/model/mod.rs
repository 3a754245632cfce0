//! A trained model: its pipeline, what it learnt, and its file.

pub mod activity;
pub mod builtin;
pub mod card;
pub mod classes;
pub mod control;
pub mod familiarity;
mod file;
#[cfg(test)]
mod head;
pub mod pipeline;
pub mod pipelines;
pub mod policy;
pub mod recipe;

#[cfg(any(test, fuzzing))]
pub use file::seal;

use card::Card;
use control::Control;
use familiarity::Familiarity;
use pipeline::{Decoder, Pipeline, Shape};
use policy::{Calibration, Policy};

/// The most classes that a model can have.
pub const MAX_CLASSES: usize = 8;

/// Everything needed to decode one person's EEG, as written by `intentd train`.
pub struct Model {
    /// The pipeline's name in [`pipelines::ALL`].
    pub(crate) pipeline_name: String,
    pub(crate) pipeline: Box<dyn Pipeline>,
    pub(crate) classes: Vec<String>,
    pub(crate) decoder: Box<dyn Decoder>,
    pub(crate) calibration: Calibration,
    pub(crate) policy: Policy,
    pub(crate) familiarity: Familiarity,
    pub(crate) card: Card,
}

impl Model {
    /// The electrodes that it reads.
    pub fn channels(&self) -> &[String] {
        &self.shape().channels
    }

    /// The samples a second at which it runs. Other rates are resampled.
    pub fn rate(&self) -> f64 {
        self.shape().rate
    }

    /// The classes that it tells apart.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    pub(crate) fn control(&self) -> Control {
        self.card.control
    }

    pub(crate) fn shape(&self) -> &Shape {
        self.pipeline.shape()
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Model({}, {:?})", self.pipeline_name, self.classes)
    }
}
