//! Tells signal like the training data from signal that the model has no business judging.

use super::pipeline::{FrontEnd, Shape};
use serde::{Deserialize, Serialize};

/// Computes each window's signature, the same way for every pipeline.
pub fn probe(_shape: &Shape, _hop: usize) -> Box<dyn FrontEnd> {
    Box::new(Probe)
}

struct Probe;

impl FrontEnd for Probe {
    fn reset(&mut self) {}
    fn push(&mut self, _hop: &[f64]) {}
    fn observe(&mut self, _signature: &mut Vec<f64>) {}
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Familiarity {}

impl Familiarity {
    /// `runs` holds the signatures of each training recording's clean windows, in order, `hop_s` apart.
    pub fn fit(_runs: &[Vec<&[f64]>], _hop_s: f64) -> Self {
        Self {}
    }

    pub fn fits(&self, _shape: &Shape) -> bool {
        true
    }

    /// A sentence if the signal is unlike the training data. May smooth over calls, `hop_s` apart.
    pub fn doubt(&mut self, _signature: &[f64], _hop_s: f64) -> Option<String> {
        None
    }

    pub fn reset(&mut self) {}
}
