//! A rival decoder that sees only where the eyes point. If it does as well, the model may be reading eyes too.

use crate::classify::{Linear, lda};
use crate::error::Result;
use crate::features::trace::Trace;
use crate::model::card::figures::Contrast;
use crate::model::control::Control;
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, from_stored, to_stored};
use crate::signal::channels;
use crate::signal::filter::Filter;
use crate::training::holdout::scheme::Plan;
use crate::training::holdout::{self, TestBlock};
use crate::training::progress::Progress;
use crate::training::trials::corpus::{Corpus, EYES};
use crate::training::trials::dataset::Dataset;
use ndarray::Array2;
use serde::Serialize;
use serde_json::Value;

/// The lower edge only removes the electrodes' offset and drift.
const BAND_HZ: [f64; 2] = [0.1, 3.0];
/// A window is described by its mean over each of this many spans.
const SPANS: usize = 4;

#[derive(Debug, Clone, Serialize)]
pub struct Gaze {
    pub overall: Contrast,
    pub left_right: Option<Contrast>,
}

/// Runs the model's own folds on gaze alone. `None` if a recording lacks F7 or F8, or they are too poor to learn from.
pub fn hold_out(corpus: &Corpus, like: &Shape, plan: &Plan, progress: Progress) -> Result<Option<Vec<Vec<TestBlock>>>> {
    // A face switch claims nothing about the brain.
    if corpus.control == Control::Face
        || corpus.runs.iter().any(|run| channels::pick(&EYES, &run.stream.labels(), "").is_err())
    {
        return Ok(None);
    }
    let gaze = EyeDecoder(Shape { channels: EYES.map(String::from).into(), ..like.clone() });
    let dataset = Dataset::cut(corpus, &gaze, progress.part(0.5))?;
    if plan.folds().iter().any(|fold| fold.trial_counts(&dataset).iter().any(|&count| count < 2)) {
        return Ok(None);
    }
    holdout::run(&dataset, &plan.folds(), 0, progress.part(0.5)).map(Some)
}

struct EyeDecoder(Shape);

impl Pipeline for EyeDecoder {
    fn shape(&self) -> &Shape {
        &self.0
    }

    fn front_end(&self, _hop: usize) -> Box<dyn FrontEnd> {
        let filter = Filter::band_pass(1, BAND_HZ[0], BAND_HZ[1], self.0.rate, 1).expect("the band is below 64 Hz");
        Box::new(Sideways(Trace::new(vec![filter], self.0.window, 1)))
    }

    fn fit(&self, examples: &[Example], classes: usize, _seed: u64) -> Result<Box<dyn Decoder>> {
        let features = Array2::from_shape_fn((examples.len(), SPANS), |(row, span)| examples[row].observation[span]);
        let labels: Vec<usize> = examples.iter().map(|example| example.class).collect();
        Ok(Box::new(lda::fit(features.view(), &labels, classes)))
    }

    fn restore(&self, weights: Value, _classes: usize) -> Result<Box<dyn Decoder>> {
        Ok(Box::new(from_stored::<Linear>(weights)?))
    }

    fn settings(&self) -> Value {
        to_stored(&self.0)
    }
}

/// F7 minus F8, which follows the eyes from side to side.
struct Sideways(Trace);

impl FrontEnd for Sideways {
    fn reset(&mut self) {
        self.0.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        self.0.push(&hop.chunks_exact(2).map(|eyes| eyes[0] - eyes[1]).collect::<Vec<_>>());
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        let spans = self.0.samples().chunks(self.0.samples().len() / SPANS);
        *observation = spans.map(|span| span.iter().sum::<f64>() / span.len() as f64).collect();
    }
}

impl Decoder for Linear {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        Linear::predict(self, observation, p);
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }
}
