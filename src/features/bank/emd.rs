//! The Hilbert-Huang transform (Huang et al. 1998): empirical modes, and their amplitude and frequency.

use super::lanes::{LANES, angle, load};
use super::spline::Envelope;
use fearless_simd::{Level, Simd, SimdFloat, dispatch};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

pub const MODES: usize = 5;
/// A fixed count bounds the time of a decision.
const SIFTINGS: usize = 5;

/// Intrinsic modes from fastest to slowest; zeros once what remains no longer oscillates.
pub fn decompose(signal: &[f64]) -> Vec<Vec<f64>> {
    let (mut remainder, mut envelopes) = (signal.to_vec(), [(); 2].map(|()| Envelope::new(signal.len())));
    let extract = |_| {
        let mut mode = remainder.clone();
        let sifted = |_: &usize| dispatch!(Level::new(), simd => sift(simd, &mut mode, &mut envelopes)).is_some();
        if (0..SIFTINGS).take_while(sifted).count() == 0 {
            mode.fill(0.0);
        }
        remainder.iter_mut().zip(&mode).for_each(|(left, taken)| *left -= taken);
        mode
    };
    (0..MODES).map(extract).collect()
}

/// Subtracts the mean of the two envelopes, if there are both.
#[inline(always)]
fn sift<S: Simd>(simd: S, mode: &mut [f64], envelopes: &mut [Envelope; 2]) -> Option<()> {
    let [upper, lower] = Envelope::both(simd, mode, envelopes)?;
    for ((value, upper), lower) in mode.iter_mut().zip(upper).zip(lower) {
        *value -= (upper + lower) / 2.0;
    }
    Some(())
}

/// The amplitude, and the frequency in Hz between neighbouring samples, of the analytic signal.
pub fn instantaneous(mode: &[f64], rate: f64, planner: &mut RealFftPlanner<f64>) -> (Vec<f64>, Vec<f64>) {
    let length = mode.len();
    let (mut quadrature, mut spectrum) = (mode.to_vec(), vec![Complex64::ZERO; length / 2 + 1]);
    planner.plan_fft_forward(length).process(&mut quadrature, &mut spectrum).expect("the lengths match the plan");
    let scale = 1.0 / length as f64;
    spectrum.iter_mut().for_each(|bin| *bin = Complex64::new(bin.im, -bin.re) * scale);
    // These have no phase to turn.
    spectrum[0] = Complex64::ZERO;
    spectrum[length.div_ceil(2)..].fill(Complex64::ZERO);
    planner.plan_fft_inverse(length).process(&mut spectrum, &mut quadrature).expect("the end bins are zero");
    dispatch!(Level::new(), simd => polar(simd, mode, &quadrature, rate))
}

#[inline(always)]
fn polar<S: Simd>(simd: S, real: &[f64], imaginary: &[f64], rate: f64) -> (Vec<f64>, Vec<f64>) {
    let [mut amplitude, mut frequency] = [(); 2].map(|()| Vec::with_capacity(real.len() + LANES));
    for first in (0..real.len()).step_by(LANES) {
        let (re, im) = (load(simd, real, first, 0.0), load(simd, imaginary, first, 0.0));
        let (next_re, next_im) = (load(simd, real, first + 1, 0.0), load(simd, imaginary, first + 1, 0.0));
        amplitude.extend(*(re * re + im * im).sqrt());
        // Of the next value times this one's conjugate.
        frequency.extend(*(angle(next_re * re + next_im * im, next_im * re - next_re * im) * (rate / TAU)));
    }
    amplitude.truncate(real.len());
    frequency.truncate(real.len() - 1);
    (amplitude, frequency)
}
