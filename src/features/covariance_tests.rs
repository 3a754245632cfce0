use super::covariance::{Band, SlidingCovariance};
use super::csp::Csp;
use super::evoked::{Epoch, Evoked};
use super::spd::{geometric_mean, pack, packed_len, plain_mean, robust_mean, unpack};
use super::tangent::{Curve, TangentSpace};
use crate::linalg::{Padded, Symmetric, dot, map_eigenvalues, mean_row, principal_axes, symmetric_eigen};
use crate::testing::{assert_close, numbers, reference, seeded};
use ndarray::{Array1, Array2, array};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn answer(name: &str) -> Vec<f64> {
    numbers(&reference("covariance")[name])
}

fn flat(matrix: impl Into<Array2<f64>>) -> Vec<f64> {
    matrix.into().into_iter().collect()
}

fn random(rows: usize, columns: usize, rng: &mut ChaCha8Rng) -> Array2<f64> {
    Array2::from_shape_simple_fn((rows, columns), || rng.random_range(-1.0..1.0))
}

fn positive_definite(n: usize, rng: &mut ChaCha8Rng) -> Array2<f64> {
    let samples = random(2 * n + 2, n, rng);
    samples.t().dot(&samples)
}

fn vector(space: &mut TangentSpace, covariance: &Array2<f64>) -> Vec<f64> {
    let mut vector = Vec::new();
    space.append_to(&pack(covariance.view()), &mut vector);
    vector
}

#[test]
fn the_sliding_covariance_agrees_with_scipy_at_any_hop() {
    let band = Band { edges: [7.0, 13.0], order: 4, delay: 3, shrinkage: 0.0 };
    for hop in [2, 8, 16] {
        let (mut sliding, mut found) = (SlidingCovariance::new(band, 3, 128.0, 32, hop), Vec::new());
        sliding.push(&(0..3 * hop).map(|at| 1e9 * at as f64).collect::<Vec<_>>());
        sliding.reset();
        answer("stream").chunks(3 * hop).for_each(|samples| sliding.push(samples));
        sliding.append_to(&mut found);
        assert_close(&flat(unpack(6, &found)), &answer("twinned_covariance"), 1e-7);
    }
}

#[test]
fn csp_agrees_with_mne() {
    let covariances = answer("covariances");
    let class_mean = |class| plain_mean(5, &covariances.chunks(15).skip(class).step_by(2).collect::<Vec<_>>());
    let (mut csp, mut features) = (Csp::fit(&[class_mean(0), class_mean(1)], 4), Vec::new());
    // MNE divides a class's sum of squares by one less than its 240 samples.
    let correction = (240.0f64 / 239.0).ln();
    for (covariance, expected) in covariances.chunks(15).zip(answer("csp").chunks(4)) {
        csp.log_variances(covariance, &mut features);
        assert_close(&features.iter().map(|value| value - correction).collect::<Vec<_>>(), expected, 1e-5);
    }
}

#[test]
fn the_mean_and_tangent_vectors_agree_with_pyriemann() {
    let covariances = answer("covariances");
    let mean = geometric_mean(5, &covariances.chunks(15).collect::<Vec<_>>());
    let (mut space, mut vectors) = (TangentSpace::new(&mean, Curve::Log), Vec::new());
    covariances.chunks(15).for_each(|covariance| space.append_to(covariance, &mut vectors));
    assert_close(&flat(mean), &answer("mean"), 1e-4);
    assert_close(&vectors, &answer("tangent"), 1e-4);
}

#[test]
fn evoked_removal_agrees_with_mne_however_the_windows_overlap() {
    let samples = answer("epochs");
    let whole = samples.chunks(8).enumerate().map(|(trial, samples)| Epoch { samples, trial, since_cue: 1.0 });
    let part = Epoch { samples: &samples[..4], trial: 0, since_cue: 1.0 - 2.0 / 128.0 };
    let epochs: Vec<Epoch> = whole.chain([part]).collect();
    let evoked = Evoked::average(&epochs, 2, 128.0);
    let found: Vec<f64> = epochs[..5].iter().flat_map(|epoch| evoked.remove_from(epoch)).collect();
    assert_close(&found, &answer("induced").iter().map(|value| value * 1.25f64.sqrt()).collect::<Vec<_>>(), 1e-7);
    assert_eq!(Evoked::average(&epochs[..3], 2, 128.0).remove_from(&epochs[0]), epochs[0].samples);
}

#[test]
fn the_curves_are_what_they_say() {
    for value in [1e-4, 0.01, 0.7, 1.0, 5.0, 1e4] {
        let of = |curve| vector(&mut TangentSpace::new(&array![[1.0]], curve), &array![[value]]);
        assert_close(&of(Curve::Log), &[value.ln()], 1e-5);
        assert_close(&of(Curve::Bounded), &[4.0 * (value - 1.0) / (value + 3.0)], 1e-12);
    }
}

