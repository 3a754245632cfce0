//! What `riemann` has learnt, as the model file holds it.

use super::heads::Direction;
use super::space::{Shortcut, Spaces};
use crate::classify::{Classifier, softmax};
use crate::features::spd::packed_len;
use crate::model::pipeline::{Decoder, Recentre, to_stored};
use ndarray::{Array2, ArrayView1};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Learnt {
    /// Those of the newest sitting.
    #[serde(rename = "charts")]
    spaces: Spaces,
    /// The principal axes that the classifier reads, if any; one a row.
    axes: Option<Array2<f64>>,
    classifier: Classifier,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    direction: Option<Direction>,
    /// For testing on trials from earlier sittings.
    #[serde(skip)]
    sittings: BTreeMap<usize, Spaces>,
    /// Through `spaces`, to each class's score and then the direction's. Made for the first window.
    #[serde(skip)]
    shortcut: Option<Shortcut>,
    #[serde(skip)]
    vector: Vec<f64>,
    #[serde(skip)]
    components: Vec<f64>,
}

impl Learnt {
    pub fn new(
        sittings: BTreeMap<usize, Spaces>,
        axes: Option<Array2<f64>>,
        classifier: Classifier,
        direction: Option<Direction>,
    ) -> Self {
        let spaces = sittings.values().next().expect("every example is from some sitting").clone();
        let (vector, components) = (Vec::new(), Vec::new());
        Self { spaces, axes, classifier, direction, sittings, shortcut: None, vector, components }
    }

    pub fn fits(&self, sizes: &[usize], classes: usize) -> bool {
        let width = sizes.iter().copied().map(packed_len).sum();
        let (features, read) = self.axes.as_ref().map_or((width, width), Array2::dim);
        self.spaces.fits(sizes)
            && read == width
            && self.classifier.fits(features, classes)
            && self.direction.as_ref().is_none_or(|direction| direction.fits(width, classes))
    }
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        if let (None, None, Classifier::Linear(linear)) = (&self.shortcut, &self.axes, &self.classifier) {
            let classes =
                linear.weights.rows().into_iter().zip(&linear.biases).map(|(row, &bias)| (row.to_vec(), bias));
            self.shortcut = self.spaces.shortcut(classes.chain(self.direction.iter().map(Direction::row)));
        }
        if let Some(shortcut) = &mut self.shortcut {
            let mut sums = shortcut.sums(observation);
            p.iter_mut().zip(&mut sums).for_each(|(score, sum)| *score = sum);
            softmax(p);
            return self.direction.iter().zip(sums).for_each(|(direction, log_odds)| direction.divide(log_odds, p));
        }
        self.spaces.tangent_vector(observation, &mut self.vector);
        if let Some(axes) = &self.axes {
            self.components.clear();
            self.components.extend(axes.rows().into_iter().map(|axis| axis.dot(&ArrayView1::from(&self.vector))));
        }
        self.classifier.predict(if self.axes.is_some() { &self.components } else { &self.vector }, p);
        self.direction.iter().for_each(|direction| direction.divide(direction.log_odds(&self.vector), p));
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }

    fn recentring(&mut self) -> Option<&mut dyn Recentre> {
        Some(self)
    }

    fn recall_sitting(&mut self, sitting: usize) {
        if let Some(spaces) = self.sittings.get(&sitting).or(self.sittings.values().next()) {
            (self.spaces, self.shortcut) = (spaces.clone(), None);
        }
    }
}

impl Recentre for Learnt {
    fn recentre(&mut self, resting: &[Vec<f64>]) {
        self.spaces.recentre(resting);
        self.shortcut = None;
    }
}
