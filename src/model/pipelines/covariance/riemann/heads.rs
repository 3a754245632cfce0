//! The tuned form asks two questions, each with a logistic regression of its own: which task, with both hands
//! as one; and which hand. Only the second may follow the running signal.

use super::pool::Pooled;
use crate::classify::Linear;
use crate::classify::logistic::{self, Prior};
use crate::linalg::{dot, mean_row};
use crate::model::pipeline::{Example, Role};
use crate::model::pipelines::covariance::mirror::Mirror;
use ndarray::{Array1, Array2, ArrayView2, Axis, stack};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Logistic regression's c for each second of training signal, when the features' variances add up to 1.
const TASK_C_PER_S: f64 = 1.5;
const DIRECTION_C_PER_S: f64 = 0.7;
/// How much of a weight comes from its mirror image. At a quarter, weights that break the symmetry
/// cost four times as much as those that keep it: data can still overrule the prior.
const TASK_MIRRORED: f64 = 0.25;
const DIRECTION_MIRRORED: f64 = 0.35;
/// Each member's weights for direction were shrunk hard towards zero, which their mean no longer needs.
const POOLED_DIRECTION_GAIN: f64 = 2.0;

/// Shares the probability of the two hands between them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Direction {
    /// The classes left and right.
    sides: [usize; 2],
    /// The log odds of left against right.
    weights: Vec<f64>,
    bias: f64,
}

impl Direction {
    pub fn fits(&self, features: usize, classes: usize) -> bool {
        let [left, right] = self.sides;
        self.weights.len() == features && left != right && left.max(right) < classes
    }

    pub fn log_odds(&self, features: &[f64]) -> f64 {
        dot(&self.weights, features) + self.bias
    }

    pub fn row(&self) -> (Vec<f64>, f64) {
        (self.weights.clone(), self.bias)
    }

    pub fn divide(&self, log_odds: f64, p: &mut [f64]) {
        crate::model::policy::set_log_odds(p, self.sides, log_odds);
    }
}

/// What both regressions learn from.
pub struct Training<'a> {
    pub examples: &'a [Example<'a>],
    pub classes: usize,
    /// One tangent vector an example, less `mean` and over `spreads`.
    pub scaled: ArrayView2<'a, f64>,
    pub mean: &'a Array1<f64>,
    pub spreads: &'a Array1<f64>,
    /// Seconds between examples.
    pub spacing_s: f64,
    pub mirror: Mirror,
    pub pooled: Option<Pooled>,
}

impl Training<'_> {
    fn class_of(&self, role: Role) -> Option<usize> {
        Some(self.examples.iter().find(|example| example.role == role)?.class)
    }

    fn sides(&self) -> Option<[usize; 2]> {
        Some([self.class_of(Role::Left)?, self.class_of(Role::Right)?])
    }

    /// A row for every class; left and right get the same one.
    pub fn fit_tasks(&self) -> Linear {
        let merged = |class: usize| self.sides().filter(|sides| sides[1] == class).map_or(class, |sides| sides[0]);
        let merged: Vec<usize> = (0..self.classes).map(merged).collect();
        let kept: BTreeSet<usize> = merged.iter().copied().collect();
        let rows: Vec<usize> = merged.iter().map(|class| kept.range(..class).count()).collect();
        let labels: Vec<usize> = self.examples.iter().map(|example| rows[example.class]).collect();

        // A task on one side alone is not its own mirror image, and the pool knows only the hands.
        let is_one_sided =
            self.sides().is_none() && [Role::Left, Role::Right].iter().any(|&side| self.class_of(side).is_some());
        let mirrored = if is_one_sided { 0.0 } else { TASK_MIRRORED };
        let against_rest = self.class_of(Role::Rest).filter(|_| kept.len() == 2).map(|rest| rows[rest]);
        let pooled = self.pooled.as_ref().zip(against_rest);
        let mean = pooled.map(|(pooled, rest)| self.two_rows(&(&pooled.task * if rest == 1 { 1.0 } else { -1.0 })));
        let unswapped: Vec<usize> = (0..kept.len()).collect();
        let prior = Prior { mean, shape: &|free| self.mirror.blend(free, &unswapped, mirrored) };
        let c = TASK_C_PER_S * self.spacing_s;
        let linear =
            logistic::fit_with_prior(self.scaled, &labels, kept.len(), c, prior).after_scaling(self.mean, self.spreads);
        Linear { weights: linear.weights.select(Axis(0), &rows), biases: linear.biases.select(Axis(0), &rows) }
    }

    /// Live, direction is judged against the running mean, so each recording is learnt against its own.
    pub fn fit_direction(&self) -> Option<Direction> {
        let (sides, examples) = (self.sides()?, self.examples);
        let rows_where = |keep: &dyn Fn(&Example) -> bool| -> Vec<usize> {
            (0..examples.len()).filter(|&row| keep(&examples[row])).collect()
        };
        let mean_where =
            |keep: &dyn Fn(&Example) -> bool| mean_row(self.scaled.select(Axis(0), &rows_where(keep)).view());
        let rows = rows_where(&|example| sides.contains(&example.class));
        let mut centred = self.scaled.select(Axis(0), &rows);
        for (run, sitting) in examples.iter().map(|example| (example.run, example.sitting)).collect::<BTreeSet<_>>() {
            // The mean of a recording with one hand only would take that hand's own pattern away.
            let has_both =
                sides.iter().all(|&side| examples.iter().any(|example| example.run == run && example.class == side));
            let centre = mean_where(&|example| if has_both { example.run == run } else { example.sitting == sitting });
            let own = centred.rows_mut().into_iter().zip(&rows).filter(|(_, row)| examples[**row].run == run);
            own.for_each(|(mut vector, _)| vector -= &centre);
        }
        let labels: Vec<usize> = rows.iter().map(|&row| usize::from(examples[row].class == sides[1])).collect();
        let mean = self.pooled.as_ref().map(|pooled| self.two_rows(&(&pooled.direction * POOLED_DIRECTION_GAIN)));
        let prior = Prior { mean, shape: &|free| self.mirror.blend(free, &[1, 0], DIRECTION_MIRRORED) };
        let linear = logistic::fit_with_prior(centred.view(), &labels, 2, DIRECTION_C_PER_S * self.spacing_s, prior);

        let newest = examples.iter().map(|example| example.sitting).min()?;
        let centre = self.mean + mean_where(&|example| example.sitting == newest) * self.spreads;
        let Linear { weights, biases } = linear.after_scaling(&centre, self.spreads);
        Some(Direction { sides, weights: (&weights.row(0) - &weights.row(1)).to_vec(), bias: biases[0] - biases[1] })
    }

    /// Weights on tangent vectors for the log odds of one class against another, as two rows on scaled features.
    fn two_rows(&self, log_odds: &Array1<f64>) -> Array2<f64> {
        let half = log_odds * self.spreads / 2.0;
        stack![Axis(0), half, -&half]
    }
}
