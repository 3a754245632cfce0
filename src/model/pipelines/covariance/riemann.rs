//! `riemann`: the covariances of a few bands as tangent vectors, and logistic regression.

use super::mirror::Mirror;
use super::{Covariances, chosen_classifier, labels, resting_mean};
use crate::classify::{Classifier, Kind, logistic};
use crate::error::Result;
use crate::features::covariance::Band;
use crate::features::spd::{geometric_mean, mean_diagonal, packed_len, robust_mean, shift_diagonal, unpack};
use crate::features::tangent::{Curve, TangentSpace};
use crate::linalg::{mean_row, principal_axes};
use crate::model::pipeline::{
    Decoder, Example, FrontEnd, HOP, Pipeline, Recentre, Shape, ensure_consistent, from_stored, to_stored,
};
use crate::model::pipelines::Entry;
use crate::model::recipe::Recipe;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const RIEMANN: Entry = Entry { name: "riemann", options: &["--as-published", "--classifier"], configure, restore };

/// Mu, low beta and high beta, in Hz.
const BANDS: [[f64; 2]; 3] = [[7.0, 13.0], [13.0, 22.0], [22.0, 35.0]];
/// Delayed twins quadruple the features, which more channels than this cannot afford.
const MAX_TWINNED_CHANNELS: usize = 32;
/// Power that rises on all channels together drifts with alertness and muscle tone, so it counts half.
const LEVEL_DISCOUNT: f64 = 0.5;
/// Logistic regression's c for each second of training signal, when the features' variances add up to 1.
const C_PER_SECOND: f64 = 2.4;
/// Classifiers other than logistic regression get this many principal components.
const COMPONENTS: usize = 24;

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    let tuned = |edges: [f64; 2]| {
        let quarter_period = (shape.rate / (2.0 * (edges[0] + edges[1]))).round() as usize;
        let delay = if shape.channels.len() <= MAX_TWINNED_CHANNELS { quarter_period } else { 0 };
        Band { edges, order: 4, delay, shrinkage: 0.02 }
    };
    let plain = Band { edges: [8.0, 30.0], order: 4, delay: 0, shrinkage: 1e-3 };
    let bands = if recipe.as_published { vec![plain] } else { BANDS.map(tuned).to_vec() };
    let classifier = chosen_classifier(recipe, Kind::Logistic)?;
    Ok(Box::new(Settings { shape, as_published: recipe.as_published, bands, classifier }))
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
}

impl Settings {
    fn sizes(&self) -> Vec<usize> {
        self.bands.iter().map(|band| band.size(self.shape.channels.len())).collect()
    }

