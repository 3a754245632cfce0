//! The brain's symmetry, as a prior: imagining the left hand looks roughly like imagining the right in
//! a mirror, and every other class roughly like its own mirror image.

use crate::features::spd::{entries, packed_len, place};
use crate::signal::channels;
use ndarray::{Array2, ArrayView2};

/// Each feature's mirror image; `None` where an electrode has no partner.
pub struct Mirror(Vec<Option<usize>>);

impl Mirror {
    /// For features that are packed symmetric matrices of these `sizes`, each over one or more copies of the channels.
    pub fn new(names: &[String], sizes: &[usize]) -> Self {
        let partner = |name: &String| channels::opposite(name).and_then(|other| names.iter().position(|n| *n == other));
        let partners: Vec<Option<usize>> = names.iter().map(partner).collect();
        let across = |row: usize| Some(row - row % names.len() + partners[row % names.len()]?);
        let mut features = Vec::with_capacity(sizes.iter().copied().map(packed_len).sum());
        for &n in sizes {
            let start = features.len();
            features.extend(entries(n).map(|(row, column)| Some(start + place(n, across(row)?, across(column)?))));
        }
        Self(features)
    }

    /// Takes a `share` of each weight, in one row a class, from its mirror image in that class's `opposite`.
    pub fn blend(&self, weights: ArrayView2<f64>, opposite: &[usize], share: f64) -> Array2<f64> {
        Array2::from_shape_fn(weights.dim(), |(class, feature)| {
            let image = self.0[feature].map_or(0.0, |image| weights[(opposite[class], image)]);
            (1.0 - share) * weights[(class, feature)] + share * image
        })
    }
}
