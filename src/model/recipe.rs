//! What the user asks for when training: a pipeline's name and its options.

use super::pipeline::{Pipeline, Shape};
use super::pipelines;
use crate::error::{Result, fail};

/// An option that is `None` or `false` leaves the choice to the pipeline.
#[derive(Debug, Clone, Default)]
pub struct Recipe {
    pub pipeline: String,
    pub as_published: bool,
    /// Samples at the model's rate.
    pub window: Option<usize>,
    pub classifier: Option<String>,
    /// The four channels of a quaternion, scalar part first.
    pub quaternion: Option<Vec<String>>,
    pub dt: Option<usize>,
    pub trees: Option<usize>,
    pub no_whitening: bool,
    /// Learn from the person alone, without weights pooled from other people.
    pub no_pool: bool,
}

impl Recipe {
    pub fn new(pipeline: &str) -> Self {
        Self { pipeline: pipeline.into(), ..Self::default() }
    }

    /// The pipeline for a signal with these canonical `channels`, of which it may use only some.
    pub fn build(&self, channels: &[String], rate: f64) -> Result<Box<dyn Pipeline>> {
        let entry = pipelines::find(&self.pipeline)?;
        let given = [
            ("--as-published", self.as_published),
            ("--classifier", self.classifier.is_some()),
            ("--quaternion", self.quaternion.is_some()),
            ("--dt", self.dt.is_some()),
            ("--trees", self.trees.is_some()),
            ("--no-whitening", self.no_whitening),
            ("--no-pool", self.no_pool),
        ];
        if let Some((option, _)) = given.iter().find(|(option, given)| *given && !entry.options.contains(option)) {
            fail!(
                Config,
                "The {} pipeline has no use for {option}; leave it out or choose another pipeline.",
                entry.name
            );
        }
        let offered = Shape { channels: channels.to_vec(), rate, window: self.window.unwrap_or(2 * rate as usize) };
        offered.validate()?;
        (entry.configure)(self, offered)
    }
}
