//! `iqsa`: statistics of quaternions of four channels, and trees. See docs/decoders/iqsa.md.

mod front_end;

use super::Entry;
use super::samples::samples;
use crate::classify::{Classifier, Kind, Trees};
use crate::error::{Result, fail};
use crate::model::pipeline::{Decoder, Example, FrontEnd, Pipeline, Shape, ensure_consistent, from_stored, to_stored};
use crate::model::recipe::Recipe;
use crate::signal::channels::canonical;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const ENTRY: Entry = Entry {
    name: "iqsa",
    options: &["--as-published", "--classifier", "--quaternion", "--dt", "--trees"],
    configure,
    restore,
};

const PUBLISHED: [&str; 4] = ["F3", "F4", "FC5", "FC6"];
/// Neighbours on the left of the head, and their mirror images.
const MIRRORED: [[[&str; 4]; 2]; 4] = [
    [["F3", "AF3", "F7", "FC5"], ["F4", "AF4", "F8", "FC6"]],
    [["FC5", "F3", "F7", "T7"], ["FC6", "F4", "F8", "T8"]],
    [["T7", "FC5", "F7", "P7"], ["T8", "FC6", "F8", "P8"]],
    [["P7", "T7", "O1", "FC5"], ["P8", "T8", "O2", "FC6"]],
];
const MU_AND_BETA: [[f64; 2]; 4] = [[7.0, 11.0], [11.0, 15.0], [15.0, 21.0], [21.0, 30.0]];
/// Weights double each round, so more would overflow.
const MOST_TREES: usize = 1000;

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Iqsa {
    shape: Shape,
    /// Indices of channels, scalar part first. Several come in pairs of mirror images.
    quaternions: Vec<[usize; 4]>,
    dt: usize,
    /// In Hz. None is the paper's form, on the raw signal.
    bands: Vec<[f64; 2]>,
    learner: Learner,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Learner {
    VotingTrees(usize),
    GradientTrees(usize),
    Classifier(Kind),
}

fn configure(recipe: &Recipe, mut shape: Shape) -> Result<Box<dyn Pipeline>> {
    let mut quaternions = quaternions(recipe, &shape.channels)?;
    if recipe.as_published {
        shape.channels = quaternions[0].iter().map(|&channel| shape.channels[channel].clone()).collect();
        shape.window = recipe.window.unwrap_or(shape.rate as usize / 2);
        quaternions = vec![[0, 1, 2, 3]];
    }
    let dt = recipe.dt.unwrap_or(shape.rate as usize / 32);
    if !(1..=shape.window / 2).contains(&dt) {
        fail!(Config, "--dt {dt} does not suit a window of {} samples; use 1 to {}.", shape.window, shape.window / 2);
    }
    let learner = match (&recipe.classifier, recipe.trees) {
        (Some(_), Some(_)) => fail!(Config, "--classifier replaces the trees, so --trees has no use; leave one out."),
        (Some(name), None) => Learner::Classifier(Kind::named(name)?),
        (None, Some(trees)) if !(1..=MOST_TREES).contains(&trees) => {
            fail!(Config, "--trees {trees} is not possible; use 1 to {MOST_TREES}.")
        }
        (None, trees) if recipe.as_published => Learner::VotingTrees(trees.unwrap_or(10)),
        (None, Some(1)) => Learner::VotingTrees(1),
        (None, trees) => Learner::GradientTrees(trees.unwrap_or(300)),
    };
    let bands = if recipe.as_published { Vec::new() } else { MU_AND_BETA.to_vec() };
    Ok(Box::new(Iqsa { shape, quaternions, dt, bands, learner }))
}

fn quaternions(recipe: &Recipe, channels: &[String]) -> Result<Vec<[usize; 4]>> {
    let find = |name: &str| channels.iter().position(|channel| channel.eq_ignore_ascii_case(name));
    let all = channels.join(", ");
    let locate = |[s, x, y, z]: [&str; 4]| Some([find(s)?, find(x)?, find(y)?, find(z)?]);
    if recipe.quaternion.is_none() && !recipe.as_published {
        let pairs = MIRRORED.into_iter().filter_map(|[left, right]| Some([locate(left)?, locate(right)?]));
        let found: Vec<[usize; 4]> = pairs.flatten().collect();
        if found.is_empty() {
            fail!(Config, "The iqsa pipeline needs the Epoc's electrodes, and the channels are {all}", flags: "use --channels epoc, or name four of them with --quaternion");
        }
        return Ok(found);
    }
    let given: Option<Vec<String>> =
        recipe.quaternion.as_ref().map(|names| names.iter().map(|name| canonical(name)).collect());
    let names = given.as_ref().map_or(PUBLISHED.to_vec(), |names| names.iter().map(String::as_str).collect());
    if let Some(missing) = names.iter().find(|name| find(name).is_none()) {
        fail!(Config, "The quaternion needs {missing}, and the channels are {all}", flags: "name four of them with --quaternion");
    }
    match <[&str; 4]>::try_from(&names[..]).ok().and_then(locate) {
        Some(parts) if (1..4).all(|part| !parts[..part].contains(&parts[part])) => Ok(vec![parts]),
        _ => {
            fail!(Config, "--quaternion {} is not four different channels; write it as F3,F4,FC5,FC6.", names.join(","))
        }
    }
}

fn restore(settings: Value) -> Result<Box<dyn Pipeline>> {
    let iqsa: Iqsa = from_stored(settings)?;
    let Iqsa { shape, quaternions, dt, bands, .. } = &iqsa;
    let known = quaternions.iter().flatten().all(|&channel| channel < shape.channels.len());
    ensure_consistent(known && (1..=256).contains(&quaternions.len()), "quaternions and channels")?;
    ensure_consistent((1..=shape.window / 2).contains(dt), "dt and window")?;
    let passable = bands.iter().all(|&band| front_end::filter(band, shape).is_some());
    ensure_consistent(passable && bands.len() <= 16, "bands and rate")?;
    Ok(Box::new(iqsa))
}

impl Pipeline for Iqsa {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn front_end(&self, hop: usize) -> Box<dyn FrontEnd> {
        Box::new(front_end::Moduli::new(self, hop))
    }

    fn fit(&self, examples: &[Example], classes: usize, seed: u64) -> Result<Box<dyn Decoder>> {
        let samples = samples(examples, classes, <[f64]>::to_vec);
        Ok(Box::new(match self.learner {
            Learner::VotingTrees(count) => Learnt::Trees(Trees::vote(&samples, count, seed)),
            Learner::GradientTrees(count) => Learnt::Trees(Trees::gradient(&samples, count, seed)),
            Learner::Classifier(kind) => Learnt::Classifier(samples.fit(kind)),
        }))
    }

    fn restore(&self, weights: Value, classes: usize) -> Result<Box<dyn Decoder>> {
        let (learnt, features) = (from_stored(weights)?, front_end::feature_count(self));
        let fits = match &learnt {
            Learnt::Trees(trees) => trees.fits(features, classes),
            Learnt::Classifier(classifier) => classifier.fits(features, classes),
        };
        ensure_consistent(fits, "features and classifier")?;
        Ok(Box::new(learnt))
    }

    fn settings(&self) -> Value {
        to_stored(self)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Learnt {
    Trees(Trees),
    Classifier(Classifier),
}

impl Decoder for Learnt {
    fn predict(&mut self, observation: &[f64], p: &mut [f64]) {
        match self {
            Self::Trees(trees) => trees.predict(observation, p),
            Self::Classifier(classifier) => classifier.predict(observation, p),
        }
    }

    fn weights(&self) -> Value {
        to_stored(self)
    }
}
