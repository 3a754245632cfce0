//! The covariance of a sliding window.

use ndarray::{Array2, ArrayView2};

/// XᵀX / n of sample-major `samples`.
pub fn covariance(samples: &[f64], channels: usize) -> Array2<f64> {
    let x = ArrayView2::from_shape((samples.len() / channels, channels), samples).unwrap();
    let mut c = x.t().dot(&x) / x.nrows() as f64;
    let floor = 1e-3 * c.diag().sum() / channels as f64 + 1e-9;
    c.diag_mut().mapv_inplace(|value| value + floor);
    c
}
