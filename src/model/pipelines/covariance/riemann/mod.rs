//! `riemann`: the covariances of a few bands as tangent vectors, and logistic regression.

mod decoder;
mod heads;
mod pool;
mod space;

use super::mirror::Mirror;
use super::{Covariances, labels};
use crate::classify::{Classifier, Kind, logistic};
use crate::error::Result;
use crate::features::covariance::Band;
use crate::features::spd::packed_len;
use crate::linalg::{mean_row, principal_axes};
use crate::model::pipeline::{
    Decoder, Example, FrontEnd, HOP, Pipeline, Shape, ensure_consistent, from_stored, thinned, to_stored,
};
use crate::model::pipelines::Entry;
use crate::model::recipe::Recipe;
use decoder::Learnt;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};
use pool::Overlap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use space::Spaces;
use std::collections::BTreeMap;

pub const RIEMANN: Entry =
    Entry { name: "riemann", options: &["--as-published", "--classifier", "--no-pool"], configure, restore };

/// Low and high mu, and low and high beta, in Hz.
const BANDS: [[f64; 2]; 4] = [[7.0, 10.0], [10.0, 13.0], [13.0, 20.0], [20.0, 30.0]];
/// Delayed twins quadruple the features, which more channels than this cannot afford.
const MAX_TWINNED_CHANNELS: usize = 32;
/// Classifiers other than logistic regression get this many principal components.
const COMPONENTS: usize = 24;
/// Beyond this many examples they are spaced wider, up to [`WIDEST_S`]: windows that overlap so much add only time.
const PLENTY: usize = 1500;
const WIDEST_S: f64 = 1.0;

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    let tuned = |edges: [f64; 2]| {
        let quarter_period = (shape.rate / (2.0 * (edges[0] + edges[1]))).round() as usize;
        let delay = if shape.channels.len() <= MAX_TWINNED_CHANNELS { quarter_period } else { 0 };
        Band { edges, order: 4, delay, shrinkage: 0.02 }
    };
    let plain = Band { edges: [8.0, 30.0], order: 4, delay: 0, shrinkage: 1e-3 };
    let bands = if recipe.as_published { vec![plain] } else { BANDS.map(tuned).to_vec() };
    let classifier = recipe.classifier_or(Kind::Logistic)?;
    let mut settings = Settings { shape, as_published: recipe.as_published, bands, classifier, pooled: false };
    settings.pooled = settings.follows_drift() && !recipe.no_pool && settings.overlap().is_some();
    Ok(Box::new(settings))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let settings: Settings = from_stored(settings)?;
    let valid = settings.bands.iter().all(|band| band.is_valid(settings.shape.rate));
    ensure_consistent(valid && (1..=16).contains(&settings.bands.len()), "filters and rate")?;
    Ok(Box::new(settings))
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    shape: Shape,
    as_published: bool,
    bands: Vec<Band>,
    classifier: Kind,
    /// Whether training starts from the pool's weights.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pooled: bool,
}

impl Settings {
    fn sizes(&self) -> Vec<usize> {
        self.bands.iter().map(|band| band.size(self.shape.channels.len())).collect()
    }

    fn overlap(&self) -> Option<Overlap> {
        Overlap::of(&self.shape.channels, &self.bands)
    }

    /// For each feature, its band's standard deviation, such that the bands share a variance of 1 equally.
    fn band_spreads(&self, vectors: ArrayView2<f64>) -> Array1<f64> {
        let (variances, mut spreads) = (vectors.var_axis(Axis(0), 0.0), Vec::new());
        for end in self.sizes().into_iter().map(packed_len) {
            let (start, end) = (spreads.len(), spreads.len() + end);
            let variance = variances.slice(s![start..end]).sum().max(1e-12);
            spreads.resize(end, (variance * self.bands.len() as f64).sqrt());
        }
        spreads.into()
    }

    /// One tangent vector a row, each in the space of its own sitting.
    fn vectors(&self, examples: &[Example], sittings: &mut BTreeMap<usize, Spaces>) -> Array2<f64> {
        let width = self.sizes().into_iter().map(packed_len).sum();
        let (mut vectors, mut vector) = (Array2::zeros((examples.len(), width)), Vec::new());
        for (mut row, example) in vectors.rows_mut().into_iter().zip(examples) {
            let sitting = if self.as_published { 0 } else { example.sitting };
            sittings.entry(sitting).and_modify(|spaces| spaces.tangent_vector(example.observation, &mut vector));
            row.assign(&ArrayView1::from(&vector));
        }
        vectors
    }
}

impl Pipeline for Settings {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, hop: usize) -> Box<dyn FrontEnd> {
        Box::new(Covariances::new(&self.bands, &self.shape, hop))
    }

    fn fit(&self, examples: &[Example], classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let (sizes, hop_s) = (self.sizes(), self.training_hop() as f64 / self.shape.rate);
        let share =
            if self.as_published { 1.0 } else { (PLENTY as f64 / examples.len() as f64).clamp(hop_s / WIDEST_S, 1.0) };
        let examples = &thinned(examples, |_| share);
        let mut sittings = match self.as_published {
            true => BTreeMap::from([(0, Spaces::textbook(&sizes, examples))]),
            false => Spaces::by_sitting(&sizes, examples),
        };
        let (vectors, labels) = (self.vectors(examples, &mut sittings), labels(examples));
        if self.as_published && self.classifier == Kind::Logistic {
            let classifier = Classifier::Linear(logistic::fit(vectors.view(), &labels, classes, 1.0));
            return Ok(Box::new(Learnt::new(sittings, None, classifier, None)));
        }
        let (mean, spreads) = (&mean_row(vectors.view()), &self.band_spreads(vectors.view()));
        let scaled = (vectors - mean) / spreads;
        if self.classifier != Kind::Logistic {
            let axes = principal_axes(scaled.view(), COMPONENTS);
            let components = (scaled + mean / spreads).dot(&axes.t());
            let classifier = Classifier::fit_in_one_unit(self.classifier, components.view(), &labels, classes);
            return Ok(Box::new(Learnt::new(sittings, Some(axes / spreads), classifier, None)));
        }
        let overlap = self.pooled.then(|| self.overlap()).flatten();
        let pooled = overlap.zip(sittings.values().next()).map(|(overlap, newest)| overlap.weights(&newest.at_rest()));
        let (mirror, spacing_s) = (Mirror::new(&self.shape.channels, &sizes), hop_s / share);
        let training =
            heads::Training { examples, classes, scaled: scaled.view(), mean, spreads, spacing_s, mirror, pooled };
        Ok(Box::new(Learnt::new(sittings, None, Classifier::Linear(training.fit_tasks()), training.fit_direction())))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let learnt: Learnt = from_stored(weights)?;
        ensure_consistent(learnt.fits(&self.sizes(), classes), "bands, features and classifier")?;
        Ok(Box::new(learnt))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }

    /// A quarter of a second in the tuned form; windows closer than that add nothing.
    fn training_hop(&self) -> usize {
        if self.as_published { HOP } else { self.shape.rate as usize / 4 }
    }

    fn follows_drift(&self) -> bool {
        !self.as_published && self.classifier == Kind::Logistic
    }

    fn leans_on_pool(&self) -> bool {
        self.pooled
    }
}
