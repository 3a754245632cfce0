//! Tangent vectors: covariances as points of a flat space around a reference M (Barachant et al. 2012).
//!
//! With A = M^−½ C M^−½, the logarithm is ∫₀^∞ I/(1 + c) − (A + cI)⁻¹ dc. Summing a few such terms needs
//! no eigenvectors and no allocation, and a single term is a logarithm that levels off.

use super::spd::{diagonal, entries, pack, packed_len, power, recentred, unpack};
use crate::linalg::{Padded, Symmetric, add_scaled, solve_positive};
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// What is done to the eigenvalues λ of A.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Curve {
    /// log λ, to 1e-4 between λ = 1e-4 and 1e4.
    Log,
    /// 4 (λ − 1) / (λ + 3): log λ near 1, but never beyond −4/3 and 4, however large an artefact is.
    Bounded,
}

impl Curve {
    /// The c and the weight of each term.
    fn terms(self) -> impl Iterator<Item = (f64, f64)> {
        // The trapezoid rule in log c, whose error falls as exp(−2π² / STEP).
        const STEP: f64 = 1.4;
        let reach = if self == Self::Log { 14 } else { 0 };
        (-reach..=reach).map(move |k| match self {
            Self::Log => ((STEP * f64::from(k)).exp(), STEP * (STEP * f64::from(k)).exp()),
            Self::Bounded => (3.0, 16.0),
        })
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TangentSpace {
    curve: Curve,
    /// M^−½
    whitening: Padded,
    #[serde(skip)]
    scratch: Scratch,
}

#[derive(Debug, Clone, Default)]
struct Scratch {
    unpacked: Padded,
    half: Padded,
    whitened: Symmetric,
    inverse: Symmetric,
    term: Vec<f64>,
}

impl TangentSpace {
    pub fn new(reference: &Array2<f64>, curve: Curve) -> Self {
        Self { curve, whitening: power(reference, -0.5).into(), scratch: Default::default() }
    }

    pub fn fits(&self, n: usize) -> bool {
        self.whitening.dim() == (n, n)
    }

    /// Appends the vector of a packed covariance: the upper triangle of the curve of A, with √2 times
    /// the values off the diagonal, so that its length is the distance from M.
    pub fn append_to(&mut self, covariance: &[f64], features: &mut Vec<f64>) {
        let (n, Scratch { unpacked, half, whitened, inverse, term }) = (self.whitening.dim().0, &mut self.scratch);
        unpacked.unpack(n, covariance);
        half.set_product(unpacked, &self.whitening);
        whitened.set_product(&self.whitening, half);
        let start = features.len();
        features.resize(start + packed_len(n), 0.0);
        term.resize(packed_len(n), 0.0);
        for (c, weight) in self.curve.terms() {
            inverse.set_shifted(whitened, c);
            inverse.invert();
            inverse.pack(term);
            diagonal(n).for_each(|at| term[at] = (term[at] - 1.0 / (1.0 + c)) * FRAC_1_SQRT_2);
            add_scaled(&mut features[start..], -SQRT_2 * weight, term);
        }
    }

    /// `None` unless the curve has a single term.
    pub fn resolvent(&self) -> Option<Resolvent> {
        let (c, weight) = self.curve.terms().next().filter(|_| self.curve == Curve::Bounded)?;
        let whitening = Array2::from(self.whitening.clone());
        let reference = solve_positive(whitening.dot(&whitening.t()).view(), Array2::eye(whitening.nrows()).view());
        let (colouring, shift) = (whitening.t().dot(&reference), pack((c * reference).view()));
        Some(Resolvent { c, weight, colouring, shift, scratch: Symmetric::default() })
    }

    /// See [`recentred`].
    pub fn recentre(&mut self, before: &Array2<f64>, now: &Array2<f64>) {
        self.whitening = recentred(&self.whitening, before, now);
    }
}

/// With W the whitening, (A + cI)⁻¹ = W⁻¹ (C + cM)⁻¹ W⁻ᵀ. So whatever is linear in a tangent vector of one term is also
/// linear in (C + cM)⁻¹, which takes a third of the arithmetic.
pub struct Resolvent {
    c: f64,
    weight: f64,
    /// W⁻¹
    colouring: Array2<f64>,
    /// cM, packed.
    shift: Vec<f64>,
    scratch: Symmetric,
}

impl Resolvent {
    /// Appends (C + cM)⁻¹, packed, for the packed C that `covariances` starts with.
    pub fn append_to(&mut self, covariances: &[f64], features: &mut Vec<f64>) {
        let start = features.len();
        features.extend(covariances.iter().zip(&self.shift).map(|(value, shift)| value + shift));
        self.scratch.unpack(self.colouring.nrows(), &features[start..]);
        self.scratch.invert();
        self.scratch.pack(&mut features[start..]);
    }

    /// From weights on the tangent vector, the weights on (C + cM)⁻¹ and the bias that give the same sum.
    pub fn pull_back(&self, weights: &[f64]) -> (Vec<f64>, f64) {
        let n = self.colouring.nrows();
        let scaled = |values: &[f64], off_diagonal: f64| -> Vec<f64> {
            let scale = |(row, column)| if row == column { 1.0 } else { off_diagonal };
            entries(n).zip(values).map(|(entry, value)| scale(entry) * value).collect()
        };
        let matrix = self.weight * unpack(n, &scaled(weights, FRAC_1_SQRT_2));
        let pulled = -self.colouring.t().dot(&matrix).dot(&self.colouring);
        (scaled(&pack(pulled.view()), 2.0), matrix.diag().sum() / (1.0 + self.c))
    }
}
