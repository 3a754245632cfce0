//! Covariance matrices: symmetric, positive definite, and kept packed as the upper triangle, row by row.

use crate::linalg::{Padded, Symmetric, map_eigenvalues};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

/// In µV²: far below any amplifier's noise, and enough to invert the covariance of a flat signal.
const LEAST_VARIANCE: f64 = 1e-9;

pub const fn packed_len(n: usize) -> usize {
    n * (n + 1) / 2
}

/// The row and column of each packed value.
pub fn entries(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |row| (row..n).map(move |column| (row, column)))
}

/// Where an entry is packed.
pub fn place(n: usize, row: usize, column: usize) -> usize {
    let (row, column) = (row.min(column), row.max(column));
    row * n + column - packed_len(row)
}

/// Where the diagonal's entries are packed.
pub fn diagonal(n: usize) -> impl Iterator<Item = usize> {
    (0..n).map(move |k| place(n, k, k))
}

pub fn pack(matrix: ArrayView2<f64>) -> Vec<f64> {
    entries(matrix.nrows()).map(|entry| matrix[entry]).collect()
}

pub fn unpack(n: usize, packed: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(row, column)| packed[place(n, row, column)])
}

pub fn mean_diagonal(n: usize, packed: &[f64]) -> f64 {
    diagonal(n).map(|at| packed[at]).sum::<f64>() / n as f64
}

pub fn shift_diagonal(n: usize, packed: &mut [f64], shift: f64) {
    diagonal(n).for_each(|at| packed[at] += shift);
}

/// C + shrinkage·(tr C / n)·I, which restores the rank lost to a common reference or a flat channel.
pub fn shrink(n: usize, packed: &mut [f64], shrinkage: f64) {
    shift_diagonal(n, packed, shrinkage * mean_diagonal(n, packed) + LEAST_VARIANCE);
}

/// Mᵖ
pub fn power(matrix: &Array2<f64>, p: f64) -> Array2<f64> {
    map_eigenvalues(matrix.view(), |value| value.powf(p))
}

pub fn plain_mean(n: usize, matrices: &[&[f64]]) -> Array2<f64> {
    weighted_mean(n, matrices, |_| 1.0)
}

fn weighted_mean(n: usize, matrices: &[&[f64]], weight_of: impl Fn(ArrayView1<f64>) -> f64) -> Array2<f64> {
    let (mut sum, mut total) = (Array1::zeros(packed_len(n)), 0.0);
    for matrix in matrices.iter().copied().map(ArrayView1::from) {
        let weight = weight_of(matrix);
        sum.scaled_add(weight, &matrix);
        total += weight;
    }
    unpack(n, &(sum / total).to_vec())
}

/// The plain mean M, except that a matrix counts n / tr(M⁻¹C) times if that is below 1, so that
/// a few artefacts cannot take it over.
pub fn robust_mean(n: usize, matrices: &[&[f64]]) -> Array2<f64> {
    const ROUNDS: usize = 3;
    (0..ROUNDS).fold(plain_mean(n, matrices), |mean, _| {
        let mut inverse = Symmetric::default();
        inverse.unpack(n, &pack(mean.view()));
        inverse.invert();
        let both_halves =
            |(row, column): (usize, usize)| inverse.at(row, column) * if row == column { 1.0 } else { 2.0 };
        let inverse: Array1<f64> = entries(n).map(both_halves).collect();
        weighted_mean(n, matrices, |matrix| (n as f64 / inverse.dot(&matrix)).min(1.0))
    })
}

/// The Riemannian mean, by M ← M^½ exp(mean log(M^−½ C M^−½)) M^½ (Moakher 2005). Of very many
/// matrices it takes an evenly spaced few hundred.
pub fn geometric_mean(n: usize, matrices: &[&[f64]]) -> Array2<f64> {
    const MAX_MATRICES: usize = 256;
    const MAX_STEPS: usize = 30;
    const TOLERANCE: f64 = 1e-5;
    let mut mean = robust_mean(n, matrices);
    let matrices: Vec<_> = matrices.iter().step_by(matrices.len().div_ceil(MAX_MATRICES).max(1)).collect();
    let (mut stride, mut last_size) = (1.0, f64::INFINITY);
    for _ in 0..MAX_STEPS {
        let (root, whitening) = (power(&mean, 0.5), power(&mean, -0.5));
        let log = |packed| map_eigenvalues(whitening.dot(&unpack(n, packed)).dot(&whitening).view(), f64::ln);
        let step: Array2<f64> =
            matrices.iter().fold(Array2::zeros((n, n)), |sum, packed| sum + log(packed)) / matrices.len() as f64;
        let size = (step.pow2().sum() / n as f64).sqrt();
        if size < TOLERANCE {
            break;
        }
        // Full steps overshoot when the matrices are far apart, as different people's are.
        if size > 0.7 * last_size {
            stride = f64::max(0.7 * stride, 0.3);
        }
        last_size = size;
        mean = root.dot(&map_eigenvalues((step * stride).view(), f64::exp)).dot(&root);
    }
    mean
}

/// Stein's divergence between two packed matrices, for each row: (log |(A + B)/2| − ½ log |A B|) / n.
pub fn stein_divergence(n: usize, a: &[f64], b: &[f64]) -> f64 {
    let mut scratch = Symmetric::default();
    let mut log_determinant = |share: f64| {
        scratch.unpack(n, &a.iter().zip(b).map(|(a, b)| share * a + (1.0 - share) * b).collect::<Vec<_>>());
        scratch.log_determinant()
    };
    (log_determinant(0.5) - f64::midpoint(log_determinant(0.0), log_determinant(1.0))) / n as f64
}

/// Spatial filters, one a column, that undo the change in each channel's power from `before` to `now`.
/// Matching the whole covariance (Zanini et al. 2018) copies the noise of both estimates into every window.
pub fn recentred(filters: &Padded, before: &Array2<f64>, now: &Array2<f64>) -> Padded {
    let gains = (&before.diag() / &now.diag()).sqrt();
    (Array2::from(filters.clone()) * gains.insert_axis(Axis(1))).into()
}
