use super::*;
use crate::testing::{assert_close, numbers, reference, seeded};
use fearless_simd::{Level, dispatch};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use std::f64::consts::TAU;

const BANDS: Bands = [[1, 4], [4, 8], [8, 13], [13, 20], [20, 30], [30, 60], [1, 60]];

fn answer(name: &str) -> Vec<f64> {
    numbers(&reference("bank")[name])
}

fn tone(amplitude: f64, hertz: f64) -> Vec<f64> {
    (0..512).map(|n| amplitude * (TAU * hertz * n as f64 / 128.0 + 0.3).sin()).collect()
}

fn noise(length: usize) -> Vec<f64> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    (0..length).map(|_| rng.sample(rand_distr::StandardNormal)).collect()
}

fn all_features(signal: &[f64], logarithmic: bool) -> Vec<f64> {
    let (mut bank, mut features) = (Bank::new(signal.len(), 128, BANDS, logarithmic), Vec::new());
    bank.quick(signal, &mut features);
    bank.costly(signal, &mut features);
    features
}

#[test]
fn four_channels_have_the_papers_844_features() {
    assert_eq!((4 * all_features(&noise(256), false).len(), feature_count(4, 4)), (844, 844));
}

#[test]
fn statistics_trimming_and_spectrum_agree_with_scipy() {
    let mut signal = answer("signal");
    assert_close(&summarise(&signal), &answer("summary"), 1e-6);
    assert_close(&Welch::new(256, 128).density(&signal)[1..64], &answer("density")[1..64], 1e-6);
    trim_outliers(&mut signal);
    assert_eq!(signal, answer("trimmed"));
}

#[test]
fn the_teager_kaiser_energy_of_a_tone_is_its_amplitude_times_the_sine_of_its_step_squared() {
    let expected = (3.0 * (TAU * 10.0 / 128.0).sin()).powi(2);
    assert_close(&statistics::teager_kaiser(&tone(3.0, 10.0)), &[expected; 510], 1e-9);
}

#[test]
fn wavelet_levels_agree_with_pywavelets() {
    assert_close(&wavelet::decompose(&answer("signal")).concat(), &answer("wavelet"), 1e-6);
}

#[test]
fn variational_modes_agree_with_vmdpy() {
    let modes = vmd::decompose(&answer("signal"), &mut RealFftPlanner::new()).concat();
    assert_close(&modes.into_iter().step_by(4).collect::<Vec<_>>(), &answer("variational"), 0.01);
}

#[test]
fn the_first_empirical_mode_agrees_with_pyemd_away_from_the_ends() {
    assert_close(&emd::decompose(&answer("signal"))[0][64..192], &answer("first_mode")[64..192], 1e-3);
}

#[test]
fn empirical_modes_separate_two_tones() {
    let (fast, slow) = (tone(1.0, 12.0), tone(2.0, 2.0));
    let modes = emd::decompose(&fast.iter().zip(&slow).map(|(a, b)| a + b).collect::<Vec<_>>());
    assert_close(&modes[0][160..352], &fast[160..352], 0.1);
    assert_close(&modes[1][160..352], &slow[160..352], 0.1);
}

#[test]
fn instantaneous_amplitude_and_frequency_agree_with_scipy() {
    let (amplitude, frequency) = emd::instantaneous(&answer("signal"), 128.0, &mut RealFftPlanner::new());
    assert_close(&amplitude, &answer("amplitude"), 1e-6);
    assert_close(&frequency, &answer("frequency"), 1e-6);
}

#[test]
fn nonlinear_features_agree_with_antropy_and_scipy() {
    let signal = answer("signal");
    let ranking = Ranking::new(&signal);
    assert_close(&nonlinear::hjorth(&signal), &answer("hjorth"), 1e-6);
    assert_close(&nonlinear::multiscale_entropy(&signal, &ranking), &answer("sample_entropy"), 1e-6);
    assert_close(&[nonlinear::hurst(&signal)], &answer("hurst"), 1e-6);
    assert_close(&[nonlinear::dfa(&signal)], &answer("dfa"), 1e-6);
    assert_close(&[nonlinear::correlation_dimension(&signal, &ranking)], &answer("correlation_dimension"), 1e-6);
}

