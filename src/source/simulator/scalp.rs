//! Where the Epoc's electrodes sit, and the random signals that reach them.

use crate::signal::channels::EPOC;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::f64::consts::TAU;

pub const CHANNELS: usize = EPOC.len();
/// One value for each electrode.
pub type Frame = [f64; CHANNELS];
/// Towards the right and towards the nose, on a unit head.
pub type Place = (f64, f64);

/// Left electrodes in display order; the right mirror them.
const LEFT_SIDE: [Place; 7] =
    [(-0.33, 0.74), (-0.81, 0.59), (-0.41, 0.51), (-0.72, 0.28), (-1.0, 0.0), (-0.81, -0.59), (-0.31, -0.95)];

pub fn position(channel: usize) -> Place {
    LEFT_SIDE.get(channel).copied().unwrap_or_else(|| {
        let (x, y) = LEFT_SIDE[CHANNELS - 1 - channel];
        (-x, y)
    })
}

/// How much of a source each electrode picks up.
pub fn spread(source: Place, width: f64) -> Frame {
    std::array::from_fn(|channel| {
        let (x, y) = position(channel);
        (-((x - source.0).hypot(y - source.1) / width).powi(2) / 2.0).exp()
    })
}

pub fn add(frame: &mut Frame, value: f64, spread: &Frame) {
    frame.iter_mut().zip(spread).for_each(|(sum, share)| *sum += share * value);
}

pub fn noise(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

/// Noise through a resonance, with unit variance.
pub struct Rhythm {
    feedback: [f64; 2],
    drive: f64,
    past: [f64; 2],
}

impl Rhythm {
    pub fn new(hertz: f64, bandwidth: f64, rate: f64) -> Self {
        let radius = (-TAU * bandwidth / 2.0 / rate).exp();
        let [a, b] = [2.0 * radius * (TAU * hertz / rate).cos(), -radius * radius];
        let drive = ((1.0 + b) * ((1.0 - b).powi(2) - a * a) / (1.0 - b)).sqrt();
        Self { feedback: [a, b], drive, past: [0.0; 2] }
    }

    pub fn next(&mut self, rng: &mut ChaCha8Rng) -> f64 {
        let value = self.feedback[0] * self.past[0] + self.feedback[1] * self.past[1] + self.drive * noise(rng);
        self.past = [value, self.past[0]];
        value
    }
}
