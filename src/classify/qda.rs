//! Quadratic discriminant analysis: one Gaussian a class, with a shrunk covariance.

use super::statistics::spreads;
use super::{lda, softmax};
use crate::linalg::symmetric_eigen;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Qda(Vec<Gaussian>);

/// log p(x) = −½ (‖W x − centre‖² + log |Σ|) up to a constant, where WᵀW = Σ⁻¹.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Gaussian {
    whitening: Array2<f64>,
    centre: Array1<f64>,
    log_determinant: f64,
}

impl Qda {
    pub fn fit(features: ArrayView2<f64>, labels: &[usize], classes: usize) -> Self {
        // Features of very different sizes would cost the small eigenvalues their precision.
        let spread = spreads(features);
        let scaled = &features / &spread;
        let gaussian = |class| {
            let (mean, covariance) = lda::gaussian(scaled.view(), labels, class);
            let (variances, axes) = symmetric_eigen(covariance.view());
            let variances = variances.mapv(|variance| variance.max(1e-12));
            let whitening = axes.t().as_standard_layout().into_owned() / variances.sqrt().insert_axis(Axis(1));
            let centre = whitening.dot(&mean);
            Gaussian { whitening: whitening / &spread, centre, log_determinant: variances.ln().sum() }
        };
        Self((0..classes).map(gaussian).collect())
    }

    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        let features = ArrayView1::from(features);
        for (score, Gaussian { whitening, centre, log_determinant }) in p.iter_mut().zip(&self.0) {
            let offsets = whitening.rows().into_iter().zip(centre).map(|(axis, centre)| axis.dot(&features) - centre);
            *score = -0.5 * (offsets.map(|offset| offset * offset).sum::<f64>() + log_determinant);
        }
        softmax(p);
    }

    pub fn fits(&self, features: usize, classes: usize) -> bool {
        let fits = |class: &Gaussian| class.whitening.dim() == (features, features) && class.centre.len() == features;
        self.0.len() == classes && self.0.iter().all(fits)
    }
}
