//! Labelled feature vectors that know their trials, for learners that split or compare them.

use super::{Classifier, Kind};
use ndarray::Array2;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

pub struct Samples {
    /// One example a row, in standard layout.
    pub features: Array2<f64>,
    pub labels: Vec<usize>,
    /// Examples of one trial overlap in time, so they are no test of each other.
    pub trials: Vec<usize>,
    pub classes: usize,
}

impl Samples {
    pub fn row(&self, row: usize) -> &[f64] {
        self.features.row(row).to_slice().expect("features are in standard layout")
    }

    pub fn fit(&self, kind: Kind) -> Classifier {
        Classifier::fit(kind, self.features.view(), &self.labels, self.classes)
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.labels.len()).collect()
    }

    /// Those of `rows` that belong to each class.
    pub fn by_class(&self, rows: &[usize]) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.classes];
        rows.iter().for_each(|&row| members[self.labels[row]].push(row));
        members
    }

    /// A weight for every example, with which each class has the same share of `rows`; zero outside them.
    pub fn balance(&self, rows: &[usize]) -> Vec<f64> {
        let mut weights = vec![0.0; self.labels.len()];
        for members in self.by_class(rows) {
            members.iter().for_each(|&row| weights[row] = rows.len() as f64 / (self.classes * members.len()) as f64);
        }
        weights
    }

    /// Rows to learn from, and a fifth of each class's trials to judge by. A class's only trial serves as both.
    pub fn hold_out(&self, rng: &mut ChaCha8Rng) -> (Vec<usize>, Vec<usize>) {
        let (mut learning, mut judging) = (Vec::new(), Vec::new());
        for members in self.by_class(&self.all()) {
            let mut trials = Vec::from_iter(members.iter().map(|&row| self.trials[row]).collect::<BTreeSet<_>>());
            trials.shuffle(rng);
            let held: BTreeSet<usize> = trials[..trials.len().div_ceil(5)].iter().copied().collect();
            let is_held = |row: &&usize| held.contains(&self.trials[**row]);
            judging.extend(members.iter().filter(is_held));
            learning.extend(members.iter().filter(|row| trials.len() == 1 || !is_held(row)));
        }
        (learning, judging)
    }
}

#[cfg(test)]
pub mod examples {
    use super::*;
    use rand::{RngExt, SeedableRng};

    /// Uniform features whose class `rule` gives, each example its own trial.
    pub fn ruled(count: usize, width: usize, seed: u64, rule: impl Fn(&[f64]) -> bool) -> Samples {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let features = Array2::from_shape_simple_fn((count, width), || rng.random_range(-1.7..1.7));
        let labels = features.rows().into_iter().map(|row| usize::from(rule(row.as_slice().unwrap()))).collect();
        Samples { features, labels, trials: (0..count).collect(), classes: 2 }
    }

    /// The class is whether the first two features have the same sign.
    pub fn quadrants(count: usize, width: usize, seed: u64) -> Samples {
        ruled(count, width, seed, |x| x[0] * x[1] > 0.0)
    }

    pub fn accuracy(test: &Samples, predict: impl Fn(&[f64], &mut [f64])) -> f64 {
        let is_right = |&row: &usize| {
            let mut p = [0.0; 2];
            predict(test.row(row), &mut p);
            p[test.labels[row]] > 0.5
        };
        test.all().into_iter().filter(is_right).count() as f64 / test.labels.len() as f64
    }

    #[test]
    fn holding_out_keeps_trials_whole_and_every_class_on_both_sides() {
        let trials: Vec<usize> = (0..84).map(|row| row / 4).collect();
        let labels = trials.iter().map(|&trial| if trial == 20 { 2 } else { trial % 2 }).collect();
        let samples = Samples { features: Array2::zeros((84, 1)), labels, trials, classes: 3 };
        let (learning, judging) = samples.hold_out(&mut ChaCha8Rng::seed_from_u64(0));
        let sizes = |rows| samples.by_class(rows).iter().map(Vec::len).collect::<Vec<_>>();
        assert_eq!((sizes(&learning), sizes(&judging)), (vec![32, 32, 4], vec![8, 8, 4]));
        assert!(judging.iter().all(|held| *held >= 80 || learning.iter().all(|row| row / 4 != held / 4)));
    }
}
