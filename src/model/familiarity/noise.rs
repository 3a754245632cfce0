//! Finds one electrode that has turned noisy, which the overall pattern would excuse as it does a blink.
//!
//! Brain signal spreads over the scalp, so each channel is largely predictable from the others. Noise in one
//! electrode is not: it raises that channel's residual variance, 1 / (C⁻¹)ₖₖ.

use super::MAX_CHANNELS;
use crate::features::spd::place;
use crate::linalg::Symmetric;

/// A channel is noisy beyond this many times the residual that nine in ten of its training windows stay under.
const FACTOR: f64 = 4.0;
/// A blink can raise a residual too, but leaves it a smaller share than this of the channel's power.
const LEAST_SHARE: f64 = 0.1;
const MAX_WINDOWS: usize = 2000;

/// Each channel's limit, from the signatures of the training windows.
pub fn ceilings(n: usize, signatures: &[&[f64]]) -> Vec<f64> {
    let (scratch, stride) = (&mut Symmetric::default(), signatures.len().div_ceil(MAX_WINDOWS).max(1));
    let mut all: Vec<_> = signatures.iter().step_by(stride).map(|signature| residuals(n, signature, scratch)).collect();
    let high = all.len() * 9 / 10;
    (0..n).map(|k| FACTOR * all.select_nth_unstable_by(high, |a, b| a[k].total_cmp(&b[k])).1[k]).collect()
}

/// The channel that is furthest over its limit, if any is.
pub fn noisiest(ceilings: &[f64], signature: &[f64], scratch: &mut Symmetric) -> Option<usize> {
    let n = ceilings.len();
    let own = residuals(n, signature, scratch);
    let excess = |k: usize| own[k] / ceilings[k];
    let unexplained = |k: usize| 1.0 / (scratch.at(k, k) * signature[place(n, k, k)]);
    (0..n).filter(|&k| excess(k) > 1.0 && unexplained(k) > LEAST_SHARE).max_by(|&a, &b| excess(a).total_cmp(&excess(b)))
}

/// As multiples of the median channel's, so that the overall level drops out. Leaves C⁻¹ in `scratch`.
fn residuals(n: usize, signature: &[f64], scratch: &mut Symmetric) -> [f64; MAX_CHANNELS] {
    scratch.unpack(n, signature);
    scratch.invert();
    let own: [f64; MAX_CHANNELS] = std::array::from_fn(|k| if k < n { 1.0 / scratch.at(k, k) } else { 0.0 });
    let mut sorted = own;
    let median = *sorted[..n].select_nth_unstable_by((n - 1) / 2, f64::total_cmp).1;
    own.map(|residual| residual / median)
}
