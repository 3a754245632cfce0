//! The layers, forwards and backwards.

use crate::classify::softmax;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

/// Rows and columns of an image.
pub const IMAGE: [usize; 2] = [12, 10];
pub const PIXELS: usize = IMAGE[0] * IMAGE[1];
const KERNEL: [usize; 2] = [9, 3];
const FILTERS: usize = 16;
/// Rows and columns of the 2×2 pools.
const POOLED: [usize; 2] = [(IMAGE[0] - KERNEL[0]).div_ceil(2), (IMAGE[1] - KERNEL[1]).div_ceil(2)];
const POOLS: usize = POOLED[0] * POOLED[1];
const HIDDEN: [usize; 2] = [32, 16];
/// The slope of the rectifier below zero. A few dozen trials support only a mild nonlinearity.
const LEAK: f64 = 0.5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Layer {
    /// One row an input.
    weights: Array2<f64>,
    biases: Array1<f64>,
}

/// A convolution, mean pooling and three fully connected layers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Network([Layer; 4]);

fn layer_sizes(classes: usize) -> [(usize, usize); 4] {
    [(KERNEL[0] * KERNEL[1], FILTERS), (POOLS * FILTERS, HIDDEN[0]), (HIDDEN[0], HIDDEN[1]), (HIDDEN[1], classes)]
}

impl Network {
    /// Weights of variance 1 / inputs (LeCun et al. 1998).
    pub(super) fn random(classes: usize, rng: &mut ChaCha8Rng) -> Self {
        Self(layer_sizes(classes).map(|(inputs, outputs)| {
            let draw = || rng.sample::<f64, _>(StandardNormal) / (inputs as f64).sqrt();
            Layer { weights: Array2::from_shape_simple_fn((inputs, outputs), draw), biases: Array1::zeros(outputs) }
        }))
    }

    pub fn fits(&self, classes: usize) -> bool {
        let fits =
            |(layer, size): (&Layer, (usize, usize))| layer.weights.dim() == size && layer.biases.len() == size.1;
        self.0.iter().zip(layer_sizes(classes)).all(fits)
    }

    pub(super) fn parameters(&mut self) -> impl Iterator<Item = &mut f64> {
        self.0.iter_mut().flat_map(|layer| layer.weights.iter_mut().chain(&mut layer.biases))
    }

    /// self ← `kept` · self + `added` · other.
    pub(super) fn blend(&mut self, kept: f64, added: f64, other: &Self) {
        for (mine, theirs) in self.0.iter_mut().zip(&other.0) {
            mine.weights.zip_mut_with(&theirs.weights, |a, b| *a = kept * *a + added * b);
            mine.biases.zip_mut_with(&theirs.biases, |a, b| *a = kept * *a + added * b);
        }
    }

    /// A row of class probabilities for each row of pixels.
    pub fn predict(&self, images: ArrayView2<f64>) -> Array2<f64> {
        let [.., (_, p)] = self.forward(images);
        p
    }

    /// Each layer's input and output.
    fn forward(&self, images: ArrayView2<f64>) -> [(Array2<f64>, Array2<f64>); 4] {
        let mut next = patches(images);
        std::array::from_fn(|depth| {
            let Layer { weights, biases } = &self.0[depth];
            let mut output = next.dot(weights) + biases;
            if depth + 1 < self.0.len() {
                output.mapv_inplace(|sum| sum.max(LEAK * sum));
            } else {
                output.rows_mut().into_iter().filter_map(|row| row.into_slice()).for_each(softmax);
            }
            let passed_on = if depth == 0 { pool(&output) } else { output.clone() };
            (std::mem::replace(&mut next, passed_on), output)
        })
    }

    /// The gradient of the mean cross-entropy, by back-propagation.
    pub(super) fn gradient(&self, images: ArrayView2<f64>, labels: &[usize]) -> Self {
        let passes = self.forward(images);
        let mut error = passes[3].1.clone();
        labels.iter().enumerate().for_each(|(row, &label)| error[[row, label]] -= 1.0);
        error /= labels.len() as f64;
        let mut gradient = self.clone();
        for (depth, (input, _)) in passes.iter().enumerate().rev() {
            gradient.0[depth] = Layer { weights: input.t().dot(&error), biases: error.sum_axis(Axis(0)) };
            let Some(below) = depth.checked_sub(1) else { break };
            error = error.dot(&self.0[depth].weights.t());
            if below == 0 {
                error = unpool(&error);
            }
            error.zip_mut_with(&passes[below].1, |error, &output| *error *= if output > 0.0 { 1.0 } else { LEAK });
        }
        gradient
    }
}

