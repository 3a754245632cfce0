//! Welch's short-time Fourier transform, in bins of 1 Hz.

use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};
use std::f64::consts::PI;
use std::sync::Arc;

/// Cuts a signal into segments of one second that overlap by at least half. The taper is a half sine,
/// under which every sample but the outermost counts the same.
pub struct Welch {
    transform: Arc<dyn RealToComplex<f64>>,
    taper: Vec<f64>,
    starts: Vec<usize>,
    segment: Vec<f64>,
    bins: Vec<Complex64>,
}

impl Welch {
    /// For signals of `length` samples. One shorter than a second is a single segment, padded with zeros.
    pub fn new(length: usize, rate: usize) -> Self {
        let span = length.min(rate);
        let mut taper: Vec<f64> = (0..span).map(|n| (PI * (n as f64 + 0.5) / span as f64).sin()).collect();
        // The squared modulus of a bin is then a one-sided density.
        let gain = (2.0 / (rate as f64 * taper.iter().map(|w| w * w).sum::<f64>())).sqrt();
        taper.iter_mut().for_each(|w| *w *= gain);
        let steps = (length - span).div_ceil(span / 2);
        let starts = (0..=steps).map(|step| step * (length - span) / steps.max(1)).collect();
        let transform = RealFftPlanner::new().plan_fft_forward(rate);
        Self { segment: transform.make_input_vec(), bins: transform.make_output_vec(), transform, taper, starts }
    }

    pub fn segments(&self) -> usize {
        self.starts.len()
    }

    /// The spectrum of one segment of `signal`, from 0 Hz to half the rate.
    pub fn transform(&mut self, signal: impl Iterator<Item = f64>, segment: usize) -> &[Complex64] {
        self.segment.fill(0.0);
        for ((slot, weight), value) in self.segment.iter_mut().zip(&self.taper).zip(signal.skip(self.starts[segment])) {
            *slot = weight * value;
        }
        self.transform.process(&mut self.segment, &mut self.bins).expect("the plan made both buffers");
        &self.bins
    }

    /// Power spectral density in µV²/Hz, as SciPy's `welch` without detrending but for the first and last bins.
    pub fn density(&mut self, signal: &[f64]) -> Vec<f64> {
        let (mut density, segments) = (vec![0.0; self.bins.len()], self.segments());
        for segment in 0..segments {
            for (power, bin) in density.iter_mut().zip(self.transform(signal.iter().copied(), segment)) {
                *power += bin.norm_sqr() / segments as f64;
            }
        }
        density
    }
}
