//! `csp` and `rep-csp`: the log variance of common spatial patterns, without and with the evoked potential
//! removed from the training trials (Asif et al. 2020).

use super::{Covariances, labels, resting_mean, sliding};
use crate::classify::{Classifier, Kind};
use crate::error::Result;
use crate::features::covariance::{Band, SlidingCovariance};
use crate::features::csp::Csp;
use crate::features::evoked::{Epoch, Evoked};
use crate::features::spd::{packed_len, plain_mean, robust_mean, shrink, unpack};
use crate::linalg::{Padded, Symmetric, stack_rows};
use crate::model::pipeline::{
    Decoder, Example, FrontEnd, Pipeline, Recentre, Shape, ensure_consistent, from_stored, to_stored,
};
use crate::model::pipelines::Entry;
use crate::model::recipe::Recipe;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const OPTIONS: &[&str] = &["--as-published", "--classifier"];

pub const CSP: Entry =
    Entry { name: "csp", options: OPTIONS, configure: |recipe, shape| configure(recipe, shape, false), restore };

pub const REP_CSP: Entry =
    Entry { name: "rep-csp", options: OPTIONS, configure: |recipe, shape| configure(recipe, shape, true), restore };

fn configure(recipe: &Recipe, shape: Shape, remove_evoked: bool) -> Result<Box<dyn Pipeline>> {
    let as_published = recipe.as_published;
    let band = Band { edges: [7.0, 30.0], order: 4, delay: 0, shrinkage: if as_published { 1e-6 } else { 0.02 } };
    let classifier = recipe.classifier_or(if as_published || remove_evoked { Kind::Gp } else { Kind::Lda })?;
    Ok(Box::new(Settings { shape, as_published, band, remove_evoked, classifier }))
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let settings: Settings = from_stored(settings)?;
    ensure_consistent(settings.band.is_valid(settings.shape.rate) && settings.band.delay == 0, "filter and rate")?;
    Ok(Box::new(settings))
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    shape: Shape,
    as_published: bool,
    band: Band,
    remove_evoked: bool,
    classifier: Kind,
}

impl Settings {
    fn filter_count(&self, classes: usize) -> usize {
        match classes {
            _ if self.as_published => classes.max(4),
            2 => 6,
            _ => 4 * classes,
        }
    }

    /// Each example's covariance without the evoked potential.
    fn cleaned_covariances(&self, examples: &[Example]) -> Vec<Vec<f64>> {
        let Shape { ref channels, rate, window } = self.shape;
        let n = channels.len();
        let epochs: Vec<Epoch> = examples
            .iter()
            .map(|&Example { observation, trial, since_cue, .. }| Epoch {
                samples: &observation[packed_len(n)..],
                trial,
                since_cue,
            })
            .collect();
        let evoked = Evoked::average(&epochs, n, rate);
        let (mut frames, mut scratch) = (Padded::zeros(window, n), Symmetric::default());
        let covariance = |epoch| {
            frames.set_block((0, 0), n, &evoked.remove_from(epoch), n);
            let mut covariance = vec![0.0; packed_len(n)];
            scratch.set_product(&frames, &frames);
            scratch.pack(&mut covariance);
            covariance.iter_mut().for_each(|sum| *sum /= window as f64);
            shrink(n, &mut covariance, self.band.shrinkage);
            covariance
        };
        epochs.iter().map(covariance).collect()
    }
}

impl Pipeline for Settings {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, hop: usize) -> Box<dyn FrontEnd> {
        if !self.remove_evoked {
            return Box::new(Covariances::new(&[self.band], &self.shape, hop));
        }
        let waveform = vec![0.0; self.shape.window * self.shape.channels.len()];
        Box::new(WithWaveform { covariance: sliding(self.band, &self.shape, hop), waveform })
    }

    fn fit(&self, examples: &[Example], classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let n = self.shape.channels.len();
        let as_seen: Vec<&[f64]> = examples.iter().map(|example| &example.observation[..packed_len(n)]).collect();
        let rest = resting_mean(n, examples, &as_seen);
        let cleaned = self.remove_evoked.then(|| self.cleaned_covariances(examples));
        let covariances = cleaned.as_ref().map_or(as_seen, |cleaned| cleaned.iter().map(Vec::as_slice).collect());
        let labels = labels(examples);
        let class_mean = |class| {
            let own = covariances.iter().zip(&labels).filter(|(_, label)| **label == class);
            let own: Vec<&[f64]> = own.map(|(&covariance, _)| covariance).collect();
            if self.as_published { plain_mean(n, &own) } else { robust_mean(n, &own) }
        };
        let mut csp = Csp::fit(&(0..classes).map(class_mean).collect::<Vec<_>>(), self.filter_count(classes));
        let mut rows = vec![Vec::new(); examples.len()];
        rows.iter_mut().zip(&covariances).for_each(|(row, covariance)| csp.log_variances(covariance, row));
        let classifier = Classifier::fit_in_one_unit(self.classifier, stack_rows(&rows).view(), &labels, classes);
        Ok(Box::new(Learnt { csp, classifier, rest, features: Vec::new() }))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let learnt: Learnt = from_stored(weights)?;
        let (n, filters) = learnt.csp.dim();
        let fits = n == self.shape.channels.len() && learnt.rest.len() == packed_len(n);
        ensure_consistent(fits && learnt.classifier.fits(filters, classes), "channels, filters and classifier")?;
        Ok(Box::new(learnt))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }
}

/// Observes the covariance and then the filtered samples, which only training reads.
struct WithWaveform {
    covariance: SlidingCovariance,
    waveform: Vec<f64>,
}

impl FrontEnd for WithWaveform {
    fn reset(&mut self) {
        self.covariance.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        self.covariance.push(hop);
        self.waveform.drain(..hop.len());
        self.covariance.filtered().for_each(|frame| self.waveform.extend_from_slice(frame));
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        observation.clear();
        self.covariance.append_to(observation);
        observation.extend_from_slice(&self.waveform);
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Learnt {
    csp: Csp,
    classifier: Classifier,
    rest: Vec<f64>,
    #[serde(skip)]
    features: Vec<f64>,
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        self.csp.log_variances(&observation[..self.rest.len()], &mut self.features);
        self.classifier.predict(&self.features, p);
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
        let (n, _) = self.csp.dim();
        let covariances: Vec<&[f64]> = resting.iter().map(|observation| &observation[..self.rest.len()]).collect();
        self.csp.recentre(&unpack(n, &self.rest), &robust_mean(n, &covariances));
    }
}
