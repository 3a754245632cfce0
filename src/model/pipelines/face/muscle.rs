//! How much muscle noise each channel holds, just now.

use crate::linalg::{add_scaled, dot};
use crate::signal::filter::Filter;

/// Above the eyes, the skin and most of the brain, and up to the top of an Epoc's range.
const BAND_HZ: [f64; 2] = [22.0, 45.0];
const ORDER: u32 = 3;
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
const MAINS_QUALITY: f64 = 10.0;
/// A level is the mean log amplitude of this many hops, less the loudest.
pub const HOPS: usize = 6;
/// Muscle is many separate fibres. One source with more than this share of the power is a knock or a loose electrode.
const ONE_SOURCE: f64 = 0.8;
const POWER_ITERATIONS: usize = 4;
/// In µV², so that silence has a logarithm.
const LEAST_POWER: f64 = 0.01;

pub struct Muscle {
    filters: [Filter; 3],
    channels: usize,
    /// The last [`HOPS`] hops. Each frame is the channels less what they have in common, and then that.
    recent: Vec<f64>,
    scratch: Vec<f64>,
    sorted: Vec<f64>,
    pattern: [Vec<f64>; 2],
}

impl Muscle {
    pub fn new(channels: usize, rate: f64, hop: usize) -> Self {
        let [first, second] = MAINS_HZ.map(|hertz| Filter::notch(hertz, MAINS_QUALITY, rate, channels));
        let filters = [Filter::band_pass(ORDER, BAND_HZ[0], BAND_HZ[1], rate, channels), first, second];
        let size = HOPS * hop * (channels + 1);
        Self {
            filters: filters.map(|filter| filter.expect("every frequency is below 64 Hz")),
            channels,
            recent: vec![0.0; size],
            scratch: Vec::with_capacity(size),
            sorted: vec![0.0; channels],
            pattern: [vec![0.0; channels], vec![0.0; channels]],
        }
    }

    pub fn reset(&mut self) {
        self.filters.iter_mut().for_each(Filter::reset);
        self.recent.fill(0.0);
    }

    /// Takes one hop, and writes the log amplitude of each channel, and last that of what they have in common.
    pub fn push(&mut self, hop: &[f64], levels: &mut [f64]) {
        let (n, hop_size) = (self.channels, self.recent.len() / HOPS);
        hop.clone_into(&mut self.scratch);
        self.filters.iter_mut().for_each(|filter| filter.apply(&mut self.scratch));
        self.recent.copy_within(hop_size.., 0);
        let newest = self.recent[(HOPS - 1) * hop_size..].chunks_exact_mut(n + 1);
        for (kept, frame) in newest.zip(self.scratch.chunks_exact(n)) {
            // A trimmed mean, so that one wild electrode does not spread to the others.
            self.sorted.copy_from_slice(frame);
            self.sorted.sort_unstable_by(f64::total_cmp);
            let middle = &self.sorted[n.div_ceil(7)..n - n.div_ceil(7)];
            kept[n] = middle.iter().sum::<f64>() / middle.len() as f64;
            (0..n).for_each(|channel| kept[channel] = frame[channel] - kept[n]);
        }
        self.recent.clone_into(&mut self.scratch);
        self.remove_lone_source();
        for (channel, level) in levels.iter_mut().enumerate() {
            let logs: [f64; HOPS] = std::array::from_fn(|at| {
                let values = self.scratch[at * hop_size..][..hop_size].chunks_exact(n + 1).map(|frame| frame[channel]);
                let count = values.len() as f64;
                0.5 * (values.map(|value| value * value).sum::<f64>() / count + LEAST_POWER).ln()
            });
            *level = (logs.iter().sum::<f64>() - logs.into_iter().fold(f64::MIN, f64::max)) / (HOPS - 1) as f64;
        }
    }

    /// Projects the first principal component out of `scratch`, if it dwarfs the rest.
    fn remove_lone_source(&mut self) {
        let (n, [pattern, next]) = (self.channels, &mut self.pattern);
        let frames = || self.recent.chunks_exact(n + 1).map(|frame| &frame[..n]);
        let Some(loudest) = frames().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b))) else { return };
        next.copy_from_slice(loudest);
        for _ in 0..POWER_ITERATIONS {
            let length = dot(next, next).sqrt().max(f64::MIN_POSITIVE);
            pattern.iter_mut().zip(&mut *next).for_each(|(unit, value)| *unit = std::mem::take(value) / length);
            frames().for_each(|frame| add_scaled(next, dot(frame, pattern), frame));
        }
        if dot(next, pattern) > ONE_SOURCE * frames().map(|frame| dot(frame, frame)).sum::<f64>() {
            for frame in self.scratch.chunks_exact_mut(n + 1) {
                let along = dot(&frame[..n], pattern);
                add_scaled(&mut frame[..n], -along, pattern);
            }
        }
    }
}
