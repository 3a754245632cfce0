//! Causal polyphase resampling.

use crate::error::{Result, fail};
use std::f64::consts::PI;

/// Half the kernel's length, and so the delay, in samples at the lower rate. To 128 Hz this is
/// 47 ms, flat to 45 Hz, with aliases in that band 50 dB down.
const HALF_WIDTH: f64 = 6.0;
const KAISER_BETA: f64 = 5.0;
const MAX_PHASES: usize = 1024;
/// From the lowest rate that still holds the beta band to above any EEG amplifier's.
const RATES: std::ops::RangeInclusive<f64> = 64.0..=32768.0;

/// Turns `down` input samples into `up` output samples.
pub struct Resampler {
    up: usize,
    down: usize,
    channels: usize,
    taps: usize,
    /// One row of `taps` weights a phase, oldest sample first.
    kernel: Vec<f64>,
    /// The last `taps` frames, stored twice over so that they are always contiguous.
    history: Vec<f64>,
    oldest: usize,
    /// How far the input is ahead of the last output, in 1/`up` input samples.
    ahead: usize,
    primed: bool,
}

impl Resampler {
    pub fn new(from: f64, to: f64, channels: usize) -> Result<Self> {
        if !RATES.contains(&from) {
            let (low, high) = RATES.into_inner();
            fail!(
                Signal,
                "A rate of {from} Hz cannot be decoded; use a signal sampled regularly at {low} to {high} Hz."
            );
        }
        let (up, down) = ratio(to / from);
        let stretch = (down as f64 / up as f64).max(1.0);
        let half = HALF_WIDTH * stretch;
        let taps = if up == down { 1 } else { (2.0 * half).ceil() as usize + 1 };
        let mut kernel = vec![1.0; up * taps];
        for (phase, row) in kernel.chunks_exact_mut(taps).enumerate().filter(|_| up != down) {
            for (age, weight) in row.iter_mut().rev().enumerate() {
                let distance = age as f64 - phase as f64 / up as f64 - half;
                *weight = sinc(distance / stretch) * kaiser(distance / half);
            }
            // Unit gain in every phase, or the headset's offset would come out as a tone.
            let gain: f64 = row.iter().sum();
            row.iter_mut().for_each(|weight| *weight /= gain);
        }
        let history = vec![0.0; 2 * taps * channels];
        Ok(Self { up, down, channels, taps, kernel, history, oldest: 0, ahead: 0, primed: false })
    }

    pub fn reset(&mut self) {
        (self.ahead, self.primed) = (0, false);
    }

    /// Takes one frame and appends the frames that it completes to `out`.
    pub fn push(&mut self, frame: &[f64], out: &mut Vec<f64>) {
        if self.up == self.down {
            return out.extend_from_slice(frame);
        }
        let channels = self.channels;
        if !std::mem::replace(&mut self.primed, true) {
            self.history.chunks_exact_mut(channels).for_each(|past| past.copy_from_slice(frame));
        }
        for slot in [self.oldest, self.oldest + self.taps] {
            self.history[slot * channels..][..channels].copy_from_slice(frame);
        }
        self.oldest = (self.oldest + 1) % self.taps;
        self.ahead += self.up;
        while self.ahead >= self.down {
            self.ahead -= self.down;
            let start = out.len();
            out.resize(start + channels, 0.0);
            let past = self.history[self.oldest * channels..].chunks_exact(channels);
            for (weight, frame) in self.kernel[self.ahead * self.taps..][..self.taps].iter().zip(past) {
                out[start..].iter_mut().zip(frame).for_each(|(sum, value)| *sum += weight * value);
            }
        }
    }
}

/// The simplest fraction within 10 parts in a million of `value`, or else the closest.
fn ratio(value: f64) -> (usize, usize) {
    let fractions = (1..=MAX_PHASES).map(|up| (up, ((up as f64 / value).round() as usize).max(1)));
    let error = |&(up, down): &(usize, usize)| (up as f64 / down as f64 / value - 1.0).abs().max(1e-5);
    fractions.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or((1, 1))
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The Kaiser window on -1..1, up to a constant: the power series of the Bessel function I₀.
fn kaiser(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return 0.0;
    }
    let quarter_square = KAISER_BETA * KAISER_BETA * (1.0 - x * x) / 4.0;
    (1..25).rev().fold(1.0, |tail, k| 1.0 + tail * quarter_square / f64::from(k * k))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone_through(from: f64, hertz: f64) -> Vec<f64> {
        let (mut resampler, mut out) = (Resampler::new(from, 128.0, 1).unwrap(), Vec::new());
        for n in 1..=(4.0 * from) as usize {
            resampler.push(&[4200.0 + (2.0 * PI * hertz * n as f64 / from).sin()], &mut out);
        }
        out
    }

    #[test]
    fn a_tone_comes_out_whole_and_delayed_by_half_the_kernel() {
        for from in [100.0, 125.0, 160.0, 200.0, 250.0, 256.0, 500.0, 512.0, 1000.0, 2048.0] {
            let out = tone_through(from, 21.0);
            assert_eq!(out.len(), 512);
            for (n, value) in out.iter().enumerate().skip(32) {
                let time = (n + 1) as f64 / 128.0 - HALF_WIDTH / from.min(128.0);
                assert!((value - 4200.0 - (2.0 * PI * 21.0 * time).sin()).abs() < 0.01, "{from} Hz");
            }
        }
    }

    #[test]
    fn a_tone_above_the_new_band_does_not_alias() {
        assert!(tone_through(500.0, 100.0)[32..].iter().all(|value| (value - 4200.0).abs() < 0.003));
    }

    #[test]
    fn irregular_and_absurd_rates_are_refused() {
        assert!([0.0, 1.0, f64::NAN, 1e9].iter().all(|&rate| Resampler::new(rate, 128.0, 1).is_err()));
    }
}
