//! Common spatial patterns: the mixtures of channels whose power differs most between classes.

use super::spd::{power, recentred};
use crate::linalg::{Padded, symmetric_eigen};
use ndarray::{Array2, Axis};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Csp {
    /// One a column.
    filters: Padded,
    #[serde(skip)]
    scratch: [Padded; 2],
}

impl Csp {
    /// Solves Cₖ w = λ (Σⱼ Cⱼ) w for each class's mean covariance Cₖ (Blankertz et al. 2008), and ranks the
    /// filters by the ratio of the class's power to the mean of the others'. The classes take turns to
    /// give their best filter, until there are `count`. Two classes have the same filters, so one gives all.
    pub fn fit(means: &[Array2<f64>], count: usize) -> Self {
        let n = means[0].nrows();
        let whitening = power(&means.iter().fold(Array2::zeros((n, n)), |sum, mean| sum + mean), -0.5);
        let others = (means.len() - 1) as f64;
        let ranked = |mean: &Array2<f64>| {
            let (shares, vectors) = symmetric_eigen(whitening.dot(mean).dot(&whitening).view());
            let contrast = shares.mapv(|share| (others * share / (1.0 - share)).ln().abs());
            let mut order: Vec<usize> = (0..n).collect();
            order.sort_by(|&a, &b| contrast[b].total_cmp(&contrast[a]));
            whitening.dot(&vectors.select(Axis(1), &order))
        };
        let ranked: Vec<_> = means[..if means.len() == 2 { 1 } else { means.len() }].iter().map(ranked).collect();
        let turns = ranked.len();
        let filters = Array2::from_shape_fn((n, count.min(turns * n)), |(row, k)| ranked[k % turns][(row, k / turns)]);
        Self { filters: filters.into(), scratch: Default::default() }
    }

    /// The numbers of channels and of filters.
    pub fn dim(&self) -> (usize, usize) {
        self.filters.dim()
    }

    /// Replaces `features` by log(wᵀC w) for each filter w.
    pub fn log_variances(&mut self, covariance: &[f64], features: &mut Vec<f64>) {
        let ((n, count), [matrix, product]) = (self.filters.dim(), &mut self.scratch);
        matrix.unpack(n, covariance);
        product.set_product(matrix, &self.filters);
        features.clear();
        features.resize(count, 0.0);
        for row in 0..n {
            let terms = self.filters.row(row).iter().zip(product.row(row));
            features.iter_mut().zip(terms).for_each(|(variance, (weight, value))| *variance += weight * value);
        }
        features.iter_mut().for_each(|variance| *variance = variance.ln());
    }

    /// See [`recentred`].
    pub fn recentre(&mut self, before: &Array2<f64>, now: &Array2<f64>) {
        self.filters = recentred(&self.filters, before, now);
    }
}