#[test]
fn one_artefact_does_not_take_over_the_robust_mean() {
    let mut matrices = vec![&[1.0, 0.0, 1.0][..]; 99];
    matrices.push(&[1e4, 0.0, 1.0]);
    assert_close(&flat(robust_mean(2, &matrices)), &[1.0, 0.0, 0.0, 1.0], 0.05);
}

#[test]
fn principal_axes_are_the_leading_eigenvectors_and_no_more_than_the_rank() {
    let rows = random(60, 8, &mut ChaCha8Rng::seed_from_u64(0)) * Array1::geomspace(1.0, 0.1, 8).unwrap();
    let rows = &rows - &mean_row(rows.view());
    let overlap = principal_axes(rows.view(), 3).dot(&symmetric_eigen(rows.t().dot(&rows).view()).1);
    assert_close(&overlap.diag().abs().to_vec(), &[1.0; 3], 1e-3);
    assert_eq!(principal_axes(rows.view(), 24).nrows(), 8);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_kernels_agree_with_plain_matrices_at_every_size(seed: u64, m in 1..40usize) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut general, mut symmetric) = (Padded::default(), Symmetric::default());
        for n in 1..=36 {
            let (a, b, mut found) = (positive_definite(n, rng), random(n, m, rng), vec![0.0; packed_len(n)]);
            // Scratch space is used again, and a failed window must leave nothing behind in it.
            symmetric.unpack(n, &vec![f64::NAN; packed_len(n)]);
            symmetric.invert();
            let mut unpacked = Padded::default();
            unpacked.unpack(n, &pack(a.view()));
            general.set_product(&b.view().into(), &unpacked);
            assert_close(&flat(general.clone()), &flat(b.t().dot(&a)), 1e-12);
            symmetric.unpack(n, &pack(a.view()));
            assert_close(&[symmetric.log_determinant()], &[symmetric_eigen(a.view()).0.ln().sum()], 1e-9);
            symmetric.unpack(n, &pack(a.view()));
            symmetric.invert();
            symmetric.pack(&mut found);
            assert_close(&found, &pack(map_eigenvalues(a.view(), f64::recip).view()), 1e-9);
            symmetric.set_product(&b.t().into(), &b.t().into());
            symmetric.pack(&mut found);
            assert_close(&found, &pack(b.dot(&b.t()).view()), 1e-12);
        }
    }

    #[test]
    fn weights_pulled_back_give_the_same_sum_even_after_recentring(n in 1..30usize, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [reference, rest, today, window] = [(); 4].map(|()| positive_definite(n, rng));
        let (mut space, weights) = (TangentSpace::new(&reference, Curve::Bounded), flat(random(packed_len(n), 1, rng)));
        space.recentre(&rest, &today);
        let (mut resolvent, mut inverse) = (space.resolvent().unwrap(), Vec::new());
        resolvent.append_to(&pack(window.view()), &mut inverse);
        let (pulled, bias) = resolvent.pull_back(&weights);
        assert_close(&[dot(&pulled, &inverse) + bias], &[dot(&weights, &vector(&mut space, &window))], 1e-10);
        assert!(TangentSpace::new(&reference, Curve::Log).resolvent().is_none());
    }

    #[test]
    fn mixing_the_channels_changes_no_distance_and_no_csp_feature(n in 2..9usize, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mixing = random(n, n, rng) + n as f64 * Array2::eye(n);
        let plain = [(); 4].map(|()| positive_definite(n, rng));
        let [before, after] = [plain.clone(), plain.map(|c| mixing.dot(&c).dot(&mixing.t()))].map(|matrices| {
            let mut measures = Vec::new();
            Csp::fit(&matrices[..3], 6).log_variances(&pack(matrices[3].view()), &mut measures);
            for curve in [Curve::Log, Curve::Bounded] {
                let vector = vector(&mut TangentSpace::new(&matrices[0], curve), &matrices[3]);
                measures.push(vector.iter().map(|value| value * value).sum());
            }
            measures
        });
        assert_close(&after, &before, 1e-7);
    }

    #[test]
    fn recentring_undoes_any_gain_on_the_channels(n in 2..9usize, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [reference, rest, window] = [(); 3].map(|()| positive_definite(n, rng));
        let gains = random(n, 1, rng).exp();
        let today = gains.dot(&gains.t());
        let mut space = TangentSpace::new(&reference, Curve::Bounded);
        let expected = vector(&mut space, &window);
        space.recentre(&rest, &(&rest * &today));
        assert_close(&vector(&mut space, &(window * today)), &expected, 1e-8);
    }
}
