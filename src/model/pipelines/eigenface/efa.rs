//! `efa`: a classifier of eigenface coefficients. See docs/decoders/efa.md.

use super::{Analysis, Basis};
use crate::classify::{Classifier, Kind};
use crate::error::Result;
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::model::pipelines::Entry;
use crate::model::recipe::Recipe;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const ENTRY: Entry =
    Entry { name: "efa", options: &["--as-published", "--classifier", "--no-whitening"], configure, restore };

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Efa {
    analysis: Analysis,
    classifier: Kind,
}

fn configure(recipe: &Recipe, shape: Shape) -> Result<Box<dyn Pipeline>> {
    let classifier = recipe.classifier_or(Kind::Lda)?;
    Ok(Box::new(Efa { analysis: Analysis::new(recipe, shape, 2), classifier }))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let efa: Efa = from_stored(settings)?;
    efa.analysis.validate()?;
    Ok(Box::new(efa))
}

impl Pipeline for Efa {
    fn shape(&self) -> &Shape {
        &self.analysis.shape
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        self.analysis.picture.front_end(self.shape())
    }

    fn fit(&self, examples: &[Example], classes: usize, seed: u64) -> Result<Box<dyn Decoder>> {
        let (basis, coefficients) = self.analysis.learn(examples, classes, seed);
        let weights = Weights { basis, classifier: coefficients.fit(self.classifier) };
        Ok(Box::new(Learnt(self.analysis.clone(), weights)))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let weights: Weights = from_stored(weights)?;
        self.analysis.check(&weights.basis)?;
        ensure_consistent(weights.classifier.fits(self.analysis.eigenfaces, classes), "eigenfaces and classifier")?;
        Ok(Box::new(Learnt(self.analysis.clone(), weights)))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Weights {
    basis: Basis,
    classifier: Classifier,
}

struct Learnt(Analysis, Weights);

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        let Self(analysis, Weights { basis, classifier }) = self;
        classifier.predict(&analysis.coefficients(observation, basis).to_vec(), p);
    }

    fn weights(&self) -> Value {
        to_stored(&self.1)
    }
}
