//! One decision tree with a value for each class in its leaves.
//!
//! Each example brings a pull g and a mass h for each class. A leaf holds Σg / (Σh + λ), and a split
//! maximises the sum of (Σg)² / (Σh + λ) over classes and sides (Chen and Guestrin 2016, eq. 5 to 7).
//! With the example's weight as h, and as g for its own class, that is CART with Gini's impurity.

use crate::classify::samples::Samples;
use ndarray::Array2;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tree {
    Leaf(Vec<f64>),
    Split { feature: usize, threshold: f64, below: Box<Tree>, above: Box<Tree> },
}

#[derive(Clone, Copy)]
pub struct Growth {
    pub depth: usize,
    pub fewest_to_split: usize,
    /// λ.
    pub damping: f64,
    /// How many random splits to choose from; `None` tries every one.
    pub random_splits: Option<usize>,
}

/// (g, h) for every example and class.
pub struct Targets {
    pairs: Vec<(f64, f64)>,
    classes: usize,
}

impl Targets {
    pub fn new(samples: &Samples, pair: impl Fn(usize, usize) -> (f64, f64)) -> Self {
        let classes = samples.classes;
        let pairs = (0..samples.labels.len() * classes).map(|at| pair(at / classes, at % classes)).collect();
        Self { pairs, classes }
    }

    fn add(&self, row: usize, sums: &mut [(f64, f64)]) {
        for (sum, (g, h)) in sums.iter_mut().zip(&self.pairs[row * self.classes..]) {
            *sum = (sum.0 + g, sum.1 + h);
        }
    }

    fn sum(&self, rows: impl Iterator<Item = usize>) -> Vec<(f64, f64)> {
        let mut sums = vec![(0.0, 0.0); self.classes];
        rows.for_each(|row| self.add(row, &mut sums));
        sums
    }
}

impl Tree {
    pub fn grow(features: &Array2<f64>, rows: &[usize], targets: &Targets, how: Growth, rng: &mut ChaCha8Rng) -> Self {
        let total = targets.sum(rows.iter().copied());
        let may_split = how.depth > 0 && rows.len() >= how.fewest_to_split;
        let split = may_split.then(|| best_split(features, rows, targets, &total, how, rng)).flatten();
        let Some((feature, threshold)) = split else {
            return Self::Leaf(total.iter().map(|(g, h)| g / (h + how.damping)).collect());
        };
        let (below, above): (Vec<usize>, Vec<usize>) =
            rows.iter().partition(|&&row| features[[row, feature]] <= threshold);
        let how = Growth { depth: how.depth - 1, ..how };
        let [below, above] = [below, above].map(|rows| Box::new(Self::grow(features, &rows, targets, how, rng)));
        Self::Split { feature, threshold, below, above }
    }

    pub fn leaf(&self, features: &[f64]) -> &[f64] {
        match self {
            Self::Leaf(values) => values,
            Self::Split { feature, threshold, below, .. } if features[*feature] <= *threshold => below.leaf(features),
            Self::Split { above, .. } => above.leaf(features),
        }
    }

    pub fn leaves(&mut self) -> Box<dyn Iterator<Item = &mut [f64]> + '_> {
        match self {
            Self::Leaf(values) => Box::new(std::iter::once(&mut values[..])),
            Self::Split { below, above, .. } => Box::new(below.leaves().chain(above.leaves())),
        }
    }

    pub fn fits(&self, features: usize, classes: usize) -> bool {
        match self {
            Self::Leaf(values) => values.len() == classes,
            Self::Split { feature, below, above, .. } => {
                *feature < features && below.fits(features, classes) && above.fits(features, classes)
            }
        }
    }
}

/// The feature and threshold, if any split does better than none.
fn best_split(
    features: &Array2<f64>,
    rows: &[usize],
    targets: &Targets,
    total: &[(f64, f64)],
    how: Growth,
    rng: &mut ChaCha8Rng,
) -> Option<(usize, f64)> {
    let merit = |g: f64, h: f64| if h > 0.0 { g * g / (h + how.damping) } else { 0.0 };
    let unsplit: f64 = total.iter().map(|&(g, h)| merit(g, h)).sum();
    let (mut record, mut best) = (unsplit * (1.0 + 1e-9), None);
    let mut consider = |feature: usize, threshold: f64, below: &[(f64, f64)]| {
        let sides = below.iter().zip(total).map(|(&(g, h), all)| merit(g, h) + merit(all.0 - g, all.1 - h)).sum();
        if sides > record {
            (record, best) = (sides, Some((feature, threshold)));
        }
    };
    if let Some(count) = how.random_splits {
        for _ in 0..count {
            let feature = rng.random_range(0..features.ncols());
            let value = features[[rows[rng.random_range(0..rows.len())], feature]];
            // Just above it, or another system's rounding would send that very example the other way.
            let threshold = value + 1e-9 * value.abs().max(1.0);
            let below = rows.iter().copied().filter(|&row| features[[row, feature]] <= threshold);
            consider(feature, threshold, &targets.sum(below));
        }
        return best;
    }
    for (feature, column) in features.columns().into_iter().enumerate() {
        let mut sorted: Vec<(f64, usize)> = rows.iter().map(|&row| (column[row], row)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut below = vec![(0.0, 0.0); total.len()];
        for &[(low, row), (high, _)] in sorted.array_windows() {
            targets.add(row, &mut below);
            if low.midpoint(high) < high {
                consider(feature, low.midpoint(high), &below);
            }
        }
    }
    best
}
