//! `qr-efa`: a convolutional network on small images made of eigenfaces. See docs/decoders/qr-efa.md.

use super::front_end::Picture;
use super::{Analysis, Basis};
use crate::classify::cnn::{self, IMAGE, Network, PIXELS};
use crate::error::Result;
use crate::linalg::compact;
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::model::pipelines::Entry;
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const ENTRY: Entry = Entry {
    name: "qr-efa",
    options: &["--as-published", "--no-whitening"],
    configure: |recipe, shape| Ok(Box::new(QrEfa { analysis: Analysis::new(recipe, shape, 4) })),
    restore,
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct QrEfa {
    analysis: Analysis,
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let qr_efa: QrEfa = from_stored(settings)?;
    qr_efa.analysis.validate()?;
    Ok(Box::new(qr_efa))
}

/// A factor for each eigenface, with which pixels have a variance of about 1. The leading eigenfaces mostly
/// show overall power, so they are dimmed; the last are mostly noise, so they stay somewhat darker.
fn brightness(coefficients: &Array2<f64>) -> Array1<f64> {
    let spreads = coefficients.std_axis(Axis(0), 0.0).mapv(|spread| spread.max(1e-3));
    let factors = spreads.powf(-0.7);
    let variance = (&factors * spreads).pow2().sum() / PIXELS as f64;
    factors / variance.sqrt()
}

impl Pipeline for QrEfa {
    fn shape(&self) -> &Shape {
        &self.analysis.shape
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        self.analysis.picture.front_end(self.shape())
    }

    fn fit(&self, examples: &[Example], classes: usize, seed: u64) -> Result<Box<dyn Decoder>> {
        let Analysis { shape, picture, .. } = &self.analysis;
        let (basis, mut samples) = self.analysis.learn(examples, classes, seed);
        let brightness = brightness(&samples.features);
        let miniatures = basis.eigenfaces.miniatures(picture.height(shape), IMAGE) * brightness.insert_axis(Axis(1));
        let miniatures = miniatures.mapv(compact);
        samples.features = samples.features.dot(&miniatures);
        let network = match picture {
            Picture::Waveform => cnn::fit_with_early_stopping(&samples, seed),
            Picture::Spectrum => cnn::fit_with_averaging(&samples, seed),
        };
        Ok(Box::new(Learnt(self.analysis.clone(), Weights { basis, miniatures, network })))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let weights: Weights = from_stored(weights)?;
        self.analysis.check(&weights.basis)?;
        let fits = weights.miniatures.dim() == (self.analysis.eigenfaces, PIXELS) && weights.network.fits(classes);
        ensure_consistent(fits, "images and network")?;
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
    /// One row of pixels for each eigenface.
    miniatures: Array2<f64>,
    network: Network,
}

struct Learnt(Analysis, Weights);

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        let Self(analysis, Weights { basis, miniatures, network }) = self;
        let image = analysis.coefficients(observation, basis).insert_axis(Axis(0)).dot(miniatures);
        p.iter_mut().zip(network.predict(image.view())).for_each(|(slot, probability)| *slot = probability);
    }

    fn weights(&self) -> Value {
        to_stored(&self.1)
    }
}
