//! The pipelines that read the covariance of the channels, and what they share.

pub mod csp;
mod mirror;
pub mod riemann;

use crate::features::covariance::{Band, SlidingCovariance};
use crate::features::spd::{pack, robust_mean};
use crate::model::pipeline::{Example, FrontEnd, Role, Shape};

/// Observes the packed covariance of each band, one after another.
pub struct Covariances(Vec<SlidingCovariance>);

impl Covariances {
    pub fn new(bands: &[Band], shape: &Shape, hop: usize) -> Self {
        Self(bands.iter().map(|&band| sliding(band, shape, hop)).collect())
    }
}

impl FrontEnd for Covariances {
    fn reset(&mut self) {
        self.0.iter_mut().for_each(SlidingCovariance::reset);
    }

    fn push(&mut self, hop: &[f64]) {
        self.0.iter_mut().for_each(|band| band.push(hop));
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        observation.clear();
        self.0.iter().for_each(|band| band.append_to(observation));
    }
}

fn sliding(band: Band, shape: &Shape, hop: usize) -> SlidingCovariance {
    SlidingCovariance::new(band, shape.channels.len(), shape.rate, shape.window, hop)
}

fn labels(examples: &[Example]) -> Vec<usize> {
    examples.iter().map(|example| example.class).collect()
}

/// The packed mean covariance at rest, which recentring maps a new session's rest onto. Mapped onto the
/// mean of all classes, rest would look half like a command. With no rest class, that mean is all there is.
fn resting_mean(n: usize, examples: &[Example], covariances: &[&[f64]]) -> Vec<f64> {
    let resting = examples.iter().zip(covariances).filter(|(example, _)| example.role == Role::Rest);
    let resting: Vec<&[f64]> = resting.map(|(_, &covariance)| covariance).collect();
    pack(robust_mean(n, if resting.is_empty() { covariances } else { &resting }).view())
}

#[cfg(test)]
mod tests;
