//! The covariance of one frequency band over a sliding window, updated by the hop.

use super::spd::{packed_len, shrink};
use crate::linalg::{Padded, Symmetric, add_scaled};
use crate::signal::filter::Filter;
use serde::{Deserialize, Serialize};

/// What is measured.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    /// Of the Butterworth band-pass, in Hz.
    pub edges: [f64; 2],
    pub order: u32,
    /// Unless 0, each channel has a twin that is this many samples late. At a quarter of a period, the
    /// covariance then also holds the phase between channels.
    pub delay: usize,
    /// See [`shrink`].
    pub shrinkage: f64,
}

impl Band {
    /// The covariance's rows.
    pub fn size(&self, channels: usize) -> usize {
        if self.delay == 0 { channels } else { 2 * channels }
    }

    pub fn is_valid(&self, rate: f64) -> bool {
        self.filter(rate, 1).is_some() && self.delay as f64 <= rate && (0.0..=1.0).contains(&self.shrinkage)
    }

    fn filter(&self, rate: f64, channels: usize) -> Option<Filter> {
        Filter::band_pass(self.order, self.edges[0], self.edges[1], rate, channels)
    }
}

/// Keeps Σ x xᵀ of each hop in the window. The hops are added afresh for every window: subtracting the
/// oldest from a running total would leave the rounding error of a large artefact behind for ever.
pub struct SlidingCovariance {
    band: Band,
    filter: Filter,
    /// The `delay` frames before the newest hop and then that hop, filtered.
    filtered: Padded,
    /// The newest hop beside its late twin.
    twinned: Padded,
    scratch: Symmetric,
    sums: Vec<Vec<f64>>,
    /// Since the reset.
    hops: usize,
}

impl SlidingCovariance {
    /// `band` is valid at `rate`, and `hop` divides `window`.
    pub fn new(band: Band, channels: usize, rate: f64, window: usize, hop: usize) -> Self {
        let (filtered, n) = (Padded::zeros(band.delay + hop, channels), band.size(channels));
        Self {
            band,
            filter: band.filter(rate, filtered.stride()).expect("the band was validated"),
            filtered,
            twinned: Padded::zeros(hop, n),
            scratch: Symmetric::default(),
            sums: vec![vec![0.0; packed_len(n)]; window / hop],
            hops: 0,
        }
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.filtered.padded_mut().fill(0.0);
        self.hops = 0;
    }

    /// Takes one sample-major hop.
    pub fn push(&mut self, samples: &[f64]) {
        let (delay, (hop, _), (_, channels)) = (self.band.delay, self.twinned.dim(), self.filtered.dim());
        let stride = self.filtered.stride();
        self.filtered.padded_mut().copy_within(hop * stride.., 0);
        self.filtered.set_block((delay, 0), channels, samples, channels);
        self.filter.apply(&mut self.filtered.padded_mut()[delay * stride..]);
        let frames = if delay == 0 {
            &self.filtered
        } else {
            self.twinned.set_block((0, 0), channels, &self.filtered.padded()[delay * stride..], stride);
            self.twinned.set_block((0, channels), channels, self.filtered.padded(), stride);
            &self.twinned
        };
        let oldest = self.hops % self.sums.len();
        self.scratch.set_product(frames, frames);
        self.scratch.pack(&mut self.sums[oldest]);
        self.hops += 1;
    }

    pub fn is_full(&self) -> bool {
        self.hops >= self.sums.len()
    }

    /// The frames of the newest hop, after the filter.
    pub fn filtered(&self) -> impl Iterator<Item = &[f64]> {
        (self.band.delay..self.filtered.dim().0).map(|row| self.filtered.row(row))
    }

    /// Appends the shrunk covariance of a full window, packed.
    pub fn append_to(&self, out: &mut Vec<f64>) {
        let ((hop, n), start) = (self.twinned.dim(), out.len());
        out.resize(start + packed_len(n), 0.0);
        let share = 1.0 / (hop * self.sums.len()) as f64;
        self.sums.iter().for_each(|sum| add_scaled(&mut out[start..], share, sum));
        shrink(n, &mut out[start..], self.band.shrinkage);
    }
}
