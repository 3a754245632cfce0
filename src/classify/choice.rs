//! The classifiers that `--classifier` chooses among, behind one type.

use super::kernel::{KernelMachine, gaussian_process, svm};
use super::qda::Qda;
use super::statistics::spreads;
use super::{Linear, lda, logistic};
use crate::error::{Result, fail};
use crate::linalg::mean_row;
use ndarray::{Array1, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

/// A classifier before training.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Lda,
    Qda,
    Svm,
    Logistic,
    Gp,
}

impl Kind {
    pub const NAMES: [(&str, Self); 5] =
        [("lda", Self::Lda), ("qda", Self::Qda), ("svm", Self::Svm), ("logistic", Self::Logistic), ("gp", Self::Gp)];

    /// From the value of `--classifier`.
    pub fn named(name: &str) -> Result<Self> {
        if let Some(&(_, kind)) = Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Ok(kind);
        }
        let names = Self::NAMES.map(|(name, _)| name).join(", ");
        fail!(Config, "There is no classifier called \"{name}\"; use one of {names}.")
    }
}

/// A trained classifier.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Classifier {
    Linear(Linear),
    Quadratic(Qda),
    Kernel(KernelMachine),
}

impl Classifier {
    /// The features need no scaling: each is standardised by itself.
    pub fn fit(kind: Kind, features: ArrayView2<f64>, labels: &[usize], classes: usize) -> Self {
        Self::fit_scaled(kind, features, &spreads(features), labels, classes)
    }

    /// For features in one unit, which are scaled together: one that varies little then counts for little.
    pub fn fit_in_one_unit(kind: Kind, features: ArrayView2<f64>, labels: &[usize], classes: usize) -> Self {
        let spread = features.var_axis(Axis(0), 0.0).mean().unwrap_or(1.0).sqrt().max(1e-9);
        Self::fit_scaled(kind, features, &Array1::from_elem(features.ncols(), spread), labels, classes)
    }

    fn fit_scaled(
        kind: Kind,
        features: ArrayView2<f64>,
        spread: &Array1<f64>,
        labels: &[usize],
        classes: usize,
    ) -> Self {
        match kind {
            Kind::Lda => Self::Linear(lda::fit(features, labels, classes)),
            Kind::Qda => Self::Quadratic(Qda::fit(features, labels, classes)),
            Kind::Svm => Self::Kernel(svm::fit(features, spread, labels, classes)),
            Kind::Gp => Self::Kernel(gaussian_process::fit(features, spread, labels, classes)),
            Kind::Logistic => {
                let mean = mean_row(features);
                let standard = (&features - &mean) / spread;
                Self::Linear(logistic::fit(standard.view(), labels, classes, 1.0).after_scaling(&mean, spread))
            }
        }
    }

    /// Writes one probability a class, without allocating.
    pub fn predict(&self, features: &[f64], p: &mut [f64]) {
        match self {
            Self::Linear(linear) => linear.predict(features, p),
            Self::Quadratic(qda) => qda.predict(features, p),
            Self::Kernel(machine) => machine.predict(features, p),
        }
    }

    /// Whether one read from a file has these sizes.
    pub fn fits(&self, features: usize, classes: usize) -> bool {
        match self {
            Self::Linear(linear) => linear.fits(features, classes),
            Self::Quadratic(qda) => qda.fits(features, classes),
            Self::Kernel(machine) => machine.fits(features, classes),
        }
    }
}
