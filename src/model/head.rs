//! For tests: a head with any number of channels, whose sources are mixed in its own way.

use super::pipeline::{FrontEnd, HOP, Shape};
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Head {
    /// One row a source and one column a channel, in µV.
    pub mixing: Array2<f64>,
    shape: Shape,
    rng: ChaCha8Rng,
}

impl Head {
    pub fn new(shape: &Shape, seed: u64) -> Self {
        let (n, mut rng) = (shape.channels.len(), ChaCha8Rng::seed_from_u64(seed));
        let mixing = Array2::from_shape_simple_fn((n, n), || rng.random_range(-10.0..10.0));
        Self { mixing, shape: shape.clone(), rng }
    }

    /// One hop of white sources on the headset's offset, of which one may be weakened.
    pub fn hop(&mut self, weakened: Option<usize>) -> Vec<f64> {
        let size = |source| if weakened == Some(source) { 0.3 } else { 1.0 };
        let source = |(_, source)| size(source) * self.rng.random_range(-1.0..1.0);
        let sources = Array2::from_shape_fn((HOP, self.mixing.nrows()), source);
        (sources.dot(&self.mixing) + 4200.0).into_iter().collect()
    }

    /// The observation after a window of new signal.
    pub fn window(&mut self, front_end: &mut dyn FrontEnd, weakened: Option<usize>) -> Vec<f64> {
        (0..self.shape.window / HOP).for_each(|_| front_end.push(&self.hop(weakened)));
        let mut observation = Vec::new();
        front_end.observe(&mut observation);
        observation
    }
}