#[test]
fn exponents_of_noise_a_random_walk_and_a_tone_are_those_of_theory() {
    let white = noise(4096);
    let step = |position: &mut f64, step: &f64| Some(std::mem::replace(position, *position + step));
    let walk: Vec<f64> = white.iter().scan(0.0, step).collect();
    assert_close(&[nonlinear::hurst(&white), nonlinear::hurst(&walk)], &[0.5, 1.0], 0.1);
    assert_close(&[nonlinear::dfa(&white), nonlinear::dfa(&walk)], &[0.5, 1.5], 0.1);
    // Noise fills the three dimensions of the embedding; a tone is a closed curve.
    assert_close(
        &[&white, &tone(1.0, 10.37)].map(|signal| nonlinear::correlation_dimension(signal, &Ranking::new(signal))),
        &[3.0, 1.0],
        0.15,
    );
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn flat_stepped_tiny_and_huge_signals_give_finite_features(
        size in prop::sample::select(vec![0.0, 1e-30, 1e-9, 1.0, 1e7]),
        offset in prop::sample::select(vec![0.0, 4200.0]),
        held in prop::sample::select(vec![1, 7, 100, 192]),
        logarithmic: bool,
    ) {
        let levels = noise(192);
        let signal: Vec<f64> = (0..192).map(|n| offset + size * levels[n / held]).collect();
        prop_assert!(all_features(&signal, logarithmic).iter().all(|feature| feature.is_finite()));
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn logarithms_and_angles_agree_with_the_standard_librarys(power in -700.0..700.0, turn in -4.0..4.0_f64) {
        let (size, (y, x)) = (f64::exp(power), turn.sin_cos());
        let (xs, ys) = ([x, y, x, -1.0, -1.0, 0.0, 0.0, x * size], [y, x, x, 0.0, -0.0, y, 0.0, y * size]);
        let (logarithm, angles) = dispatch!(Level::new(), simd => (
            lanes::ln(lanes::load(simd, &[], 0, size))[0],
            *lanes::angle(lanes::load(simd, &xs, 0, 0.0), lanes::load(simd, &ys, 0, 0.0)),
        ));
        prop_assert!((logarithm - size.ln()).abs() <= 1e-15 * power.abs().max(1.0));
        prop_assert!((0..8).all(|lane| (angles[lane] - ys[lane].atan2(xs[lane])).abs() < 2e-15));
    }

    #[test]
    fn matches_are_those_of_comparing_every_pair(levels in prop::collection::vec(-6..6, 5..200), radius in 0..5) {
        let signal: Vec<f64> = levels.iter().copied().map(f64::from).collect();
        let count = |lags: &[usize]| {
            let pairs = (0..levels.len() - 4).flat_map(|i| (0..i).map(move |j| (i, j)));
            pairs.filter(|(i, j)| lags.iter().all(|lag| i32::abs(levels[i + lag] - levels[j + lag]) < radius)).count() as u32
        };
        prop_assert_eq!(Ranking::new(&signal).matches(f64::from(radius), [2, 4]), [count(&[0, 2]), count(&[0, 2, 4])]);
    }
}

#[test]
fn hursts_exponent_of_a_clipped_signal_is_what_stored_models_learnt() {
    let clipped = |n: f64| ((0.1 * n).sin() + 0.2 * (0.37 * n).sin()).clamp(-0.7, 0.7);
    let signal: Vec<f64> = (0..256).map(f64::from).map(clipped).collect();
    assert_close(&[nonlinear::hurst(&signal)], &[0.620007406], 1e-8);
}
