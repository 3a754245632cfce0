//! `xdawn`: a classifier of the signal behind xDAWN's spatial filters. See docs/decoders/xdawn.md.

use super::Entry;
use super::samples::samples;
use crate::classify::{Classifier, Kind};
use crate::error::{Result, fail};
use crate::features::evoked::Epoch;
use crate::features::trace::Trace;
use crate::features::xdawn::{filters, frames};
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::model::recipe::Recipe;
use crate::signal::filter::Filter;
use ndarray::{Array2, Axis, s};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const ENTRY: Entry = Entry { name: "xdawn", options: &["--as-published", "--classifier"], configure, restore };

/// In µV², so that a flat signal has a logarithm.
const LEAST_POWER: f64 = 1e-9;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Xdawn {
    shape: Shape,
    /// Of the fourth-order Butterworth band-pass, in Hz.
    edges: [f64; 2],
    shrinkage: f64,
    filters_a_class: usize,
    reading: Reading,
    classifier: Kind,
}

/// What the classifier is given of each filter's output.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reading {
    /// Its samples, this many apart.
    Samples(usize),
    /// The logarithm of its power, which does not depend on where the window starts.
    Power,
}

impl Reading {
    fn features(self, observation: &[f64], filters: &Array2<f64>) -> Vec<f64> {
        let frames = frames(observation, filters.nrows());
        match self {
            Self::Samples(step) => frames.slice(s![..;step, ..]).dot(filters).into_iter().collect(),
            Self::Power => {
                (frames.dot(filters).pow2().sum_axis(Axis(0)) / frames.nrows() as f64 + LEAST_POWER).ln().to_vec()
            }
        }
    }
}

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    let (shrinkage, count, reading, classifier) = match (recipe.as_published, recipe.classifier.as_deref()) {
        // 64 samples a second hold the band.
        (true, None) => (1e-6, 2, Reading::Samples(shape.rate as usize / 64), Kind::Gp),
        (true, Some(_)) => fail!(Config, "As published, xdawn has no use for --classifier; leave one of the two out."),
        (false, _) => (0.02, 4, Reading::Power, recipe.classifier_or(Kind::Lda)?),
    };
    let filters_a_class = shape.channels.len().min(count);
    Ok(Box::new(Xdawn { shape, edges: [7.0, 30.0], shrinkage, filters_a_class, reading, classifier }))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let xdawn: Xdawn = from_stored(settings)?;
    let steps = !matches!(xdawn.reading, Reading::Samples(step) if !(1..=xdawn.shape.window).contains(&step));
    let counts = (1..=xdawn.shape.channels.len()).contains(&xdawn.filters_a_class);
    ensure_consistent(steps && counts && xdawn.band_pass().is_some(), "filters, channels and rate")?;
    Ok(Box::new(xdawn))
}

impl Xdawn {
    fn band_pass(&self) -> Option<Filter> {
        Filter::band_pass(4, self.edges[0], self.edges[1], self.shape.rate, self.shape.channels.len())
    }
}

impl Pipeline for Xdawn {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        let band_pass = self.band_pass().expect("the band was validated");
        Box::new(Trace::new(vec![band_pass], self.shape.window, self.shape.channels.len()))
    }

    fn fit(&self, examples: &[Example], classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let mut epochs: Vec<Vec<Epoch>> = (0..classes).map(|_| Vec::new()).collect();
        for &Example { observation, class, trial, since_cue, .. } in examples {
            epochs[class].push(Epoch { samples: observation, trial, since_cue });
        }
        let filters =
            filters(&epochs, self.shape.channels.len(), self.shape.rate, self.filters_a_class, self.shrinkage);
        let seen = samples(examples, classes, |observation| self.reading.features(observation, &filters));
        let classifier = Classifier::fit_in_one_unit(self.classifier, seen.features.view(), &seen.labels, classes);
        Ok(Box::new(Learnt(self.reading, Weights { filters, classifier })))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let weights: Weights = from_stored(weights)?;
        let count = classes * self.filters_a_class;
        let features = match self.reading {
            Reading::Samples(step) => count * self.shape.window.div_ceil(step),
            Reading::Power => count,
        };
        let fits = weights.filters.dim() == (self.shape.channels.len(), count);
        ensure_consistent(fits && weights.classifier.fits(features, classes), "channels, filters and classifier")?;
        Ok(Box::new(Learnt(self.reading, weights)))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Weights {
    /// One a column.
    filters: Array2<f64>,
    classifier: Classifier,
}

struct Learnt(Reading, Weights);

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        let Self(reading, Weights { filters, classifier }) = self;
        classifier.predict(&reading.features(observation, filters), p);
    }

    fn weights(&self) -> Value {
        to_stored(&self.1)
    }
}
