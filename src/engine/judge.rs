//! Applies a model to one window after another.

use super::evidence::Evidence;
use super::windows::Windower;
use super::{Command, Scores, Settings};
use crate::error::Result;
use crate::model::{Model, familiarity};
use crate::signal::StreamInfo;
use std::sync::Arc;

pub struct Judge {
    model: Model,
    classes: Arc<[String]>,
    commands: Vec<Command>,
    evidence: Evidence,
    hop: usize,
    p: Vec<f64>,
}

/// What the model makes of a window by itself.
pub struct Opinion {
    pub p: Option<Scores>,
    /// Why the window must not be acted on.
    pub doubt: Option<String>,
}

impl Judge {
    pub fn new(model: Model, settings: &Settings) -> Result<Self> {
        let classes = model.classes.len();
        Ok(Self {
            classes: model.classes.as_slice().into(),
            commands: settings.commands_for(&model.classes)?,
            evidence: Evidence::new(&model.policy, classes, settings.hop as f64 / model.rate()),
            hop: settings.hop,
            p: vec![0.0; classes],
            model,
        })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn windower(&self, stream: &StreamInfo) -> Result<Windower> {
        let shape = self.model.shape();
        let front_ends = vec![self.model.pipeline.front_end(self.hop), familiarity::probe(shape, self.hop)];
        Windower::new(stream, shape, self.hop, front_ends)
    }

    /// Looks at the newest window of a windower made by [`Self::windower`].
    pub fn assess(&mut self, windower: &mut Windower) -> Opinion {
        let clean = windower.is_clean();
        let Some([observation, signature]) = windower.observe() else {
            return Opinion { p: None, doubt: None };
        };
        self.model.decoder.predict(observation, &mut self.p);
        self.model.calibration.apply(&mut self.p);
        if !self.p.iter().all(|p| p.is_finite()) {
            return Opinion { p: None, doubt: Some("The model cannot read this signal. Check the electrodes.".into()) };
        }
        let hop_s = self.hop as f64 / self.model.rate();
        let doubt = if clean { self.model.familiarity.doubt(signature, hop_s) } else { None };
        Opinion { p: Some(Scores::new(&self.classes, &self.p)), doubt }
    }

    /// Adds the window just assessed to the evidence.
    pub fn accumulate(&mut self) -> (Command, Scores) {
        let command = self.evidence.update(&self.p).map_or(Command::Rest, |class| self.commands[class]);
        (command, Scores::new(&self.classes, self.evidence.levels()))
    }

    /// The probabilities of left, right and rest in the window just assessed.
    pub fn p_by_command(&self) -> [f64; 3] {
        let mut sums = [0.0; 3];
        self.commands.iter().zip(&self.p).for_each(|(&command, p)| sums[command as usize] += p);
        sums
    }

    pub fn drop_evidence(&mut self) {
        self.evidence.reset();
    }

    /// Forgets all signal so far.
    pub fn reset(&mut self) {
        self.evidence.reset();
        self.model.familiarity.reset();
    }
}
