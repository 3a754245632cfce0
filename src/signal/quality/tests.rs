use super::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Ten seconds of each channel's own noise, noise that all share, and whatever `extra` gives for a time and channel.
/// Returns the first channel's faults, each with the second at which it began.
fn faults(
    mut monitor: Monitor,
    rate: f64,
    [own, shared]: [f64; 2],
    extra: impl Fn(f64, usize) -> f64,
) -> Vec<(u32, Fault)> {
    let (mut rng, mut found, mut last) = (ChaCha8Rng::seed_from_u64(0), Vec::new(), None);
    for time in (1..=10 * rate as u32).map(|sample| f64::from(sample) / rate) {
        let common = 4200.0 + shared * rng.sample::<f64, _>(StandardNormal);
        let mut frame: [f64; 14] =
            std::array::from_fn(|channel| common + own * rng.sample::<f64, _>(StandardNormal) + extra(time, channel));
        monitor.screen(&mut frame);
        let fault = monitor.fault(0);
        found.extend(fault.filter(|_| fault != last).map(|fault| (time.round() as u32, fault)));
        last = fault;
    }
    found
}

#[test]
fn faint_unrelated_noise_is_off_the_head_but_faint_or_unrelated_eeg_is_not() {
    for rate in [125.0, 128.0, 256.0] {
        let watch = |noise, extra: fn(f64, usize) -> f64| faults(Monitor::new(14, rate, 0.1), rate, noise, extra);
        assert_eq!(watch([2.0, 0.0], |_, _| 0.0), [(2, Fault::OffHead)]);
        let touched = |time: f64, _| if (5.2..5.6).contains(&time) { 80.0 } else { 0.0 };
        assert_eq!(watch([2.0, 0.0], touched), [(2, Fault::OffHead)]);
        assert_eq!(watch([1.5, 1.5], |_, _| 0.0), []);
        assert_eq!(watch([12.0, 0.0], |_, _| 0.0), []);
    }
}

#[test]
fn for_a_face_a_swing_of_the_forehead_is_no_fault_but_a_swing_of_the_whole_headset_is() {
    let swing = |channels: usize| {
        move |time: f64, channel| if channel < channels { 3000.0 * (-((time - 5.0) / 0.08).powi(2)).exp() } else { 0.0 }
    };
    let monitor = || Monitor::new(14, 128.0, 1.0);
    assert_eq!(faults(monitor(), 128.0, [8.0, 8.0], swing(3)), [(5, Fault::Huge)]);
    assert_eq!(faults(monitor().for_face(128.0, true), 128.0, [8.0, 8.0], swing(3)), []);
    assert_eq!(faults(monitor().for_face(128.0, true), 128.0, [8.0, 8.0], swing(14)), [(5, Fault::Knock)]);
}

#[test]
fn noise_that_builds_up_is_a_bite_unless_it_has_one_pattern_and_out_of_quiet_it_is_a_knock() {
    for rate in [128.0, 256.0] {
        let burst = |build_up_s: f64, lag: f64| {
            move |time: f64, channel: usize| {
                let size = ((time - 5.0) / build_up_s).clamp(0.0, 1.0) * f64::from(u8::from(time < 7.0));
                900.0 * size * (2.0 * PI * 31.0 * time + lag * channel as f64).cos()
            }
        };
        let found = |hard_bites, build_up_s, lag| {
            faults(Monitor::new(14, rate, 0.1).for_face(rate, hard_bites), rate, [8.0, 8.0], burst(build_up_s, lag))
        };
        assert_eq!(found(true, 0.1, 0.1), []);
        assert_eq!(found(true, 0.1, 0.0), [(5, Fault::Knock)]);
        assert_eq!(found(true, 1e-6, 0.1), [(5, Fault::Knock)]);
        assert_eq!(found(false, 0.1, 0.1), [(5, Fault::Knock)]);
    }
}
