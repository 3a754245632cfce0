//! Tangent vectors: covariances as points of a flat space around a reference M (Barachant et al. 2012).
//!
//! With A = M^−½ C M^−½, the logarithm is ∫₀^∞ I/(1 + c) − (A + cI)⁻¹ dc. Summing a few such terms needs
//! no eigenvectors and no allocation, and a single term is a logarithm that levels off.

use super::spd::{diagonal, packed_len, power, recentred};
use crate::linalg::{Padded, Symmetric, add_scaled};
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

    /// See [`recentred`].
    pub fn recentre(&mut self, before: &Array2<f64>, now: &Array2<f64>) {
        self.whitening = recentred(&self.whitening, before, now);
    }
}