    fn learn_chart(&self, start: usize, size: usize, examples: &[Example]) -> Chart {
        let span = start..start + packed_len(size);
        let covariances: Vec<&[f64]> = examples.iter().map(|example| &example.observation[span.clone()]).collect();
        let (space, level_discount) = if self.as_published {
            (TangentSpace::new(&geometric_mean(size, &covariances), Curve::Log), 0.0)
        } else {
            (TangentSpace::new(&robust_mean(size, &covariances), Curve::Bounded), LEVEL_DISCOUNT)
        };
        Chart { size, space, level_discount, rest: resting_mean(size, examples, &covariances) }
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

    /// The principal axes that the classifier reads, if any, and the classifier.
    fn classify(
        &self,
        vectors: Array2<f64>,
        examples: &[Example],
        classes: usize,
    ) -> (Option<Array2<f64>>, Classifier) {
        let labels = labels(examples);
        if self.as_published && self.classifier == Kind::Logistic {
            return (None, Classifier::Linear(logistic::fit(vectors.view(), &labels, classes, 1.0)));
        }
        let (mean, spreads) = (mean_row(vectors.view()), self.band_spreads(vectors.view()));
        let scaled = (vectors - &mean) / &spreads;
        if self.classifier != Kind::Logistic {
            let axes = principal_axes(scaled.view(), COMPONENTS);
            let components = (scaled + mean / &spreads).dot(&axes.t());
            return (
                Some(axes / spreads),
                Classifier::fit_in_one_unit(self.classifier, components.view(), &labels, classes),
            );
        }
        let c = C_PER_SECOND * self.training_hop() as f64 / self.shape.rate;
        let linear = match Mirror::new(&self.shape.channels, &self.sizes(), examples, classes) {
            Some(mirror) => logistic::fit_with_prior(scaled.view(), &labels, classes, c, |free| mirror.blend(free)),
            None => logistic::fit(scaled.view(), &labels, classes, c),
        };
        (None, Classifier::Linear(linear.after_scaling(&mean, &spreads)))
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
        let (mut charts, mut width) = (Vec::new(), 0);
        for size in self.sizes() {
            charts.push(self.learn_chart(width, size, examples));
            width += packed_len(size);
        }
        let (mut vectors, mut vector) = (Array2::zeros((examples.len(), width)), Vec::new());
        for (mut row, example) in vectors.rows_mut().into_iter().zip(examples) {
            tangent_vector(&mut charts, example.observation, &mut vector);
            row.assign(&ArrayView1::from(&vector));
        }
        let (axes, classifier) = self.classify(vectors, examples, classes);
        Ok(Box::new(Learnt { charts, axes, classifier, vector, components: Vec::new() }))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let (learnt, sizes): (Learnt, _) = (from_stored(weights)?, self.sizes());
        let fits =
            |(chart, &n): (&Chart, &usize)| chart.size == n && chart.space.fits(n) && chart.rest.len() == packed_len(n);
        ensure_consistent(learnt.charts.len() == sizes.len() && learnt.charts.iter().zip(&sizes).all(fits), "bands")?;
        let width = sizes.into_iter().map(packed_len).sum();
        let (features, read) = learnt.axes.as_ref().map_or((width, width), Array2::dim);
        ensure_consistent(read == width && learnt.classifier.fits(features, classes), "features and classifier")?;
        Ok(Box::new(learnt))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }

    /// A quarter of a second in the tuned form; windows closer than that add nothing.
    fn training_hop(&self) -> usize {
        if self.as_published { HOP } else { self.shape.rate as usize / 4 }
    }
}

/// How one band's covariance becomes features.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Chart {
    size: usize,
    space: TangentSpace,
    level_discount: f64,
    rest: Vec<f64>,
}

/// Replaces `vector`, which is laid out as the observation is.
fn tangent_vector(charts: &mut [Chart], observation: &[f64], vector: &mut Vec<f64>) {
    vector.clear();
    for Chart { size, space, level_discount, rest } in charts {
        let start = vector.len();
        space.append_to(&observation[start..][..rest.len()], vector);
        let level = mean_diagonal(*size, &vector[start..]);
        shift_diagonal(*size, &mut vector[start..], -*level_discount * level);
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Learnt {
    charts: Vec<Chart>,
    /// One a row.
    axes: Option<Array2<f64>>,
    classifier: Classifier,
    #[serde(skip)]
    vector: Vec<f64>,
    #[serde(skip)]
    components: Vec<f64>,
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        tangent_vector(&mut self.charts, observation, &mut self.vector);
        let Some(axes) = &self.axes else { return self.classifier.predict(&self.vector, p) };
        self.components.clear();
        self.components.extend(axes.rows().into_iter().map(|axis| axis.dot(&ArrayView1::from(&self.vector))));
        self.classifier.predict(&self.components, p);
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }

    fn recentring(&mut self) -> Option<&mut dyn Recentre> {
        Some(self)
    }
}

impl Recentre for Learnt {
    fn recentre(&mut self, resting: &[Vec<f64>]) {
        let mut start = 0;
        for Chart { size, space, rest, .. } in &mut self.charts {
            let covariances: Vec<&[f64]> = resting.iter().map(|seen| &seen[start..][..rest.len()]).collect();
            space.recentre(&unpack(*size, rest), &robust_mean(*size, &covariances));
            start += rest.len();
        }
    }
}
