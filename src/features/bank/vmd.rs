//! Variational mode decomposition (Dragomiretskiy and Zosso 2014, algorithm 2), without the multiplier.

use super::lanes::{LANES, load, total};
use super::statistics::ratio;
use fearless_simd::{Level, Simd, SimdBase, dispatch, f64x8};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub const MODES: usize = 5;
/// α: the higher, the narrower each mode.
const PENALTY: f64 = 1000.0;
/// A fixed count bounds the time of a decision.
const ROUNDS: usize = 40;

/// Narrow-band modes that add up to nearly the signal, by rising centre frequency.
pub fn decompose(signal: &[f64], planner: &mut RealFftPlanner<f64>) -> Vec<Vec<f64>> {
    let (length, half) = (signal.len(), signal.len() / 2);
    let (head, tail) = (signal[..half].iter().rev(), signal[half..].iter().rev());
    let mut mirrored: Vec<f64> = head.chain(signal).chain(tail).copied().collect();
    let mut spectrum = vec![Complex64::ZERO; length + 1];
    planner.plan_fft_forward(2 * length).process(&mut mirrored, &mut spectrum).expect("the lengths match the plan");

    let inverse = planner.plan_fft_inverse(2 * length);
    let in_time = |gains: Vec<f64>| {
        let mut mode: Vec<Complex64> = spectrum.iter().zip(gains).map(|(bin, gain)| bin * gain).collect();
        inverse.process(&mut mode, &mut mirrored).expect("real gains keep the first and last bins real");
        mirrored[half..half + length].iter().map(|value| value * (0.5 / length as f64)).collect()
    };
    let power: Vec<f64> = spectrum.iter().map(Complex64::norm_sqr).collect();
    dispatch!(Level::new(), simd => gains(simd, &power)).into_iter().map(in_time).collect()
}

/// Every update scales bins by real numbers, so each mode is a real gain on the signal's spectrum:
/// gₖ ← (1 − Σ other gains) / (1 + α (f − fₖ)²), and fₖ ← the mode's centre of power.
#[inline(always)]
fn gains<S: Simd>(simd: S, power: &[f64]) -> Vec<Vec<f64>> {
    let frequencies: Vec<f64> = (0..power.len()).map(|bin| 0.5 * bin as f64 / (power.len() - 1) as f64).collect();
    let mut bins = Vec::new();
    for first in (0..power.len().next_multiple_of(2 * LANES)).step_by(LANES) {
        let (frequency, power) = (load(simd, &frequencies, first, 0.0), load(simd, power, first, 0.0));
        bins.push(Bins { frequency, power, unclaimed: f64x8::splat(simd, 1.0) });
    }
    let silence = vec![f64x8::splat(simd, 0.0); bins.len()];
    let mut modes: Vec<_> = (0..MODES).map(|k| (0.5 * k as f64 / MODES as f64, silence.clone())).collect();
    for _ in 0..ROUNDS {
        for (centre, gains) in &mut modes {
            *centre = narrow(simd, gains, &mut bins, *centre);
        }
    }
    modes.sort_by(|a, b| a.0.total_cmp(&b.0));
    modes.into_iter().map(|(_, gains)| gains.iter().flat_map(|gains| **gains).collect()).collect()
}

struct Bins<S: Simd> {
    frequency: f64x8<S>,
    power: f64x8<S>,
    /// 1 − Σ gains
    unclaimed: f64x8<S>,
}

/// A Wiener filter about `centre` of all that the other modes leave. Returns the new centre.
#[inline(always)]
fn narrow<S: Simd>(simd: S, gains: &mut [f64x8<S>], bins: &mut [Bins<S>], centre: f64) -> f64 {
    let [mut weight, mut moment] = [f64x8::splat(simd, 0.0); 2];
    for ([low_gain, high_gain], [low, high]) in gains.as_chunks_mut().0.iter_mut().zip(bins.as_chunks_mut().0) {
        let (low_damping, high_damping) = (low.damping(centre), high.damping(centre));
        // Division is what takes the time, so two bins share one.
        let per_both = f64x8::splat(simd, 1.0) / (low_damping * high_damping);
        let (low_share, high_share) =
            (low.claim(low_gain, per_both * high_damping), high.claim(high_gain, per_both * low_damping));
        weight += low_share + high_share;
        moment += low_share * low.frequency + high_share * high.frequency;
    }
    ratio(total(*moment), total(*weight))
}

impl<S: Simd> Bins<S> {
    #[inline(always)]
    fn damping(&self, centre: f64) -> f64x8<S> {
        (self.frequency - centre) * (self.frequency - centre) * PENALTY + 1.0
    }

    /// Gives a mode the fraction `pass` of what is open to it. Returns the power that it then has.
    #[inline(always)]
    fn claim(&mut self, gain: &mut f64x8<S>, pass: f64x8<S>) -> f64x8<S> {
        let available = self.unclaimed + *gain;
        *gain = available * pass;
        self.unclaimed = available - *gain;
        *gain * *gain * self.power
    }
}
