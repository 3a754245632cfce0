//! Tangent vectors: covariances as points of a flat space around a reference M (Barachant et al. 2012).
//!
//! With A = M^−½ C M^−½, the logarithm is ∫₀^∞ I/(1 + c) − (A + cI)⁻¹ dc. Summing a few such terms needs
//! no eigenvectors and no allocation, and a single term is a logarithm that levels off.

use super::spd::{packed_len, power, recentred};
use crate::linalg::Padded;
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use std::f64::consts::SQRT_2;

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
    scratch: [Padded; 2],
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
        let ((n, _), [whitened, work]) = (self.whitening.dim(), &mut self.scratch);
        whitened.unpack(n, covariance.iter().copied());
        work.set_product(whitened, &self.whitening);
        whitened.set_product(&self.whitening, work);
        let start = features.len();
        features.resize(start + packed_len(n), 0.0);
        for (c, weight) in self.curve.terms() {
            work.set_shifted(whitened, c);
            work.invert();
            let mut at = start;
            for row in 0..n {
                let (inverse, vector) = (&work.row(row)[row..], &mut features[at..at + n - row]);
                vector[0] += weight * (1.0 / (1.0 + c) - inverse[0]);
                vector[1..].iter_mut().zip(&inverse[1..]).for_each(|(sum, value)| *sum -= SQRT_2 * weight * value);
                at += n - row;
            }
        }
    }

    /// See [`recentred`].
    pub fn recentre(&mut self, before: &Array2<f64>, now: &Array2<f64>) {
        self.whitening = recentred(&self.whitening, before, now);
    }
}
