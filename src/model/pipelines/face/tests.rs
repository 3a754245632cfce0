use super::*;
use crate::signal::channels::EPOC;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// The forehead's rise in each hop of white noise, whose µV `size` gives for a time and a channel.
fn forehead(rate: f64, seconds: usize, size: impl Fn(f64, usize) -> f64) -> Vec<f64> {
    let pipeline = Recipe::new(NAME).build(&EPOC.map(String::from), rate).unwrap();
    let (hop, mut rng, mut observation) = (pipeline.training_hop(), ChaCha8Rng::seed_from_u64(0), Vec::new());
    let mut front_end = pipeline.front_end(hop);
    let next = |count: usize| {
        let sample = |at: usize| 4200.0 + size(count as f64 / 16.0, at % 14) * rng.sample::<f64, _>(StandardNormal);
        front_end.push(&(0..14 * hop).map(sample).collect::<Vec<_>>());
        front_end.observe(&mut observation);
        observation[0]
    };
    (0..16 * seconds).map(next).collect()
}

#[test]
fn a_rise_is_the_logarithm_of_the_growth_at_any_gain_and_rate() {
    for (rate, gain) in [(128.0, 4.0), (128.0, 40.0), (256.0, 4.0)] {
        let rises = forehead(rate, 14, |time, _| if time < 10.0 { gain } else { 5.0 * gain });
        let growth = floor::mean(&rises[170..]) - floor::mean(&rises[32..160]);
        assert!((growth - 5f64.ln()).abs() < 0.1, "{growth}");
    }
}

#[test]
fn one_wild_electrode_raises_nothing_much() {
    let rises = forehead(128.0, 14, |time, channel| if time > 10.0 && channel == 0 { 800.0 } else { 8.0 });
    assert!(rises[32..].iter().all(|&rise| rise < 0.5));
}

#[test]
fn the_floor_is_slow_to_absorb_a_held_gesture_and_quick_to_fall_after_it() {
    let held = |time: f64| (20.0..90.0).contains(&time) || time > 92.0;
    let rises = forehead(128.0, 94, |time, _| if held(time) { 40.0 } else { 8.0 });
    assert!(rises[16 * 45] > 1.2 && rises[16 * 89] < 0.4 && rises[16 * 93] > 1.2);
}

#[test]
fn electrodes_fall_into_regions() {
    let regions = ["Fp1", "AF4", "Fz", "F3", "F7", "FC6", "TP9", "FC1", "O2", "7", "ж"].map(Region::of);
    assert_eq!(regions[..], [&[Region::Forehead; 4][..], &[Region::Sides; 3], &[Region::Back; 4]].concat());
}

/// Windows with the rises of `shape` on eight electrodes, at strengths around 1.
fn windows(shape: [f64; 8], seed: u64) -> Vec<Vec<f64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut window = || {
        let strength = rng.random_range(0.7..1.3);
        shape.iter().map(|rise| strength * rise + 0.1 * rng.sample::<f64, _>(StandardNormal)).collect()
    };
    (0..100).map(|_| window()).collect()
}

#[test]
fn a_pattern_refuses_what_is_unlike_it_unseen_and_what_is_near_it_once_seen_but_never_itself() {
    let own = [2.6, 2.4, 1.8, 1.6, 1.2, 1.0, 1.0, 1.0];
    let (near, far) = ([2.0, 2.0, 2.2, 2.2, 1.6, 1.0, 1.0, 1.0], [1.0, 1.0, 1.2, 1.6, 2.4, 2.4, 1.2, 1.0]);
    let passed = |rests: &[[f64; 8]]| {
        let (peaks, rests): (_, Vec<_>) = (windows(own, 0), rests.iter().map(|&shape| windows(shape, 1)).collect());
        let strays: Vec<Vec<&[f64]>> = rests.iter().map(|trial| trial.iter().map(Vec::as_slice).collect()).collect();
        let pattern = Pattern::learn(&peaks.iter().map(Vec::as_slice).collect::<Vec<_>>(), &strays);
        [own, near, far].map(|shape| windows(shape, 2).iter().filter(|rises| pattern.fits(rises)).count())
    };
    assert_eq!(passed(&[]), [100, 100, 0]);
    assert_eq!(passed(&[own, near]), [100, 0, 0]);
}

#[test]
fn a_gesture_that_is_even_over_the_head_fits_its_own_pattern() {
    let peaks = windows([2.0; 8], 0);
    let pattern = Pattern::learn(&peaks.iter().map(Vec::as_slice).collect::<Vec<_>>(), &[]);
    assert!(windows([1.5; 8], 1).iter().all(|rises| pattern.fits(rises)));
}
