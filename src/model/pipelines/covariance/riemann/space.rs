//! The tangent space of each band, around one sitting's mean covariance.

use crate::features::spd::{geometric_mean, mean_diagonal, packed_len, robust_mean, shift_diagonal, unpack};
use crate::features::tangent::{Curve, Resolvent, TangentSpace};
use crate::linalg::dot;
use crate::model::pipeline::Example;
use crate::model::pipelines::covariance::resting_mean;
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Power that rises on all channels together drifts with alertness and muscle tone, so it counts half.
const LEVEL_DISCOUNT: f64 = 0.5;
/// The mean of all sittings counts as this many windows of each, which steadies a very short one.
const SHARED_WINDOWS: f64 = 8.0;

/// How one band's covariance becomes features.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BandSpace {
    size: usize,
    space: TangentSpace,
    level_discount: f64,
    /// The packed mean covariance at rest.
    rest: Vec<f64>,
}

/// One for each band, in the observation's order.
#[derive(Clone, Serialize, Deserialize)]
pub struct Spaces(Vec<BandSpace>);

impl Spaces {
    /// The textbook form: logarithms around the Riemannian mean of all examples.
    pub fn textbook(sizes: &[usize], examples: &[Example]) -> Self {
        let band = |(size, covariances): (usize, Vec<&[f64]>)| BandSpace {
            size,
            space: TangentSpace::new(&geometric_mean(size, &covariances), Curve::Log),
            level_discount: 0.0,
            rest: resting_mean(size, examples, &covariances),
        };
        Self(by_band(sizes, examples).map(band).collect())
    }

    /// Each sitting around its own mean, which takes out most of what a new fit of the headset changes.
    pub fn by_sitting(sizes: &[usize], examples: &[Example]) -> BTreeMap<usize, Self> {
        let means = |examples: &[Example]| -> Vec<Array2<f64>> {
            by_band(sizes, examples).map(|(size, covariances)| robust_mean(size, &covariances)).collect()
        };
        let sittings: BTreeSet<usize> = examples.iter().map(|example| example.sitting).collect();
        let shared = (sittings.len() > 1).then(|| means(examples));
        let of_sitting = |sitting: usize| {
            let own: Vec<Example> = examples.iter().filter(|example| example.sitting == sitting).copied().collect();
            let mut references = means(&own);
            let share = SHARED_WINDOWS / (SHARED_WINDOWS + own.len() as f64);
            for (reference, shared) in references.iter_mut().zip(shared.iter().flatten()) {
                *reference = (1.0 - share) * &*reference + share * shared;
            }
            let band = |((size, covariances), reference): ((usize, Vec<&[f64]>), &Array2<f64>)| BandSpace {
                size,
                space: TangentSpace::new(reference, Curve::Bounded),
                level_discount: LEVEL_DISCOUNT,
                rest: resting_mean(size, &own, &covariances),
            };
            (sitting, Self(by_band(sizes, &own).zip(&references).map(band).collect()))
        };
        sittings.into_iter().map(of_sitting).collect()
    }

    pub fn fits(&self, sizes: &[usize]) -> bool {
        let fits =
            |(band, &n): (&BandSpace, &usize)| band.size == n && band.space.fits(n) && band.rest.len() == packed_len(n);
        self.0.len() == sizes.len() && self.0.iter().zip(sizes).all(fits)
    }

    /// Each band's mean covariance at rest.
    pub fn at_rest(&self) -> Vec<Array2<f64>> {
        self.0.iter().map(|band| unpack(band.size, &band.rest)).collect()
    }

    /// Replaces `vector`, which is laid out as the observation is.
    pub fn tangent_vector(&mut self, observation: &[f64], vector: &mut Vec<f64>) {
        vector.clear();
        for BandSpace { size, space, level_discount, rest } in &mut self.0 {
            let start = vector.len();
            space.append_to(&observation[start..][..rest.len()], vector);
            let level = mean_diagonal(*size, &vector[start..]);
            shift_diagonal(*size, &mut vector[start..], -*level_discount * level);
        }
    }

    /// The same sums as `rows` of weights give on the tangent vector, by a shorter way if the curves have one.
    pub fn shortcut(&self, rows: impl Iterator<Item = (Vec<f64>, f64)>) -> Option<Shortcut> {
        let resolvents: Vec<Resolvent> = self.0.iter().map(|band| band.space.resolvent()).collect::<Option<_>>()?;
        let pull_back = |(mut weights, mut bias): (Vec<f64>, f64)| {
            let mut start = 0;
            for (BandSpace { size, level_discount, rest, .. }, resolvent) in self.0.iter().zip(&resolvents) {
                let own = &mut weights[start..][..rest.len()];
                shift_diagonal(*size, own, -level_discount * mean_diagonal(*size, own));
                let (pulled, offset) = resolvent.pull_back(own);
                own.copy_from_slice(&pulled);
                (start, bias) = (start + rest.len(), bias + offset);
            }
            (weights, bias)
        };
        Some(Shortcut { rows: rows.map(pull_back).collect(), resolvents, inverses: Vec::new() })
    }

    pub fn recentre(&mut self, resting: &[Vec<f64>]) {
        let mut start = 0;
        for BandSpace { size, space, rest, .. } in &mut self.0 {
            let covariances: Vec<&[f64]> = resting.iter().map(|seen| &seen[start..][..rest.len()]).collect();
            space.recentre(&unpack(*size, rest), &robust_mean(*size, &covariances));
            start += rest.len();
        }
    }
}

/// Weighted sums of a tangent vector that is never made. See [`Resolvent`].
pub struct Shortcut {
    resolvents: Vec<Resolvent>,
    /// Weights and a bias.
    rows: Vec<(Vec<f64>, f64)>,
    inverses: Vec<f64>,
}

impl Shortcut {
    /// One a row.
    pub fn sums(&mut self, observation: &[f64]) -> impl Iterator<Item = f64> {
        self.inverses.clear();
        for resolvent in &mut self.resolvents {
            resolvent.append_to(&observation[self.inverses.len()..], &mut self.inverses);
        }
        self.rows.iter().map(|(weights, bias)| dot(weights, &self.inverses) + bias)
    }
}

/// Each band's size, and its packed covariance in every example.
fn by_band<'a>(sizes: &'a [usize], examples: &'a [Example]) -> impl Iterator<Item = (usize, Vec<&'a [f64]>)> {
    sizes.iter().scan(0, move |end, &size| {
        let start = std::mem::replace(end, *end + packed_len(size));
        Some((size, examples.iter().map(|example| &example.observation[start..*end]).collect()))
    })
}
