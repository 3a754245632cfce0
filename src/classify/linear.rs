//! What LDA and logistic regression both learn: p = softmax(W x + b).

use ndarray::{Array1, Array2, ArrayView1};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Linear {
    /// One row a class.
    pub weights: Array2<f64>,
    pub biases: Array1<f64>,
}

impl Linear {
    /// Writes one probability a class, without allocating.
    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        for ((score, weights), bias) in p.iter_mut().zip(self.weights.rows()).zip(&self.biases) {
            *score = weights.dot(&ArrayView1::from(features)) + bias;
        }
        softmax(p);
    }

    pub fn fits(&self, features: usize, classes: usize) -> bool {
        self.weights.dim() == (classes, features) && self.biases.len() == classes
    }

    /// From a classifier of (x − mean) / spread, the same one of x.
    pub fn after_scaling(self, mean: &Array1<f64>, spread: &Array1<f64>) -> Self {
        let weights = self.weights / spread;
        Self { biases: self.biases - weights.dot(mean), weights }
    }
}

/// Turns log odds into probabilities.
pub fn softmax(scores: &mut [f64]) {
    let highest = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    scores.iter_mut().for_each(|score| *score = (*score - highest).exp());
    let total: f64 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}
