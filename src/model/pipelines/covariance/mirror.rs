//! The brain's symmetry, as a prior: imagining the left hand looks roughly like imagining the right in
//! a mirror, and every other class roughly like its own mirror image.

use crate::features::spd::{entries, packed_len, place};
use crate::model::pipeline::{Example, Role};
use crate::signal::channels;
use ndarray::{Array2, ArrayView2};

/// How much of a weight comes from its mirror image. At a quarter, weights that break the symmetry
/// cost four times as much as those that keep it: data can still overrule the prior.
const SHARED: f64 = 0.25;

pub struct Mirror {
    classes: Vec<usize>,
    /// `None` where an electrode has no partner.
    features: Vec<Option<usize>>,
}

impl Mirror {
    /// For features that are packed symmetric matrices of these `sizes`, each over one or more copies
    /// of the channels. `None` unless left and right are among the classes.
    pub fn new(names: &[String], sizes: &[usize], examples: &[Example], classes: usize) -> Option<Self> {
        let class_of = |role| Some(examples.iter().find(|example| example.role == role)?.class);
        let mut classes: Vec<usize> = (0..classes).collect();
        classes.swap(class_of(Role::Left)?, class_of(Role::Right)?);
        let partner = |name: &String| channels::opposite(name).and_then(|other| names.iter().position(|n| *n == other));
        let partners: Vec<Option<usize>> = names.iter().map(partner).collect();
        let across = |row: usize| Some(row - row % names.len() + partners[row % names.len()]?);
        let mut features = Vec::with_capacity(sizes.iter().copied().map(packed_len).sum());
        for &n in sizes {
            let start = features.len();
            features.extend(entries(n).map(|(row, column)| Some(start + place(n, across(row)?, across(column)?))));
        }
        Some(Self { classes, features })
    }

    /// Mixes each weight, in one row a class, with its mirror image.
    pub fn blend(&self, weights: ArrayView2<f64>) -> Array2<f64> {
        Array2::from_shape_fn(weights.dim(), |(class, feature)| {
            let image = self.features[feature].map_or(0.0, |image| weights[(self.classes[class], image)]);
            (1.0 - SHARED) * weights[(class, feature)] + SHARED * image
        })
    }
}
