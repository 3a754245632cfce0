//! The covariance of one frequency band over a sliding window, updated by the hop.

use super::spd::{packed_len, shrink};
use crate::linalg::Padded;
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
    /// The newest hop, filtered.
    filtered: Padded,
    /// The last `delay` frames, as a ring.
    late: Padded,
    twinned: Padded,
    scratch: Padded,
    sums: Vec<Vec<f64>>,
    /// Since the reset.
    hops: usize,
}

impl SlidingCovariance {
    /// `band` is valid at `rate`, and `hop` divides `window`.
    pub fn new(band: Band, channels: usize, rate: f64, window: usize, hop: usize) -> Self {
        let (filtered, n) = (Padded::zeros(hop, channels), band.size(channels));
        Self {
            band,
            filter: band.filter(rate, filtered.stride()).expect("the band was validated"),
            filtered,
            late: Padded::zeros(band.delay, channels),
            twinned: Padded::zeros(hop, n),
            scratch: Padded::zeros(n, n),
            sums: vec![vec![0.0; packed_len(n)]; window / hop],
            hops: 0,
        }
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.late.padded_mut().fill(0.0);
        self.hops = 0;
    }

    /// Takes one sample-major hop.
    pub fn push(&mut self, samples: &[f64]) {
        let (hop, channels) = self.filtered.dim();
        self.filtered.set_rows(samples);
        self.filter.apply(self.filtered.padded_mut());
        let frames = if self.band.delay == 0 {
            &self.filtered
        } else {
            for row in 0..hop {
                let (now, twin) = self.twinned.row_mut(row).split_at_mut(channels);
                let late = self.late.row_mut((self.hops * hop + row) % self.band.delay);
                now.copy_from_slice(self.filtered.row(row));
                twin.copy_from_slice(late);
                late.copy_from_slice(now);
            }
            &self.twinned
        };
        let oldest = self.hops % self.sums.len();
        self.scratch.pack_gram(frames, &mut self.sums[oldest]);
        self.hops += 1;
    }

    pub fn is_full(&self) -> bool {
        self.hops >= self.sums.len()
    }

    /// The newest hop after the filter, one frame a row.
    pub fn filtered(&self) -> &Padded {
        &self.filtered
    }

    /// Appends the shrunk covariance of a full window, packed.
    pub fn append_to(&self, out: &mut Vec<f64>) {
        let start = out.len();
        out.extend_from_slice(&self.sums[0]);
        let covariance = &mut out[start..];
        for sum in &self.sums[1..] {
            covariance.iter_mut().zip(sum).for_each(|(total, value)| *total += value);
        }
        let (hop, n) = self.twinned.dim();
        let share = 1.0 / (hop * self.sums.len()) as f64;
        covariance.iter_mut().for_each(|total| *total *= share);
        shrink(n, covariance, self.band.shrinkage);
    }
}
