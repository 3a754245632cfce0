//! Multinomial logistic regression with an L2 penalty, fitted by L-BFGS.

use super::statistics::balancing_weights;
use super::{Linear, softmax};
use crate::linalg::{add_scaled, dot, mean_row};
use ndarray::{Array1, Array2, ArrayView2, s};
use std::collections::VecDeque;

const MAX_STEPS: usize = 300;
const MEMORY: usize = 10;
/// On the largest slope of the loss per example.
const TOLERANCE: f64 = 1e-5;

/// Minimises Σᵢ wᵢ·cross-entropyᵢ + ‖W‖² / 2c, with scikit-learn's meaning of `c`. The features are not scaled.
pub fn fit(features: ArrayView2<f64>, labels: &[usize], classes: usize, c: f64) -> Linear {
    fit_with_prior(features, labels, classes, c, Prior { mean: None, shape: &|free| free.to_owned() })
}

/// W = mean + shape(Θ), in one row a class.
pub struct Prior<'a> {
    pub mean: Option<Array2<f64>>,
    /// Linear, and its own transpose.
    pub shape: &'a dyn Fn(ArrayView2<f64>) -> Array2<f64>,
}

/// The same with the penalty on the prior's Θ.
pub fn fit_with_prior(features: ArrayView2<f64>, labels: &[usize], classes: usize, c: f64, prior: Prior) -> Linear {
    let expected = prior.mean.unwrap_or_else(|| Array2::zeros((classes, features.ncols())));
    let weights_of = |free: ArrayView2<f64>| (prior.shape)(free) + &expected;
    let (n, width) = (labels.len() as f64, features.ncols());
    let mean = mean_row(features);
    let centred = &features - &mean;
    let centred = centred.as_standard_layout();
    let centred = centred.as_slice().expect("the layout is standard");
    let shares = balancing_weights(labels, classes) / n;
    // The last column holds the biases.
    let loss_and_slope = |point: &Array2<f64>| {
        let free = point.slice(s![.., ..width]);
        let weights: Vec<f64> = weights_of(free).iter().copied().collect();
        let (mut loss, mut slope) = (free.pow2().sum() / (2.0 * c * n), Array2::zeros(point.dim()));
        let (mut p, mut pull) = (vec![0.0; classes], vec![0.0; classes * width]);
        // One pass that uses each example twice while it is in the cache; two matrix products are memory-bound.
        for ((row, &label), share) in centred.chunks_exact(width).zip(labels).zip(&shares) {
            for (class, weights) in weights.chunks_exact(width).enumerate() {
                p[class] = dot(weights, row) + point[(class, width)];
            }
            softmax(&mut p);
            loss -= share * p[label].max(f64::MIN_POSITIVE).ln();
            p[label] -= 1.0;
            for (class, pull) in pull.chunks_exact_mut(width).enumerate() {
                add_scaled(pull, share * p[class], row);
                slope[(class, width)] += share * p[class];
            }
        }
        let pull = Array2::from_shape_fn((classes, width), |(class, feature)| pull[class * width + feature]);
        slope.slice_mut(s![.., ..width]).assign(&((prior.shape)(pull.view()) + &free / (c * n)));
        (loss, slope)
    };
    let best = minimise(Array2::zeros((classes, width + 1)), loss_and_slope);
    let linear = Linear { weights: weights_of(best.slice(s![.., ..width])), biases: best.column(width).to_owned() };
    linear.after_scaling(&mean, &Array1::ones(width))
}

/// L-BFGS with a backtracking line search (Nocedal and Wright 2006, algorithms 7.4 and 3.1).
fn minimise(mut point: Array2<f64>, loss_and_slope: impl Fn(&Array2<f64>) -> (f64, Array2<f64>)) -> Array2<f64> {
    let (mut loss, mut slope) = loss_and_slope(&point);
    let mut history = VecDeque::new();
    for _ in 0..MAX_STEPS {
        if slope.iter().all(|slope| slope.abs() < TOLERANCE) {
            break;
        }
        let direction = -newton_estimate(&slope, &history);
        let descent = inner(&direction, &slope);
        let accepted = (0..30).map(|halvings| 0.5f64.powi(halvings)).find_map(|length| {
            let step = length * &direction;
            let (next_loss, next_slope) = loss_and_slope(&(&point + &step));
            (next_loss <= loss + 1e-4 * length * descent).then_some((step, next_loss, next_slope))
        });
        let Some((step, next_loss, next_slope)) = accepted else { break };
        point += &step;
        let change = &next_slope - &slope;
        if inner(&step, &change) > 0.0 {
            history.truncate(MEMORY - 1);
            history.push_front((step, change));
        }
        (loss, slope) = (next_loss, next_slope);
    }
    point
}

/// The inverse Hessian times `slope`, from recent steps and the changes of slope that they made, newest first.
fn newton_estimate(slope: &Array2<f64>, history: &VecDeque<(Array2<f64>, Array2<f64>)>) -> Array2<f64> {
    let mut estimate = slope.clone();
    let mut alphas = Vec::new();
    for (step, change) in history {
        let alpha = inner(step, &estimate) / inner(step, change);
        estimate.scaled_add(-alpha, change);
        alphas.push(alpha);
    }
    estimate *= history.front().map_or(1.0, |(step, change)| inner(step, change) / inner(change, change));
    for ((step, change), alpha) in history.iter().zip(alphas).rev() {
        let beta = inner(change, &estimate) / inner(step, change);
        estimate.scaled_add(alpha - beta, step);
    }
    estimate
}

fn inner(a: &Array2<f64>, b: &Array2<f64>) -> f64 {
    ndarray::Zip::from(a).and(b).fold(0.0, |sum, a, b| sum + a * b)
}
