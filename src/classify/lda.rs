//! Linear discriminant analysis with shrinkage, as scikit-learn's with `shrinkage="auto"` and equal priors.

use super::Linear;
use super::statistics::{members, spreads};
use crate::linalg::{mean_row, solve_positive, stack_rows};
use ndarray::{Array1, Array2, ArrayView2, Axis};

/// Keeps a covariance invertible when a class has one or two examples, for which the estimate is 0.
const LEAST_SHRINKAGE: f64 = 1e-6;

/// wₖ = Σ⁻¹ μₖ and bₖ = −½ μₖ·wₖ, where Σ is the mean of the classes' covariances.
pub fn fit(features: ArrayView2<f64>, labels: &[usize], classes: usize) -> Linear {
    let centre = mean_row(features);
    let mut within = Array2::zeros((features.ncols(), features.ncols()));
    let mut means = Vec::new();
    for class in 0..classes {
        let (mean, covariance) = gaussian(features, labels, class);
        within.scaled_add(1.0 / classes as f64, &covariance);
        means.push((mean - &centre).to_vec());
    }
    let means = stack_rows(&means);
    let weights = solve_positive(within.view(), means.t()).t().as_standard_layout().into_owned();
    let biases = -0.5 * (&weights * &means).sum_axis(Axis(1)) - weights.dot(&centre);
    Linear { weights, biases }
}

/// One class's mean and covariance. Its correlations S are shrunk towards the identity by
/// Σᵢ‖xᵢxᵢᵀ − S‖² / (n² ‖S − μI‖²) (Ledoit and Wolf 2004).
pub(super) fn gaussian(features: ArrayView2<f64>, labels: &[usize], class: usize) -> (Array1<f64>, Array2<f64>) {
    let rows = features.select(Axis(0), &members(labels, class));
    let (n, width) = (rows.nrows() as f64, rows.ncols() as f64);
    let (mean, spread) = (mean_row(rows.view()), spreads(rows.view()));
    let standard = (rows - &mean) / &spread;
    let mut covariance = standard.t().dot(&standard) / n;
    let level = (covariance.diag().sum() / width).max(f64::EPSILON);
    let norm = covariance.pow2().sum();
    let noise = (standard.pow2().sum_axis(Axis(1)).pow2().sum() / n - norm) / n;
    let distance = (norm - width * level * level).max(f64::MIN_POSITIVE);
    let shrinkage = (noise / distance).clamp(LEAST_SHRINKAGE, 1.0);
    for ((row, column), value) in covariance.indexed_iter_mut() {
        let target = if row == column { level } else { 0.0 };
        *value = ((1.0 - shrinkage) * *value + shrinkage * target) * spread[row] * spread[column];
    }
    (mean, covariance)
}
