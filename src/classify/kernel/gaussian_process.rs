//! A Gaussian process classifier: a logistic likelihood, Laplace's approximation and a Gaussian kernel
//! whose length is √features. It predicts from the latent mean (Rasmussen and Williams 2006, equation 3.21).

use super::{Binary, KernelMachine};
use crate::linalg::solve_positive;
use ndarray::{Array1, ArrayView2, Axis};

const MAX_POINTS: usize = 480;
const MAX_STEPS: usize = 30;
const TOLERANCE: f64 = 1e-3;

pub fn fit(features: ArrayView2<f64>, spread: &Array1<f64>, labels: &[usize], classes: usize) -> KernelMachine {
    KernelMachine::fit(features, spread, labels, classes, (0.5, MAX_POINTS), find_mode)
}

/// Newton's method for the posterior mode f = K a: (K + W⁻¹) a = f + W⁻¹ ∇log p(y|f), with W = −∇∇log p(y|f).
fn find_mode(Binary { kernel, signs, weights }: &Binary) -> (Array1<f64>, f64) {
    let (mut a, mut latent) = (Array1::zeros(signs.len()), Array1::<f64>::zeros(signs.len()));
    for _ in 0..MAX_STEPS {
        let p = latent.mapv(|f| (1.0 / (1.0 + (-f).exp())).clamp(1e-9, 1.0 - 1e-9));
        let variance = &p * (1.0 - &p);
        let target = &latent + ((signs + 1.0) / 2.0 - &p) / &variance;
        let mut system = (*kernel).clone();
        system.diag_mut().scaled_add(1.0, &(variance * *weights).recip());
        a = solve_positive(system.view(), target.insert_axis(Axis(1)).view()).remove_axis(Axis(1));
        let before = std::mem::replace(&mut latent, kernel.dot(&a));
        if (before - &latent).iter().all(|change| change.abs() < TOLERANCE) {
            break;
        }
    }
    (a, 0.0)
}
