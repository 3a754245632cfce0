//! Two ensembles of decision trees: the iQSA paper's weighted vote, and gradient boosting.

mod tree;

use super::samples::Samples;
use super::softmax;
use crate::linalg::compact;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use tree::{Growth, Targets, Tree};

/// CART with Gini's impurity. The depth bounds the size of the model file.
const FULL: Growth = Growth { depth: 10, fewest_to_split: 10, damping: 0.0, random_splits: None };
/// Shallow trees from a few random splits (Geurts et al. 2006) overfit a few dozen trials far less.
const WEAK: Growth = Growth { depth: 2, fewest_to_split: 20, damping: 10.0, random_splits: Some(16) };
const LEARNING_RATE: f64 = 0.05;
/// Added to every class's votes, so that a unanimous vote is not a certainty.
const DOUBT: f64 = 0.05;

/// Trees whose leaves are summed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trees {
    /// Leaves hold weighted votes.
    Vote(Vec<Tree>),
    /// Leaves hold log-odds.
    Gradient(Vec<Tree>),
}

impl Trees {
    /// Batres-Mendoza et al. 2017: each round doubles the misclassified samples, and a tree's vote is
    /// its accuracy on a fifth of the trials. A lone tree, which is QSA, needs no weight and sees them all.
    pub fn vote(samples: &Samples, count: usize, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (learning, judging) = if count == 1 { (samples.all(), samples.all()) } else { samples.hold_out(rng) };
        let mut weights = samples.balance(&learning);
        let merit = samples.balance(&judging);
        let mut trees = Vec::new();
        for _ in 0..count {
            let targets = Targets::new(samples, |row, class| {
                (if samples.labels[row] == class { weights[row] } else { 0.0 }, weights[row])
            });
            let mut tree = Tree::grow(&samples.features, &learning, &targets, FULL, rng);
            let is_right = |row: usize| favourite(tree.leaf(samples.row(row))) == samples.labels[row];
            learning.iter().filter(|&&row| !is_right(row)).for_each(|&row| weights[row] *= 2.0);
            let right: f64 = judging.iter().filter(|&&row| is_right(row)).map(|&row| merit[row]).sum();
            for leaf in tree.leaves() {
                let winner = favourite(leaf);
                leaf.fill(0.0);
                leaf[winner] = right / judging.len() as f64;
            }
            trees.push(tree);
        }
        Self::Vote(trees)
    }

    /// Newton steps on the cross-entropy (Friedman 2001), one tree for all classes in each round.
    pub fn gradient(samples: &Samples, count: usize, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (rows, classes) = (samples.all(), samples.classes);
        let weights = samples.balance(&rows);
        let mut scores = vec![0.0; rows.len() * classes];
        let mut trees = Vec::new();
        for _ in 0..count {
            let mut p = scores.clone();
            p.chunks_exact_mut(classes).for_each(softmax);
            let targets = Targets::new(samples, |row, class| {
                let (truth, p) = (f64::from(samples.labels[row] == class), p[row * classes + class]);
                (weights[row] * (truth - p), weights[row] * p * (1.0 - p))
            });
            let mut tree = Tree::grow(&samples.features, &rows, &targets, WEAK, rng);
            tree.leaves().flatten().for_each(|step| *step = compact(*step * LEARNING_RATE));
            for (row, scores) in scores.chunks_exact_mut(classes).enumerate() {
                add(scores, tree.leaf(samples.row(row)));
            }
            trees.push(tree);
        }
        Self::Gradient(trees)
    }

    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        let (Self::Vote(trees) | Self::Gradient(trees)) = self;
        p.fill(0.0);
        trees.iter().for_each(|tree| add(p, tree.leaf(features)));
        if let Self::Vote(_) = self {
            p.iter_mut().for_each(|votes| *votes = (votes.max(0.0) + DOUBT).ln());
        }
        softmax(p);
    }

    /// Whether `predict` can take this many features and classes.
    pub fn fits(&self, features: usize, classes: usize) -> bool {
        let (Self::Vote(trees) | Self::Gradient(trees)) = self;
        !trees.is_empty() && trees.iter().all(|tree| tree.fits(features, classes))
    }
}

fn favourite(shares: &[f64]) -> usize {
    (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0)
}

fn add(sums: &mut [f64], leaf: &[f64]) {
    sums.iter_mut().zip(leaf).for_each(|(sum, value)| *sum += value);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::samples::examples::{accuracy, quadrants};
    use crate::testing::{assert_close, numbers, reference};
    use ndarray::Array2;

    #[test]
    fn both_ensembles_learn_what_no_line_can_separate() {
        let (train, test) = (quadrants(600, 3, 1), quadrants(300, 3, 2));
        for trees in [Trees::vote(&train, 10, 0), Trees::gradient(&train, 300, 0)] {
            assert!(trees.fits(3, 2) && !trees.fits(1, 2) && !trees.fits(3, 3));
            assert!(accuracy(&test, |features, p| trees.predict(features, p)) > 0.85);
        }
    }

    #[test]
    fn the_second_tree_attends_to_the_mistakes_of_the_first() {
        // One value, so no split: both classes tie at first, and whichever loses is doubled.
        let labels: Vec<usize> = (0..40).map(|row| row % 2).collect();
        let samples = Samples { features: Array2::zeros((40, 1)), trials: (0..40).collect(), labels, classes: 2 };
        let Trees::Vote(trees) = Trees::vote(&samples, 2, 0) else { unreachable!() };
        assert_eq!((trees[0].leaf(&[0.0]), trees[1].leaf(&[0.0])), (&[0.0, 0.5][..], &[0.5, 0.0][..]));
    }

    #[test]
    fn one_tree_agrees_with_scikit_learn() {
        let answers = reference("trees");
        let labels: Vec<usize> = numbers(&answers["labels"]).iter().map(|&label| label as usize).collect();
        let features = Array2::from_shape_vec((labels.len(), 2), numbers(&answers["features"])).unwrap();
        let samples = Samples { features, trials: (0..labels.len()).collect(), labels, classes: 3 };
        let tree = Trees::vote(&samples, 1, 0);
        let mut p = [0.0; 3];
        let classify = |features: &[f64]| {
            tree.predict(features, &mut p);
            favourite(&p) as f64
        };
        let found: Vec<f64> = numbers(&answers["test"]).chunks(2).map(classify).collect();
        assert_close(&found, &numbers(&answers["predicted"]), 0.0);
    }
}
