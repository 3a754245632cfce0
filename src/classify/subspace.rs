//! A random-subspace ensemble of linear discriminants (Ho 1998).

use super::samples::Samples;
use super::{Linear, lda};
use ndarray::Axis;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Subspace(Vec<Member>);

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Member {
    columns: Vec<usize>,
    discriminant: Linear,
}

impl Subspace {
    /// Each of `members` discriminants sees `dimension` of the features.
    pub fn fit(samples: &Samples, members: usize, dimension: usize, seed: u64) -> Self {
        let (mut rng, width) = (ChaCha8Rng::seed_from_u64(seed), samples.features.ncols());
        let member = |_| {
            let columns = rand::seq::index::sample(&mut rng, width, dimension.min(width)).into_vec();
            let seen = samples.features.select(Axis(1), &columns);
            Member { columns, discriminant: lda::fit(seen.view(), &samples.labels, samples.classes) }
        };
        Self((0..members).map(member).collect())
    }

    /// The mean of the members' probabilities.
    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        let mut opinion = p.to_vec();
        p.fill(0.0);
        for Member { columns, discriminant } in &self.0 {
            discriminant.predict(&columns.iter().map(|&column| features[column]).collect::<Vec<_>>(), &mut opinion);
            p.iter_mut().zip(&opinion).for_each(|(mean, opinion)| *mean += opinion / self.0.len() as f64);
        }
    }

    pub fn fits(&self, features: usize, classes: usize) -> bool {
        let fits = |Member { columns, discriminant }: &Member| {
            columns.iter().all(|&column| column < features) && discriminant.fits(columns.len(), classes)
        };
        !self.0.is_empty() && self.0.iter().all(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::samples::examples::{accuracy, ruled};

    #[test]
    fn the_ensemble_sees_what_no_member_can() {
        let rule = |x: &[f64]| x.iter().sum::<f64>() > 0.0;
        let (train, test) = (ruled(600, 20, 1, rule), ruled(400, 20, 2, rule));
        let score = |members| {
            let ensemble = Subspace::fit(&train, members, 4, 0);
            accuracy(&test, |features, p| ensemble.predict(features, p))
        };
        assert!(score(1) < 0.72 && score(60) > 0.85);
    }
}
