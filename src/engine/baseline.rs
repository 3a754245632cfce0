//! The rest at the start of a session, on which a model from another day is recentred.

use crate::model::Model;

/// Windows closer than this say nothing new, and would only cost memory.
const SPACING_S: f64 = 0.5;

pub struct Baseline {
    wanted: usize,
    hop_s: f64,
    /// Seconds of clean signal until the next window is kept.
    due_in: f64,
    observations: Vec<Vec<f64>>,
    signatures: Vec<Vec<f64>>,
    /// Why the last rest was not used.
    pub refusal: Option<&'static str>,
}

impl Baseline {
    pub fn new(seconds: u32, hop_s: f64) -> Self {
        let wanted = (f64::from(seconds) / SPACING_S) as usize;
        Self { wanted, hop_s, due_in: 0.0, observations: Vec::new(), signatures: Vec::new(), refusal: None }
    }

    /// Takes a clean window, and returns whether that completed the rest and recentred `model`.
    /// A rest that is unlike the training data is thrown away, and another is collected.
    pub fn collect(&mut self, observation: &[f64], signature: &[f64], model: &mut Model) -> bool {
        self.due_in -= self.hop_s;
        if self.due_in > 0.0 {
            return false;
        }
        self.due_in = SPACING_S;
        self.observations.push(observation.to_vec());
        self.signatures.push(signature.to_vec());
        if self.observations.len() < self.wanted {
            return false;
        }
        self.refusal = model.familiarity.recentre(&self.signatures).err();
        if let (None, Some(decoder)) = (self.refusal, model.decoder.recentring()) {
            decoder.recentre(&self.observations);
        }
        self.observations.clear();
        self.signatures.clear();
        self.refusal.is_none()
    }

    pub fn describe(&self) -> String {
        let left = ((self.wanted - self.observations.len()) as f64 * SPACING_S).ceil();
        format!("Adjusting the model to today's signal. Rest with eyes open for {left} s more.")
    }
}