/// One row for each place of the kernel in each image, so that the convolution is a matrix product.
/// The four places of a pool are consecutive.
fn patches(images: ArrayView2<f64>) -> Array2<f64> {
    let mut values = Vec::with_capacity(images.nrows() * 4 * POOLS * KERNEL[0] * KERNEL[1]);
    for image in images.rows() {
        let pixels = image.to_vec();
        for (pool, corner) in (0..4 * POOLS).map(|place| (place / 4, place % 4)) {
            let (top, left) = (2 * (pool / POOLED[1]) + corner / 2, 2 * (pool % POOLED[1]) + corner % 2);
            (top..top + KERNEL[0]).for_each(|row| values.extend(&pixels[row * IMAGE[1] + left..][..KERNEL[1]]));
        }
    }
    in_rows(values, KERNEL[0] * KERNEL[1])
}

/// From a row a place to a row an image.
fn pool(maps: &Array2<f64>) -> Array2<f64> {
    let maps = maps.as_standard_layout();
    let (places, _) = maps.as_slice().unwrap_or_default().as_chunks::<FILTERS>();
    let mean = |[a, b, c, d]: &[[f64; FILTERS]; 4]| -> [f64; FILTERS] {
        std::array::from_fn(|filter| (a[filter] + b[filter] + c[filter] + d[filter]) / 4.0)
    };
    in_rows(places.as_chunks().0.iter().flat_map(mean).collect(), POOLS * FILTERS)
}

/// The transpose of [`pool`].
fn unpool(error: &Array2<f64>) -> Array2<f64> {
    let shares: Vec<f64> = error.iter().map(|error| error / 4.0).collect();
    let places: Vec<[f64; FILTERS]> = shares.as_chunks().0.iter().flat_map(|&pool| [pool; 4]).collect();
    in_rows(places.into_flattened(), FILTERS)
}

fn in_rows(values: Vec<f64>, width: usize) -> Array2<f64> {
    Array2::from_shape_vec((values.len() / width, width), values).expect("the values are whole rows")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use rand::SeedableRng;

    #[test]
    fn every_gradient_matches_finite_differences() {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let mut network = Network::random(3, rng);
        network.parameters().for_each(|parameter| *parameter += rng.random_range(-0.1..0.1));
        let (images, labels) = (Array2::from_shape_simple_fn((2, PIXELS), || rng.random_range(-2.0..2.0)), [2, 0]);
        let analytic: Vec<f64> = network.gradient(images.view(), &labels).parameters().map(|slope| *slope).collect();
        let loss_after = |index: usize, nudge: f64| {
            let mut nudged = network.clone();
            *nudged.parameters().nth(index).unwrap() += nudge;
            let p = nudged.predict(images.view());
            -(p[[0, labels[0]]].ln() + p[[1, labels[1]]].ln()) / 2.0
        };
        let numeric = (0..analytic.len()).map(|index| (loss_after(index, 1e-6) - loss_after(index, -1e-6)) / 2e-6);
        assert!(analytic.iter().all(|slope| *slope != 0.0));
        assert_close(&analytic, &numeric.collect::<Vec<_>>(), 1e-8);
    }

    #[test]
    fn a_pool_averages_four_neighbouring_places_of_the_kernel() {
        let numbered = Array2::from_shape_fn((1, PIXELS), |(_, pixel)| pixel as f64);
        let mut last_tap = Array2::zeros((27, FILTERS));
        last_tap[[26, 0]] = 1.0;
        let pooled = pool(&patches(numbered.view()).dot(&last_tap));
        let found: Vec<f64> = pooled.iter().step_by(FILTERS).copied().collect();
        assert_eq!(found, [87.5, 89.5, 91.5, 93.5, 107.5, 109.5, 111.5, 113.5]);
    }
}
