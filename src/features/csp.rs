//! Common spatial patterns.

use crate::linalg::{map_eigenvalues, stack_rows, symmetric_eigen};
use ndarray::Array2;

/// The two extreme filters of each class against all, one a row.
pub fn filters(means: &[Array2<f64>]) -> Array2<f64> {
    let total = means.iter().fold(Array2::zeros(means[0].dim()), |sum, mean| sum + mean);
    let whitening = map_eigenvalues(total.view(), |value| value.powf(-0.5));
    let mut rows = Vec::new();
    for mean in means {
        let (_, vectors) = symmetric_eigen(whitening.dot(mean).dot(&whitening).view());
        rows.extend([0, total.nrows() - 1].map(|k| whitening.dot(&vectors.column(k)).to_vec()));
    }
    stack_rows(&rows)
}
