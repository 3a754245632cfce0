//! Kernels for long vectors.

use fearless_simd::{Level, dispatch};

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    dispatch!(Level::new(), _ => sum_products(a, b))
}

/// sum += factor · values
pub fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    dispatch!(Level::new(), _ => accumulate(sum, factor, values));
}

/// Sixteen running sums, so that no addition waits for the one before.
#[inline(always)]
fn sum_products(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

#[inline(always)]
fn accumulate(sum: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}
