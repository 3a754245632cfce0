//! xDAWN: the mixtures of channels in which a class's evoked potential stands out most (Rivet et al. 2009).

use super::evoked::{Epoch, Evoked};
use super::spd::{pack, power, shrink, unpack};
use crate::linalg::symmetric_eigen;
use ndarray::{Array2, ArrayView2, Axis, s};

/// Solves Eₖ w = λ C w, with Eₖ the covariance of a class's evoked potential and C that of all the epochs, and gives
/// the `count` filters of each class with the largest λ: one a column, of length 1. `count` is at most `channels`.
pub fn filters(classes: &[Vec<Epoch>], channels: usize, rate: f64, count: usize, shrinkage: f64) -> Array2<f64> {
    let (mut sum, mut samples) = (Array2::zeros((channels, channels)), 0);
    for epoch in classes.iter().flatten() {
        let frames = frames(epoch.samples, channels);
        sum += &frames.t().dot(&frames);
        samples += frames.nrows();
    }
    let mut signal = pack((sum / samples as f64).view());
    shrink(channels, &mut signal, shrinkage);
    let whitening = power(&unpack(channels, &signal), -0.5);
    let mut filters = Array2::zeros((channels, classes.len() * count));
    for (mut own, epochs) in filters.axis_chunks_iter_mut(Axis(1), count).zip(classes) {
        let evoked = Evoked::average(epochs, channels, rate).covariance();
        let (_, vectors) = symmetric_eigen(whitening.dot(&evoked).dot(&whitening).view());
        own.assign(&whitening.dot(&vectors.slice(s![.., ..count])));
    }
    &filters / &filters.pow2().sum_axis(Axis(0)).sqrt()
}

/// Sample-major `samples`, one frame a row.
pub fn frames(samples: &[f64], channels: usize) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((samples.len() / channels, channels), samples).expect("whole frames")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, numbers, reference};

    #[test]
    fn the_filters_agree_with_mne_for_whole_trials_and_for_their_halves() {
        let answers = reference("xdawn");
        let (samples, expected) = (numbers(&answers["epochs"]), numbers(&answers["filters"]));
        for length in [16, 8] {
            let mut classes = [Vec::new(), Vec::new(), Vec::new()];
            for (index, samples) in samples.chunks(5 * length).enumerate() {
                let (trial, end) = (index * length / 16, index * length % 16 + length);
                classes[trial % 3].push(Epoch { samples, trial, since_cue: end as f64 / 128.0 });
            }
            let found = filters(&classes, 5, 128.0, 2, 0.0);
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.columns().into_iter().zip(expected.chunks(5)) {
                // A filter's sign is arbitrary.
                assert_close(&(&found * (found[0] * expected[0]).signum()).to_vec(), expected, 1e-6);
            }
        }
    }
}
