//! The discrete wavelet transform (Mallat 1989) with Daubechies' wavelet of four vanishing moments.

use super::lanes::{LANES, load};
use fearless_simd::{Level, Simd, SimdBase, dispatch, f64x8};

pub const LEVELS: usize = 5;

const LOW_PASS: [f64; 8] = [
    -0.010597401785069032,
    0.0328830116668852,
    0.030841381835560764,
    -0.18703481171909309,
    -0.027983769416859854,
    0.6308807679298589,
    0.7148465705529157,
    0.2303778133088965,
];

/// The details from finest to coarsest, then the approximation. The signal is mirrored at its ends.
pub fn decompose(signal: &[f64]) -> Vec<Vec<f64>> {
    let high_pass: [f64; 8] = std::array::from_fn(|tap| LOW_PASS[7 - tap] * if tap % 2 == 0 { -1.0 } else { 1.0 });
    let (mut levels, mut coarse) = (Vec::new(), signal.to_vec());
    for _ in 0..LEVELS {
        let mut padded = Vec::with_capacity(coarse.len() + 4 * LANES);
        padded.extend(coarse[..6].iter().rev());
        padded.extend(&coarse);
        padded.extend(coarse.iter().rev().take(7));
        let [detail, approximation] = dispatch!(Level::new(), simd => halve(simd, padded, [&high_pass, &LOW_PASS]));
        levels.push(detail);
        coarse = approximation;
    }
    levels.push(coarse);
    levels
}

/// Every second value of the convolution with each filter.
#[inline(always)]
fn halve<S: Simd>(simd: S, mut padded: Vec<f64>, filters: [&[f64; 8]; 2]) -> [Vec<f64>; 2] {
    let length = (padded.len() - 6) / 2;
    // Whole vectors load faster.
    padded.resize(padded.len() + 2 * LANES, 0.0);
    let mut halves = [(); 2].map(|()| Vec::with_capacity(length + LANES));
    for first in (0..length).step_by(LANES) {
        let mut sums = [f64x8::splat(simd, 0.0); 2];
        for pair in 0..4 {
            let start = 2 * (first + pair);
            let (even, odd) = load(simd, &padded, start, 0.0).deinterleave(load(simd, &padded, start + LANES, 0.0));
            for (sum, filter) in sums.iter_mut().zip(filters) {
                *sum = *sum + even * filter[7 - 2 * pair] + odd * filter[6 - 2 * pair];
            }
        }
        halves.iter_mut().zip(sums).for_each(|(half, sum)| half.extend(*sum));
    }
    halves.iter_mut().for_each(|half| half.truncate(length));
    halves
}
