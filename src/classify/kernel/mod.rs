//! What the SVM and the Gaussian process both learn: for each class against the rest,
//! f(x) = Σᵢ aᵢ exp(−γ‖x − xᵢ‖²) + b on features divided by their spread, with p ∝ 1 / (1 + e^−f).

pub mod gaussian_process;
pub mod svm;

use super::softmax;
use super::statistics::{balancing_weights, members};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KernelMachine {
    /// √γ over each feature's spread.
    scales: Array1<f64>,
    /// The xᵢ, already scaled.
    points: Array2<f64>,
    /// One row a point and one column a class.
    coefficients: Array2<f64>,
    biases: Array1<f64>,
}

/// One class against the rest.
pub(super) struct Binary<'a> {
    pub kernel: &'a Array2<f64>,
    /// 1 for the class and −1 for the rest.
    pub signs: Array1<f64>,
    pub weights: &'a Array1<f64>,
}

impl KernelMachine {
    /// γ is `sharpness` over the number of features; `solve` returns the aᵢ and b. The cost grows faster
    /// than the square of the examples, so beyond `max_points` each class is thinned evenly.
    pub(super) fn fit(
        features: ArrayView2<f64>,
        spread: &Array1<f64>,
        labels: &[usize],
        classes: usize,
        (sharpness, max_points): (f64, usize),
        solve: impl Fn(&Binary) -> (Array1<f64>, f64),
    ) -> Self {
        let scales = (sharpness / features.ncols() as f64).sqrt() / spread;
        let quota = if labels.len() > max_points { max_points / classes } else { max_points };
        let thin = |class| {
            let rows = members(labels, class);
            let count = rows.len().min(quota);
            (0..count).map(move |k| rows[k * rows.len() / count])
        };
        let kept: Vec<usize> = (0..classes).flat_map(thin).collect();
        let labels: Vec<usize> = kept.iter().map(|&row| labels[row]).collect();
        let points = features.select(Axis(0), &kept) * &scales;
        let centred = &points - &points.row(0);
        let products = centred.dot(&centred.t());
        let similarity = |(i, j)| (2.0 * products[(i, j)] - products[(i, i)] - products[(j, j)]).exp();
        let kernel = Array2::from_shape_fn(products.dim(), similarity);
        let weights = balancing_weights(&labels, classes);
        let (mut coefficients, mut biases) = (Array2::zeros((kept.len(), classes)), Array1::zeros(classes));
        for class in 0..classes {
            let signs = labels.iter().map(|&label| if label == class { 1.0 } else { -1.0 }).collect();
            let (solution, bias) = solve(&Binary { kernel: &kernel, signs, weights: &weights });
            coefficients.column_mut(class).assign(&solution);
            biases[class] = bias;
        }
        Self { scales, points, coefficients, biases }
    }

    /// Writes each class's f(x).
    pub(super) fn score(&self, features: &[f64], scores: &mut [f64]) {
        scores.iter_mut().zip(&self.biases).for_each(|(score, bias)| *score = *bias);
        for (point, coefficients) in self.points.rows().into_iter().zip(self.coefficients.rows()) {
            let offsets = point.iter().zip(&self.scales).zip(features).map(|((point, scale), x)| x * scale - point);
            let similarity = (-offsets.map(|offset| offset * offset).sum::<f64>()).exp();
            scores.iter_mut().zip(coefficients).for_each(|(score, coefficient)| *score += coefficient * similarity);
        }
    }

    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        self.score(features, p);
        p.iter_mut().for_each(|score| *score = -(-*score).exp().ln_1p());
        softmax(p);
    }

    pub fn fits(&self, features: usize, classes: usize) -> bool {
        (self.scales.len(), self.points.ncols(), self.biases.len()) == (features, features, classes)
            && self.coefficients.dim() == (self.points.nrows(), classes)
    }
}
