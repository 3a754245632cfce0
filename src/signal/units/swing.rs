//! How far a signal moves from sample to sample, which shows a wrong unit whatever its offset.

use super::OPTION;
use crate::error::{Problem, problem};
use crate::signal::{Chunk, median};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// Both mains and their first harmonics. Each is notched twice, since hum can be a thousand times the EEG.
const HUM_HZ: [f64; 6] = [50.0, 60.0, 100.0, 120.0, 150.0, 180.0];
const NOTCH_HZ: f64 = 3.0;
/// Until the notches have settled, only steps that no hum explains are too large.
const SETTLED_S: f64 = 2.0;
const WITH_HUM_UV: f64 = 1000.0;

#[derive(Debug, Clone)]
pub struct Swing {
    rate: f64,
    /// The notches' radius, and twice the cosine of each one's angle.
    radius: f64,
    notches: Vec<f64>,
    channels: Vec<Track>,
}

#[derive(Debug, Clone, Default)]
struct Track {
    last: Option<f64>,
    memory: [[f64; 2]; 2 * (HUM_HZ.len() + 1)],
    /// The sums of the logarithms of the steps, with hum and without, and their number.
    sums: [f64; 2],
    count: u64,
}

impl Swing {
    /// Hum apart, EEG moves by 1 to 30 µV a sample. OpenBCI's raw counts are 45 times that.
    pub const POSSIBLE_UV: Range<f64> = 0.05..50.0;
    /// Outside this, signal that proves unusable is more likely in the wrong unit than from bad electrodes.
    pub const USUAL_UV: Range<f64> = 0.1..50.0;

    pub fn new(rate: f64) -> Self {
        let radius = (1.0 - PI * NOTCH_HZ / rate).max(0.9);
        // An amplifier may test its leads with a tone at a quarter of its rate.
        let notches = HUM_HZ.into_iter().chain([rate / 4.0]).map(|hz| 2.0 * (TAU * hz / rate).cos()).collect();
        Self { rate, radius, notches, channels: Vec::new() }
    }

    /// Takes one frame in µV.
    pub fn see(&mut self, frame: &[f64]) {
        self.channels.resize(frame.len(), Track::default());
        let square = self.radius * self.radius;
        let gain = (1.0 + square) / 2.0;
        for (track, &value) in self.channels.iter_mut().zip(frame) {
            let step = value - track.last.replace(value).unwrap_or(value);
            if !step.is_finite() {
                continue;
            }
            let calm =
                track.memory.iter_mut().zip(self.notches.iter().cycle()).fold(step, |input, (memory, cosine)| {
                    let output = gain * input + memory[0];
                    *memory = [gain * cosine * (output - input) + memory[1], gain * input - square * output];
                    output
                });
            if step.is_normal() && calm.is_normal() {
                track.sums = [track.sums[0] + step.abs().ln(), track.sums[1] + calm.abs().ln()];
                track.count += 1;
            }
        }
    }

    /// If the middle channel's typical step is not within `expected`.
    pub fn doubt(&self, expected: Range<f64>) -> Option<Problem> {
        let moving = || self.channels.iter().filter(|track| track.count >= 100);
        let typical = |which: usize| median(moving().map(|track| (track.sums[which] / track.count as f64).exp()));
        let (step, calm) = (typical(0)?, typical(1)?);
        let is_settled = moving().any(|track| track.count as f64 >= SETTLED_S * self.rate);
        let (size, step, counts) = match () {
            () if step < expected.start => ("small", step, ""),
            () if calm < if is_settled { expected.end } else { WITH_HUM_UV } => return None,
            () => ("large", calm, ". Raw counts must first be scaled to µV (a Cyton's by 0.02235)"),
        };
        Some(problem!(
            "Its values are far too {size} for EEG (they move by {step:.1e} µV a sample), so the unit is probably wrong",
            flags: "give the right one with {OPTION}{counts}"
        ))
    }
}

/// Whether a stream's first samples can be EEG in the unit that it states.
pub struct UnitCheck {
    /// Each EEG channel's column, and its factor to µV.
    scales: Vec<(usize, f64)>,
    swing: Swing,
    samples_left: usize,
}

impl UnitCheck {
    pub fn new(scales: Vec<(usize, f64)>, rate: f64, samples: usize) -> Self {
        Self { scales, swing: Swing::new(rate), samples_left: samples.max(1) }
    }

    /// Gives its doubt once, with the chunk that completes its samples.
    pub fn see(&mut self, chunk: &Chunk) -> Option<Problem> {
        if self.samples_left == 0 {
            return None;
        }
        for (_, frame) in chunk.frames() {
            self.swing.see(&self.scales.iter().map(|&(column, scale)| frame[column] * scale).collect::<Vec<_>>());
        }
        self.samples_left = self.samples_left.saturating_sub(chunk.times.len());
        (self.samples_left == 0).then(|| self.swing.doubt(Swing::POSSIBLE_UV))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_unit_is_noticed_whatever_the_offset_and_hum_is_none() {
        let too_small = |rate: f64, scale: f64, hz: f64| {
            let mut swing = Swing::new(rate);
            for n in (0..3000).map(f64::from) {
                let hum = 3000.0 * (TAU * hz * n / rate).sin() + 600.0 * (3.0 * TAU * hz * n / rate).sin();
                swing.see(&[scale * (4200.0 + 8.0 * (n * n).sin() + hum), 0.0]);
            }
            swing.doubt(Swing::POSSIBLE_UV).map(|doubt| doubt.finding.contains("small"))
        };
        for (rate, hz) in [(125.0, 49.97), (128.0, 60.02), (250.0, 50.0), (500.0, 60.1)] {
            let found = [1e-6, 1e-3, 1.0, 45.0, 1e3].map(|scale| too_small(rate, scale, 0.0));
            assert_eq!(found, [Some(true), Some(true), None, Some(false), Some(false)]);
            assert_eq!([1.0, 45.0].map(|scale| too_small(rate, scale, hz)), [None, Some(false)]);
        }
    }
}
