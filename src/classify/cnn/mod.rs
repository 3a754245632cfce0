//! The small convolutional network of QR-EFA (Choi, Park and Yang 2022, doi 10.3390/s22155860), and its training.

mod network;

pub use network::{IMAGE, Network, PIXELS};

use super::samples::Samples;
use crate::linalg::compact;
use ndarray::{Array2, Axis};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

const MOMENTUM: f64 = 0.9;
const NOISE: f64 = 0.7;

/// The paper's schedule, on images of unit variance: epochs of about 10,800 augmented images, until the
/// loss on a fifth of the trials stops falling.
pub fn fit_with_early_stopping(images: &Samples, seed: u64) -> Network {
    const BATCH: usize = 512;
    const RATE_PER_IMAGE: f64 = 1e-4;
    const BATCHES_PER_EPOCH: usize = 21;
    const MOST_EPOCHS: usize = 8;
    const PATIENCE: usize = 2;
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (learning, judging) = images.hold_out(&mut rng);
    let (held_out, weights) = (images.features.select(Axis(0), &judging), images.balance(&judging));
    let mut descent = Descent::new(images, &learning, rng);
    let (mut best, mut record, mut best_epoch) = (descent.network.clone(), f64::INFINITY, 0);
    for epoch in 0..MOST_EPOCHS {
        (0..BATCHES_PER_EPOCH).for_each(|_| descent.step(BATCH, RATE_PER_IMAGE * BATCH as f64, 0.0));
        let p = descent.network.predict(held_out.view());
        let loss = judging.iter().zip(p.rows()).map(|(&row, p)| -weights[row] * p[images.labels[row]].ln()).sum();
        if loss < record {
            (best, record, best_epoch) = (descent.network.clone(), loss, epoch);
        } else if epoch >= best_epoch + PATIENCE {
            break;
        }
    }
    compacted(best)
}

/// A dozen held-out trials are too few to say when to stop. This learns from all of them, holds the weights
/// small instead, and averages the second half of the descent (Polyak and Juditsky 1992).
pub fn fit_with_averaging(images: &Samples, seed: u64) -> Network {
    const BATCH: usize = 32;
    const RATE: f64 = 0.02;
    let count = images.labels.len();
    let steps = 400 + count / 2;
    // More data needs less restraint.
    let decay = 0.05 * (250.0 / count as f64).min(1.0).sqrt();
    let mut descent = Descent::new(images, &images.all(), ChaCha8Rng::seed_from_u64(seed));
    let mut average = descent.network.clone();
    for step in 0..steps {
        descent.step(BATCH, RATE, decay);
        let share = 1.0 / (1 + step.saturating_sub(steps / 2)) as f64;
        average.blend(1.0 - share, share, &descent.network);
    }
    compacted(average)
}

/// Stochastic gradient descent with momentum, on batches that draw from the classes in turn.
struct Descent<'a> {
    images: &'a Samples,
    members: Vec<Vec<usize>>,
    drawn: usize,
    network: Network,
    velocity: Network,
    rng: ChaCha8Rng,
}

impl<'a> Descent<'a> {
    fn new(images: &'a Samples, rows: &[usize], mut rng: ChaCha8Rng) -> Self {
        let network = Network::random(images.classes, &mut rng);
        let mut velocity = network.clone();
        velocity.parameters().for_each(|speed| *speed = 0.0);
        Self { images, members: images.by_class(rows), drawn: 0, network, velocity, rng }
    }

    fn step(&mut self, batch: usize, rate: f64, decay: f64) {
        const STEEPEST: f64 = 5.0;
        let labels: Vec<usize> = (self.drawn..self.drawn + batch).map(|turn| turn % self.members.len()).collect();
        self.drawn += batch;
        let draw = |&label: &usize| self.members[label][self.rng.random_range(0..self.members[label].len())];
        let rows: Vec<usize> = labels.iter().map(draw).collect();
        let pixels = augment(self.images.features.select(Axis(0), &rows), &mut self.rng);
        let mut gradient = self.network.gradient(pixels.view(), &labels);
        // One window with an artefact must not throw the weights far.
        let norm = gradient.parameters().map(|slope| slope.powi(2)).sum::<f64>().sqrt();
        gradient.blend(STEEPEST / norm.max(STEEPEST), decay, &self.network);
        self.velocity.blend(MOMENTUM, -rate, &gradient);
        self.network.blend(1.0, 1.0, &self.velocity);
    }
}

/// Multiplies every pixel by 1 + 0.7 N(0, 1).
fn augment(images: Array2<f64>, rng: &mut ChaCha8Rng) -> Array2<f64> {
    images.mapv_into(|pixel| pixel * (1.0 + NOISE * rng.sample::<f64, _>(StandardNormal)))
}

fn compacted(mut network: Network) -> Network {
    network.parameters().for_each(|parameter| *parameter = compact(*parameter));
    network
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::samples::examples::{accuracy, ruled};
    use crate::testing::assert_close;

    #[test]
    fn both_schedules_learn_which_half_is_brighter() {
        let rule = |pixels: &[f64]| pixels[..60].iter().sum::<f64>() > pixels[60..].iter().sum();
        let (train, test) = (ruled(600, PIXELS, 1, rule), ruled(200, PIXELS, 2, rule));
        for network in [fit_with_early_stopping(&train, 0), fit_with_averaging(&train, 0)] {
            let predict = |pixels: &[f64], p: &mut [f64]| {
                p.copy_from_slice(network.predict(ndarray::aview1(pixels).insert_axis(Axis(0))).as_slice().unwrap());
            };
            assert!(accuracy(&test, predict) > 0.8);
        }
    }

    #[test]
    fn augmentation_multiplies_each_pixel_by_its_own_noise() {
        let noisy = augment(Array2::from_elem((400, PIXELS), 10.0), &mut ChaCha8Rng::seed_from_u64(0));
        assert_close(&[noisy.mean().unwrap(), noisy.std_axis(Axis(1), 1.0).mean().unwrap()], &[10.0, 7.0], 0.02);
    }
}
