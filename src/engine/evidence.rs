//! Accumulates probabilities over windows, so that one odd window moves nobody.

use crate::model::policy::Policy;

pub struct Evidence {
    policy: Policy,
    /// The weight of the past at each window.
    memory: f64,
    levels: Vec<f64>,
    held: Option<usize>,
}

impl Evidence {
    pub fn new(policy: &Policy, classes: usize, hop_s: f64) -> Self {
        let memory = (-hop_s / policy.time_constant_s).exp();
        Self { policy: policy.clone(), memory, levels: vec![1.0 / classes as f64; classes], held: None }
    }

    pub fn reset(&mut self) {
        let even = 1.0 / self.levels.len() as f64;
        self.levels.fill(even);
        self.held = None;
    }

    /// Takes one window's probabilities and returns the class that the evidence now supports, if any.
    pub fn update(&mut self, p: &[f64]) -> Option<usize> {
        for (level, p) in self.levels.iter_mut().zip(p) {
            *level = self.memory * *level + (1.0 - self.memory) * p;
        }
        let (leader, &level) = self.levels.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let threshold = if self.held == Some(leader) { self.policy.release } else { self.policy.enter };
        self.held = (level >= threshold).then_some(leader);
        self.held
    }

    pub fn levels(&self) -> &[f64] {
        &self.levels
    }
}
