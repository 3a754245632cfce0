//! Counts the pairs of stretches of a signal that are alike, without comparing every pair of samples.

use super::lanes::{LANES, load};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

/// A signal's samples in order of value. Those close to one are then a run, whatever the radius.
pub struct Ranking {
    length: usize,
    /// Ascending.
    values: Vec<f64>,
    ranks: Vec<usize>,
    /// For each word of 64 samples and each rank, a bit for those of the samples that rank lower.
    lower: Vec<Vec<u64>>,
}

impl Ranking {
    pub fn new(signal: &[f64]) -> Self {
        let order = ascending(signal);
        let mut ranks = vec![0; signal.len()];
        order.iter().enumerate().for_each(|(rank, &sample)| ranks[sample] = rank);
        let lower_in = |word: usize| {
            let (mut lower, mut set) = (vec![0; signal.len() + 1], 0);
            for (slot, &sample) in lower[1..].iter_mut().zip(&order) {
                set |= u64::from(sample / 64 == word) << (sample % 64);
                *slot = set;
            }
            lower
        };
        let values = order.iter().map(|&sample| signal[sample]).collect();
        Self { length: signal.len(), values, ranks, lower: (0..signal.len().div_ceil(64)).map(lower_in).collect() }
    }

    /// Of the pairs j < i < `length` − `lags[1]` that differ by less than `radius`: how many also do at j + `lags[0]`
    /// and i + `lags[0]`, and how many at both lags.
    pub fn matches(&self, radius: f64, lags: [usize; 2]) -> [u32; 2] {
        dispatch!(Level::new(), simd => self.count_matches(simd, radius, lags))
    }

    #[inline(always)]
    fn count_matches<S: Simd>(&self, simd: S, radius: f64, [near, far]: [usize; 2]) -> [u32; 2] {
        let (runs, count) = (self.runs(simd, radius), self.length - far);
        // For each sample, a bit for those close to it: in one word of samples, and in the word after.
        let (mut close, mut next, mut pairs) = (vec![0_u64; self.length], vec![0_u64; self.length], [0_u64; 2]);
        for (word, lower) in self.lower.iter().enumerate().rev() {
            std::mem::swap(&mut close, &mut next);
            let needed = 64 * word.saturating_sub(1);
            for (close, &(from, to)) in close[needed..].iter_mut().zip(&runs[needed..]) {
                *close = lower[to] & !lower[from];
            }
            let (first, rows) = (64 * word, count.saturating_sub(64 * word));
            let at_lag = |lag: usize| {
                let start = (first + lag).min(self.length);
                let (close, next) = (&close[start..][..rows], &next[start..][..rows]);
                move |row: usize| close[row] >> lag | next[row] << (64 - lag)
            };
            let (now, at_near, at_far) = (&close[first..][..rows], at_lag(near), at_lag(far));
            for (row, now) in now.iter().enumerate() {
                let earlier = if row < 64 { (1 << row) - 1 } else { u64::MAX };
                let twice = now & earlier & at_near(row);
                pairs[0] += u64::from(twice.count_ones());
                pairs[1] += u64::from((twice & at_far(row)).count_ones());
            }
        }
        pairs.map(|pairs| pairs as u32)
    }

    /// For each sample, the range of the ranks of those within `radius` of it.
    #[inline(always)]
    fn runs<S: Simd>(&self, simd: S, radius: f64) -> Vec<(usize, usize)> {
        let (mut runs, mut to) = (vec![(0, 0); self.length + 1], 0);
        for first in (0..self.length).step_by(LANES) {
            // Each run ends no sooner than the one before.
            let (values, mut ends) = (load(simd, &self.values, first, f64::NAN), u64x8::splat(simd, to as u64));
            for &other in &self.values[to..] {
                let is_within = (f64x8::splat(simd, other) - values).simd_lt(radius);
                if is_within.all_false() {
                    break;
                }
                ends = is_within.select(ends + 1, ends);
            }
            for (rank, &end) in (first..self.length).zip(ends.iter()) {
                to = end as usize;
                // Closeness is mutual: where this run ends, the runs start that leave this sample out.
                (runs[rank].1, runs[to].0) = (to, rank + 1);
            }
        }
        let mut from = 0;
        for run in &mut runs {
            from = from.max(run.0);
            run.0 = from;
        }
        self.ranks.iter().map(|&rank| runs[rank]).collect()
    }
}

/// The samples' places, in order of value. Plain integers sort fastest, so each place rides in its value's last
/// bits, and a second pass orders the few values that differ only there.
fn ascending(signal: &[f64]) -> Vec<usize> {
    let places = signal.len().next_power_of_two() as u64 - 1;
    let key = |value: f64| value.to_bits() ^ ((value.to_bits() as i64 >> 63) as u64 | 1 << 63);
    let mut keys: Vec<u64> = signal.iter().zip(0..).map(|(&value, place)| key(value) & !places | place).collect();
    keys.sort_unstable();
    let mut order: Vec<usize> = keys.into_iter().map(|key| (key & places) as usize).collect();
    if !order.is_sorted_by_key(|&place| key(signal[place])) {
        order.sort_unstable_by_key(|&place| key(signal[place]));
    }
    order
}
