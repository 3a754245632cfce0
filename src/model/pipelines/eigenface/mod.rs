//! What `efa` and `qr-efa` share: from a window to its coefficients on the eigenfaces.

pub mod efa;
mod front_end;
pub mod qr_efa;

use super::samples::samples;
use crate::classify::Samples;
use crate::error::Result;
use crate::features::eigenface::{Eigenfaces, whitening};
use crate::features::xdawn::frames;
use crate::linalg::stack_rows;
use crate::model::pipeline::{Example, Shape, ensure_consistent};
use crate::model::recipe::Recipe;
use front_end::Picture;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

const MOST_EIGENFACES: usize = 256;

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Analysis {
    shape: Shape,
    picture: Picture,
    whiten: bool,
    eigenfaces: usize,
}

/// What an [`Analysis`] learns, without labels.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Basis {
    /// The identity when whitening is off.
    whitening: Array2<f64>,
    eigenfaces: Eigenfaces,
}

impl Analysis {
    fn new(recipe: &Recipe, shape: Shape, published_eigenfaces: usize) -> Self {
        // A projection of the waveform cannot see a rhythm's power, whose phase is arbitrary.
        let (picture, eigenfaces) =
            if recipe.as_published { (Picture::Waveform, published_eigenfaces) } else { (Picture::Spectrum, 36) };
        Self { shape, picture, whiten: !recipe.no_whitening, eigenfaces }
    }

    fn validate(&self) -> Result<()> {
        ensure_consistent((1..=MOST_EIGENFACES).contains(&self.eigenfaces), "eigenfaces")
    }

    /// The basis, and every example's coefficients on it.
    fn learn(&self, examples: &[Example], classes: usize, seed: u64) -> (Basis, Samples) {
        let channels = self.shape.channels.len();
        let mut transform = Array2::eye(channels);
        if self.whiten {
            let mut covariance = Array2::zeros(transform.dim());
            for rows in examples.iter().map(|example| frames(example.observation, channels)) {
                covariance.scaled_add(1.0 / (examples.len() * rows.nrows()) as f64, &rows.t().dot(&rows));
            }
            transform = whitening(covariance.view(), self.picture == Picture::Spectrum);
        }
        let mut samples = samples(examples, classes, |observation| self.draw(observation, &transform).to_vec());
        let eigenfaces = Eigenfaces::fit(samples.features.view(), self.eigenfaces, seed);
        let project = |row| eigenfaces.coefficients(&samples.features.row(row).to_owned()).to_vec();
        samples.features = stack_rows(&(0..examples.len()).map(project).collect::<Vec<_>>());
        (Basis { whitening: transform, eigenfaces }, samples)
    }

    fn coefficients(&self, observation: &[f64], basis: &Basis) -> Array1<f64> {
        basis.eigenfaces.coefficients(&self.draw(observation, &basis.whitening))
    }

    fn check(&self, basis: &Basis) -> Result<()> {
        let channels = self.shape.channels.len();
        let pixels = self.picture.height(&self.shape) * channels;
        let fits = basis.whitening.dim() == (channels, channels) && basis.eigenfaces.fits(self.eigenfaces, pixels);
        ensure_consistent(fits, "channels and eigenfaces")
    }

    fn draw(&self, observation: &[f64], whitening: &Array2<f64>) -> Array1<f64> {
        self.picture.draw(frames(observation, self.shape.channels.len()).dot(whitening))
    }
}
