//! A support vector machine with a Gaussian kernel, C = 1 and γ = 1 / features: scikit-learn's defaults.

use super::{Binary, KernelMachine};
use ndarray::{Array1, ArrayView2};

const MAX_POINTS: usize = 1200;
const TOLERANCE: f64 = 1e-4;

pub fn fit(features: ArrayView2<f64>, spread: &Array1<f64>, labels: &[usize], classes: usize) -> KernelMachine {
    KernelMachine::fit(features, spread, labels, classes, (1.0, MAX_POINTS), solve_dual)
}

/// Maximises Σ yᵢaᵢ − ½ aᵀK a subject to Σ aᵢ = 0 and 0 ≤ yᵢaᵢ ≤ wᵢ, by moving the pair that most
/// violates optimality (Bottou and Lin 2007, "Support vector machine solvers", algorithm 6.2).
fn solve_dual(Binary { kernel, signs, weights }: &Binary) -> (Array1<f64>, f64) {
    let n = signs.len();
    let limits = signs * *weights;
    let (mut a, mut slopes) = (Array1::<f64>::zeros(n), signs.clone());
    let mut bias = 0.0;
    for _ in 0..100 * n {
        let room_above = |i: usize| limits[i].max(0.0) - a[i];
        let room_below = |j: usize| a[j] - limits[j].min(0.0);
        let by_slope = |i: &usize, j: &usize| slopes[*i].total_cmp(&slopes[*j]);
        let rising = (0..n).filter(|&i| room_above(i) > 1e-12).max_by(by_slope);
        let falling = (0..n).filter(|&j| room_below(j) > 1e-12).min_by(by_slope);
        let (Some(i), Some(j)) = (rising, falling) else { break };
        bias = (slopes[i] + slopes[j]) / 2.0;
        if slopes[i] - slopes[j] < TOLERANCE {
            break;
        }
        let curvature = (2.0 - 2.0 * kernel[(i, j)]).max(1e-12);
        let step = ((slopes[i] - slopes[j]) / curvature).min(room_above(i)).min(room_below(j));
        a[i] += step;
        a[j] -= step;
        slopes.scaled_add(-step, &kernel.row(i));
        slopes.scaled_add(step, &kernel.row(j));
    }
    (a, bias)
}
