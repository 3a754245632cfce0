//! `feature-bank`: hundreds of features, a selection among them, and an ensemble of discriminants.
//! See docs/decoders/feature-bank.md.

mod front_end;

use super::Entry;
use super::samples::samples;
use crate::classify::{Classifier, Kind, Subspace, nca};
use crate::error::{Result, fail};
use crate::features::bank::feature_count;
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::model::recipe::Recipe;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const ENTRY: Entry =
    Entry { name: "feature-bank", options: &["--as-published", "--classifier"], configure, restore };

const PUBLISHED: [&str; 4] = ["AF3", "F7", "F8", "AF4"];
/// Nearest to the hand areas first.
const MOTOR: [&str; 8] = ["C3", "C4", "FC5", "FC6", "F3", "F4", "T7", "T8"];
const KEPT: usize = 250;

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FeatureBank {
    shape: Shape,
    as_published: bool,
    /// The channels that get every feature. The tuned form gives the others the quick ones.
    complete: Vec<usize>,
    /// Instead of the ensemble.
    classifier: Option<Kind>,
}

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    let Shape { channels, rate, window } = &shape;
    if shape.window_s() < 1.0 {
        fail!(Config, "A window of {window} samples is too short for the feature-bank pipeline; use {rate} or more.");
    }
    let find = |name: &&str| channels.iter().position(|channel| channel == name);
    let mut complete: Vec<usize> =
        if recipe.as_published { &PUBLISHED[..] } else { &MOTOR }.iter().filter_map(find).collect();
    if recipe.as_published && complete.len() < PUBLISHED.len() {
        fail!(
            Config,
            "As published, feature-bank needs {}, and the channels are {}; include those four or leave out --as-published.",
            PUBLISHED.join(", "),
            channels.join(", ")
        );
    }
    let others: Vec<usize> = (0..channels.len()).filter(|channel| !complete.contains(channel)).collect();
    complete.extend(others);
    complete.truncate(PUBLISHED.len());
    let classifier = recipe.classifier.as_deref().map(Kind::named).transpose()?;
    Ok(Box::new(FeatureBank { shape, as_published: recipe.as_published, complete, classifier }))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let bank: FeatureBank = from_stored(settings)?;
    let channels = bank.shape.channels.len();
    let known =
        (1..=channels).contains(&bank.complete.len()) && bank.complete.iter().all(|&channel| channel < channels);
    ensure_consistent(known && bank.shape.window_s() >= 1.0, "features, channels and window")?;
    Ok(Box::new(bank))
}

impl FeatureBank {
    /// The channels that get at least the quick features.
    fn described(&self) -> Vec<usize> {
        if self.as_published { self.complete.clone() } else { (0..self.shape.channels.len()).collect() }
    }
}

impl Pipeline for FeatureBank {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        Box::new(front_end::Features::new(self))
    }

    fn fit(&self, examples: &[Example], classes: usize, seed: u64) -> Result<Box<dyn Decoder>> {
        let selected = nca::select(samples(examples, classes, <[f64]>::to_vec), KEPT, seed);
        let samples = samples(examples, classes, |observation| pick(observation, &selected));
        let learner = match self.classifier {
            Some(kind) => Learner::Classifier(Box::new(samples.fit(kind))),
            None if self.as_published => Learner::Subspace(Subspace::fit(&samples, 30, KEPT / 2, seed)),
            None => Learner::Subspace(Subspace::fit(&samples, 60, KEPT / 5, seed)),
        };
        Ok(Box::new(Learnt { selected, learner }))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let learnt: Learnt = from_stored(weights)?;
        let features = feature_count(self.described().len(), self.complete.len());
        let fits = match &learnt.learner {
            Learner::Subspace(ensemble) => ensemble.fits(learnt.selected.len(), classes),
            Learner::Classifier(classifier) => classifier.fits(learnt.selected.len(), classes),
        };
        ensure_consistent(fits && learnt.selected.iter().all(|&index| index < features), "features and classifier")?;
        Ok(Box::new(learnt))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }
}

fn pick(observation: &[f64], selected: &[usize]) -> Vec<f64> {
    selected.iter().map(|&index| observation[index]).collect()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Learnt {
    /// Indices of features, best first.
    selected: Vec<usize>,
    learner: Learner,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Learner {
    Subspace(Subspace),
    Classifier(Box<Classifier>),
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        let features = pick(observation, &self.selected);
        match &self.learner {
            Learner::Subspace(ensemble) => ensemble.predict(&features, p),
            Learner::Classifier(classifier) => classifier.predict(&features, p),
        }
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }
}
