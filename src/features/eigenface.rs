//! Eigenface analysis: channel whitening, the principal components of pictures, and QR images.
//!
//! Sensors 2022, 22, 6042, and Choi, Park and Yang 2022, doi 10.3390/s22155860.

use crate::linalg::{compact, mean_row, symmetric_eigen};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// P Λ^(-1/2), for a `covariance` P Λ Pᵀ; rows of channels times it are white. With `in_place` it is
/// P Λ^(-1/2) Pᵀ, the whitening that leaves each channel most like itself.
pub fn whitening(covariance: ArrayView2<f64>, in_place: bool) -> Array2<f64> {
    let (variances, axes) = symmetric_eigen(covariance);
    // A flat channel or a common average leaves a direction that holds only rounding error.
    let floor = 1e-3 * variances.sum() / variances.len() as f64 + 1e-9;
    let scaled = &axes / (variances + floor).sqrt();
    if in_place { scaled.dot(&axes.t()) } else { scaled }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Eigenfaces {
    mean: Array1<f64>,
    /// Orthonormal rows, the one of most variance first.
    faces: Array2<f64>,
}

impl Eigenfaces {
    /// The `count` leading eigenfaces of one flattened picture a row. Subspace iteration (Halko, Martinsson
    /// and Tropp 2011) never forms the covariance, which has millions of entries for a waveform.
    pub fn fit(pictures: ArrayView2<f64>, count: usize, seed: u64) -> Self {
        const SPARE: usize = 10;
        const ROUNDS: usize = 15;
        let mean = mean_row(pictures);
        let centred = &pictures - &mean;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut basis = Array2::from_shape_simple_fn((count + SPARE, mean.len()), || rng.random_range(-1.0..1.0));
        for _ in 0..ROUNDS {
            basis = orthonormal(basis.dot(&centred.t()).dot(&centred));
        }
        let projected = basis.dot(&centred.t());
        let (_, rotation) = symmetric_eigen(projected.dot(&projected.t()).view());
        Self { mean: mean.mapv(compact), faces: rotation.slice(s![.., ..count]).t().dot(&basis).mapv(compact) }
    }

    pub fn coefficients(&self, picture: &Array1<f64>) -> Array1<f64> {
        self.faces.dot(&(picture - &self.mean))
    }

    pub fn fits(&self, count: usize, pixels: usize) -> bool {
        self.mean.len() == pixels && self.faces.dim() == (count, pixels)
    }

    /// The eigenfaces, pictures of `height` rows, brought to `size` and made orthonormal again. A QR image is
    /// their sum weighted by one window's coefficients, so it loses nothing of these.
    pub fn miniatures(&self, height: usize, size: [usize; 2]) -> Array2<f64> {
        let width = self.mean.len() / height;
        let (down, across) = (overlaps(size[0], height), overlaps(size[1], width));
        let mut miniatures = Array2::zeros((self.faces.nrows(), size[0] * size[1]));
        for (mut miniature, face) in miniatures.rows_mut().into_iter().zip(self.faces.rows()) {
            let picture = Array2::from_shape_fn((height, width), |(row, column)| face[row * width + column]);
            miniature.assign(&down.dot(&picture).dot(&across.t()).flatten());
        }
        orthonormal(miniatures)
    }
}

/// How much each of `new` equal stretches of a line shares with each of `old` ones.
fn overlaps(new: usize, old: usize) -> Array2<f64> {
    Array2::from_shape_fn((new, old), |(i, j)| {
        ((i + 1) * old).min((j + 1) * new).saturating_sub((i * old).max(j * new)) as f64
    })
}

/// Modified Gram-Schmidt. A row that depends on those above it becomes zero.
fn orthonormal(rows: Array2<f64>) -> Array2<f64> {
    let mut rows = rows.as_standard_layout().into_owned();
    for index in 0..rows.nrows() {
        let (done, mut rest) = rows.view_mut().split_at(Axis(0), index);
        let mut row = rest.row_mut(0);
        let before = row.dot(&row).sqrt();
        for unit in done.rows() {
            let shared = unit.dot(&row);
            row.scaled_add(-shared, &unit);
        }
        let length = row.dot(&row).sqrt();
        row *= if length > 1e-9 * before { 1.0 / length } else { 0.0 };
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    /// Correlated columns with a falling spectrum.
    fn mixtures(count: usize, width: usize) -> Array2<f64> {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let mut draw = |rows| Array2::from_shape_simple_fn((rows, width), || rng.random_range(-1.0..1.0));
        (draw(count) * Array1::geomspace(3.0, 0.5, width).unwrap()).dot(&orthonormal(draw(width)))
    }

    fn assert_identity(matrix: Array2<f64>, tolerance: f64) {
        assert_close(&matrix.flatten().to_vec(), Array2::eye(matrix.nrows()).as_slice().unwrap(), tolerance);
    }

    #[test]
    fn whitened_channels_have_the_identity_as_covariance() {
        let signal = mixtures(500, 6);
        for in_place in [false, true] {
            let white = signal.dot(&whitening(signal.t().dot(&signal).view(), in_place));
            assert_identity(white.t().dot(&white), 0.02);
        }
    }

    #[test]
    fn eigenfaces_are_the_leading_eigenvectors_of_the_covariance() {
        let pictures = mixtures(200, 40) + 7.0;
        let centred = &pictures - &mean_row(pictures.view());
        let (_, exact) = symmetric_eigen(centred.t().dot(&centred).view());
        let found = Eigenfaces::fit(pictures.view(), 4, 0);
        assert_identity(found.faces.dot(&exact.slice(s![.., ..4])).abs(), 1e-3);
        assert_close(&found.coefficients(&mean_row(pictures.view())).to_vec(), &[0.0; 4], 1e-4);
        assert_identity(found.miniatures(8, [3, 4]).dot(&found.miniatures(8, [3, 4]).t()), 1e-9);
    }

    #[test]
    fn eigenfaces_beyond_the_rank_are_zero() {
        let found = Eigenfaces::fit(mixtures(3, 8).view(), 5, 0);
        assert_close(&found.faces.pow2().sum_axis(Axis(1)).to_vec(), &[1.0, 1.0, 0.0, 0.0, 0.0], 1e-4);
    }
}
