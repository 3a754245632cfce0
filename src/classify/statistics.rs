//! Summaries of features and labels that several classifiers need.

use crate::linalg::mean_row;
use ndarray::{Array1, ArrayView2, Axis};

/// Each column's standard deviation, or 1 for a column that is constant up to rounding.
pub fn spreads(features: ArrayView2<f64>) -> Array1<f64> {
    let mut spreads = features.std_axis(Axis(0), 0.0);
    spreads.zip_mut_with(&mean_row(features), |spread, mean| {
        if *spread <= 1e-12 * mean.abs() {
            *spread = 1.0;
        }
    });
    spreads
}

/// The rows that have this label.
pub fn members(labels: &[usize], class: usize) -> Vec<usize> {
    (0..labels.len()).filter(|&row| labels[row] == class).collect()
}

/// n / (classes · the size of the example's class), so that the weights average 1.
pub fn balancing_weights(labels: &[usize], classes: usize) -> Array1<f64> {
    let sizes: Vec<usize> = (0..classes).map(|class| members(labels, class).len()).collect();
    labels.iter().map(|&label| labels.len() as f64 / (classes * sizes[label]) as f64).collect()
}
