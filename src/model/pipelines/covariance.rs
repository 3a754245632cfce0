//! `csp` and `riemann` in their plain forms.

use super::Entry;
use crate::classify::{Classifier, Kind, logistic};
use crate::error::Result;
use crate::features::{covariance::covariance, csp};
use crate::linalg::{map_eigenvalues, stack_rows};
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::signal::filter::Filter;
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const CSP: Entry =
    Entry { name: "csp", options: &[], configure: |_, shape| Ok(Box::new(Plain { shape, tangent: false })), restore };
pub const RIEMANN: Entry = Entry {
    name: "riemann",
    options: &[],
    configure: |_, shape| Ok(Box::new(Plain { shape, tangent: true })),
    restore,
};

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    Ok(Box::new(from_stored::<Plain>(settings)?))
}

#[derive(Serialize, Deserialize)]
struct Plain {
    shape: Shape,
    tangent: bool,
}

struct Front(Filter, Vec<f64>, usize);

impl FrontEnd for Front {
    fn reset(&mut self) {
        self.0.reset();
    }
    fn push(&mut self, hop: &[f64]) {
        let kept = self.1.len() - hop.len();
        self.1.copy_within(hop.len().., 0);
        self.1[kept..].copy_from_slice(hop);
        self.0.apply(&mut self.1[kept..]);
    }
    fn observe(&mut self, observation: &mut Vec<f64>) {
        observation.clear();
        observation.extend(&covariance(&self.1, self.2));
    }
}

#[derive(Serialize, Deserialize)]
struct Learnt {
    filters: Array2<f64>,
    tangent: bool,
    classifier: Classifier,
}

fn features(filters: &Array2<f64>, tangent: bool, observation: &[f64]) -> Vec<f64> {
    let n = filters.ncols();
    let projected = filters.dot(&ArrayView2::from_shape((n, n), observation).unwrap()).dot(&filters.t());
    if tangent {
        map_eigenvalues(projected.view(), f64::ln).into_iter().collect()
    } else {
        projected.diag().ln().to_vec()
    }
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        self.classifier.predict(&features(&self.filters, self.tangent, observation), p);
    }
    fn weights(&self) -> Value {
        to_stored(self)
    }
}

impl Pipeline for Plain {
    fn shape(&self) -> &Shape {
        &self.shape
    }
    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        let n = self.shape.channels.len();
        let filter = Filter::band_pass(4, 8.0, 30.0, self.shape.rate, n).unwrap();
        Box::new(Front(filter, vec![0.0; n * self.shape.window], n))
    }
    fn fit(&self, examples: &[Example], classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let n = self.shape.channels.len();
        let mut means = vec![Array2::zeros((n, n)); classes];
        for example in examples {
            means[example.class] += &ArrayView2::from_shape((n, n), example.observation).unwrap();
        }
        let total = means.iter().fold(Array2::zeros((n, n)), |sum, mean| sum + mean) / examples.len() as f64;
        let filters =
            if self.tangent { map_eigenvalues(total.view(), |value| value.powf(-0.5)) } else { csp::filters(&means) };
        let rows: Vec<_> = examples.iter().map(|e| features(&filters, self.tangent, e.observation)).collect();
        let labels: Vec<usize> = examples.iter().map(|example| example.class).collect();
        let classifier = if self.tangent {
            Classifier::Linear(logistic::fit(stack_rows(&rows).view(), &labels, classes, 0.1))
        } else {
            Classifier::fit(Kind::Lda, stack_rows(&rows).view(), &labels, classes)
        };
        Ok(Box::new(Learnt { filters, tangent: self.tangent, classifier }))
    }
    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let learnt: Learnt = from_stored(weights)?;
        let (rows, n) = learnt.filters.dim();
        let width = if learnt.tangent { rows * rows } else { rows };
        ensure_consistent(n == self.shape.channels.len() && learnt.classifier.fits(width, classes), "weights")?;
        Ok(Box::new(learnt))
    }
    fn settings(&self) -> Value {
        to_stored(self)
    }
}
