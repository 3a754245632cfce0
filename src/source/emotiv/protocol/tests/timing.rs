use super::*;
use crate::testing::seeded;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each item is a sample's number and its arrival.
fn hear_live(arrivals: impl IntoIterator<Item = (usize, f64)>) -> (Heard, Decoder) {
    let (mut heard, mut decoder) = (Heard::default(), Decoder::new(Key::plaintext(), Some(128)));
    for (n, arrival) in arrivals {
        heard.add(decoder.push(&at_128(n), Some(arrival)));
        assert!(heard.times.last().is_none_or(|&time| time < arrival + 1e-3), "sample {n} is from the future");
    }
    assert!(heard.times.is_sorted_by(|a, b| a < b));
    (heard, decoder)
}

fn taken(n: usize) -> f64 {
    1000.0 + n as f64 / 128.0
}

fn on_time(samples: std::ops::Range<usize>) -> impl Iterator<Item = (usize, f64)> + Clone {
    samples.map(|n| (n, taken(n)))
}

/// Samples that were queued until `resumed`, and then come at `speed` times their rate until they have caught up.
fn queued(samples: std::ops::Range<usize>, resumed: f64, speed: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    samples.enumerate().map(move |(place, n)| (n, taken(n).max(resumed + place as f64 / 128.0 / speed)))
}

#[test]
fn a_backlog_keeps_its_old_times() {
    for (stopped_s, speed) in [(0.4, 500.0), (1.0, 500.0), (3.0, 2.0), (20.0, 50.0)] {
        let (heard, decoder) = hear_live(on_time(0..500).chain(queued(500..4000, taken(500) + stopped_s, speed)));
        assert!(heard.times.iter().enumerate().all(|(n, time)| (time - taken(n)).abs() < 0.02));
        assert_eq!((heard.lost, heard.gaps.len(), decoder.trouble()), (0, 0, None));
    }
}

#[test]
fn a_link_that_falls_behind_is_never_made_to_look_fresh() {
    let (heard, decoder) = hear_live((0..2500).map(|n| (n, taken(n) + 0.25 * n as f64 / 128.0)));
    assert!(heard.times[2499] - taken(2499) < 0.1);
    assert_eq!(decoder.trouble(), Some(Trouble::Behind));
}

#[test]
fn a_restart_after_a_pause_is_on_time_once_it_has_settled() {
    let (_, mut decoder) = hear_live(on_time(0..300));
    let mut heard = Heard::default();
    for n in 0..300 {
        heard.add(decoder.push(&if n == 0 { opening() } else { at_128(n) }, Some(taken(n + 350))));
    }
    assert!((heard.times.last().unwrap() - taken(649)).abs() < 0.01);
    assert_eq!(heard.lost, 0);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn times_follow_the_real_rate_through_bursts(seed: u64, rate in 127.0..129.0_f64) {
        let (mut random, mut burst) = (ChaCha8Rng::seed_from_u64(seed), 0.0);
        let (heard, _) = hear_live((0..20_000).map(|n| {
            while burst < n as f64 / rate {
                burst += random.random_range(0.001..0.096);
            }
            (n, burst)
        }));
        prop_assert_eq!((heard.times.len(), heard.gaps.len()), (20_000, 0));
        for (n, time) in heard.times.iter().enumerate() {
            prop_assert!((time - n as f64 / rate).abs() < if n < 8000 { 0.1 } else { 0.005 }, "{} at {}", time, n);
        }
    }

    /// The dongle's driver keeps the oldest 64 reports for a suspended process; a radio dropout keeps none.
    #[test]
    fn turns_of_the_counter_that_nobody_saw_are_a_gap(
        kept in prop_oneof![Just(0_usize), Just(64)],
        turns in 1_usize..6,
        more in prop_oneof![0_usize..4, 0_usize..128],
    ) {
        let (lost, resumed) = (128 * turns + more, 500 + kept + 128 * turns + more);
        let arrivals = on_time(0..500).chain(queued(500..500 + kept, taken(resumed) - 0.002, 500.0));
        let (heard, _) = hear_live(arrivals.chain(on_time(resumed..resumed + 300)));
        prop_assert!(heard.times[..500 + kept].iter().enumerate().all(|(n, time)| *time < taken(n) + 0.02));
        prop_assert!((heard.times.last().unwrap() - taken(resumed + 299)).abs() < 0.02);
        // From the first sample that looks fresh, no window can reach back across the loss.
        let fresh = heard.times.iter().position(|&time| time > taken(resumed) - 0.02).unwrap();
        prop_assert!(heard.gaps.contains(&fresh));
        // Up to a run of frames that look like repeats are lost with the rest.
        prop_assert!((lost..lost + 12).contains(&(heard.lost as usize)), "{} lost of {}", heard.lost, lost);
    }
}
