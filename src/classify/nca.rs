//! Neighbourhood component analysis as a ranking of features (Yang, Wang and Zuo 2012).
//!
//! An example picks a neighbour with probability ∝ exp(−Σ w²|x − x′|). The weights w rise along the
//! gradient of the chance that the neighbour has its class, less Σw² / n.

use super::samples::Samples;
use super::softmax;
use super::statistics::spreads;
use ndarray::{Array1, Array2, Zip};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each step compares two random draws of examples rather than all pairs, so time is at most linear in the data.
const ANCHORS: usize = 24;
const NEIGHBOURS: usize = 48;
/// The sum of all step sizes.
const JOURNEY: f64 = 40.0;

/// The columns of the `count` most useful features, best first.
pub fn select(mut samples: Samples, count: usize, seed: u64) -> Vec<usize> {
    let (examples, width) = samples.features.dim();
    samples.features /= &spreads(samples.features.view());
    // Distances then differ by about 1, so that neither one neighbour nor all of them take the vote.
    // A constant feature starts at zero, and stays there.
    let start = |column: ndarray::ArrayView1<f64>| f64::from(column.std(0.0) > 0.5) * (width as f64).powf(-0.3);
    let mut weights: Array1<f64> = samples.features.columns().into_iter().map(start).collect();
    let members = samples.by_class(&samples.all());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = |count: usize| -> Vec<usize> {
        let each = members.iter().cycle().take(count.next_multiple_of(members.len()));
        each.map(|rows| rows[rng.random_range(0..rows.len())]).collect()
    };
    let steps = (examples / 6).clamp(36, 600);
    for _ in 0..steps {
        let (_, slope) = agreement(&samples, &weights, &draw(ANCHORS), &draw(NEIGHBOURS));
        let slope = slope - 2.0 / examples as f64 * &weights;
        weights.scaled_add(JOURNEY / steps as f64, &slope);
    }
    let mut columns: Vec<usize> = (0..width).collect();
    columns.sort_by(|&a, &b| weights[b].abs().total_cmp(&weights[a].abs()));
    columns.truncate(count);
    columns
}

/// The mean chance that an anchor picks a neighbour of its class, and its gradient.
fn agreement(samples: &Samples, weights: &Array1<f64>, anchors: &[usize], neighbours: &[usize]) -> (f64, Array1<f64>) {
    let (squares, mut chance, mut slope) = (weights.pow2(), 0.0, Array1::zeros(weights.len()));
    let mut gaps = Array2::zeros((neighbours.len(), weights.len()));
    for &anchor in anchors {
        // Windows of one trial overlap: finding each other would reward features that merely name the trial.
        let others: Vec<usize> =
            neighbours.iter().copied().filter(|&row| samples.trials[row] != samples.trials[anchor]).collect();
        let mut p = Vec::new();
        for (mut gap, &other) in gaps.rows_mut().into_iter().zip(&others) {
            let pairs = Zip::from(&mut gap).and(samples.features.row(anchor)).and(samples.features.row(other));
            pairs.for_each(|gap, a, b| *gap = (a - b).abs());
            p.push(-gap.dot(&squares));
        }
        softmax(&mut p);
        let agrees = |other: usize| f64::from(samples.labels[other] == samples.labels[anchor]);
        let right: f64 = others.iter().zip(&p).map(|(&other, p)| p * agrees(other)).sum();
        chance += right;
        for ((gap, &other), p) in gaps.rows().into_iter().zip(&others).zip(p) {
            slope.scaled_add(p * (right - agrees(other)), &gap);
        }
    }
    (chance / anchors.len() as f64, slope * weights * 2.0 / anchors.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::samples::examples::{quadrants, ruled};
    use crate::testing::assert_close;

    #[test]
    fn finds_two_features_that_matter_only_together_whatever_their_scale() {
        let mut samples = quadrants(300, 12, 1);
        samples.features.column_mut(1).mapv_inplace(|value| 1e-4 * value);
        samples.features.column_mut(5).fill(4200.0);
        let mut ranking = select(samples, 12, 0);
        ranking[..2].sort_unstable();
        assert_eq!([ranking[0], ranking[1], ranking[11]], [0, 1, 5]);
    }

    #[test]
    fn the_gradient_matches_finite_differences() {
        let samples = ruled(20, 4, 1, |x| x[0] > 0.0);
        let at = |weights: &Array1<f64>| agreement(&samples, weights, &[0, 1, 2], &samples.all());
        let weights = ndarray::arr1(&[0.9, 0.4, -0.6, 1.2]);
        let nudges = Array2::<f64>::eye(4) * 1e-6;
        let numeric = nudges.rows().into_iter().map(|by| (at(&(&weights + &by)).0 - at(&(&weights - &by)).0) / 2e-6);
        assert_close(&at(&weights).1.to_vec(), &numeric.collect::<Vec<_>>(), 1e-8);
    }

    #[test]
    fn examples_of_one_trial_are_not_neighbours() {
        let mut samples = ruled(2, 3, 1, |_| true);
        let chance = |samples: &Samples| agreement(samples, &Array1::ones(3), &[0], &[1]).0;
        assert_eq!(chance(&samples), 1.0);
        samples.trials = vec![7, 7];
        assert_eq!(chance(&samples), 0.0);
    }
}
