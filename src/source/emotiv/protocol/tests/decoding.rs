use super::*;
use crate::testing::{assert_close, seeded};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn every_key_is_found() {
    let keys = [
        ("a100b254c310d442a100b248c300d450", 0, 14, Some(66)),
        ("a100b248a100b254c310d442c300d450", 0, 14, Some(66)),
        ("a100b248c300d454a110b242c300d450", 0, 14, Some(66)),
        ("a100b215c300d40cc300b244a100b258", 0, 14, Some(66)),
        ("a1b2b2c3c3c3b2d4a1d4b2b2d4d4b2a1", 0, 16, None),
        ("b2a1b2a1c3d4c3d4d4c3d4c3a1b2a1b2", 0, 16, None),
        ("a1b2d4d4b2a1b2d4a1d4c3b2a1b2b2c3", 0x55, 16, Some(66)),
        ("b200c356b200b213a100c31ae500c357", 0x55, 14, Some(66)),
    ];
    for (key, mask, bits, battery) in keys {
        let wire = |n| {
            let frame = encrypt(if bits == 14 { frame14(n) } else { at_128(n) }, &hex::decode(key).unwrap());
            frame.iter().map(|byte| byte ^ mask).collect()
        };
        let mut decoder = Decoder::new(Key::for_headset(&[0xa1, 0xb2, 0xc3, 0xd4, 0xe5]), None);
        let heard = hear_with(&mut decoder, (5..300).map(wire));
        assert_eq!(heard.samples, expected(5..300), "{key}");
        assert_eq!((heard.rates, heard.lost, heard.last.battery), (vec![128], 0, battery), "{key}");
        assert_eq!(heard.last.contact, [Contact::Good; 14]);
    }
}

#[test]
fn every_framing_gives_the_same_samples_at_both_rates() {
    let motion = [[7, 0x20], [1; 2]].concat().repeat(8);
    for rate in [128, 256] {
        let frame = |n| frame16(n, rate);
        let framings: [Vec<Vec<u8>>; 4] = [
            (0..600).flat_map(|n| [frame(n), motion.clone()]).collect(),
            (0..600).map(|n| [vec![0], frame(n)].concat()).collect(),
            (0..600).flat_map(|n| halves(n, &frame(n))).collect(),
            (0..300).map(|n| [frame(2 * n), frame(2 * n + 1), motion[..n % 2 * 20].to_vec()].concat()).collect(),
        ];
        for heard in framings.map(hear) {
            assert_eq!(heard.samples, expected(0..600));
            assert_eq!((heard.rates, heard.gaps), (vec![rate as u16], vec![]));
        }
    }
}

#[test]
fn the_counter_overrules_a_stated_rate_and_follows_a_change() {
    for (stated, real) in [(128, 256), (256, 128)] {
        let heard = hear_with(&mut Decoder::new(Key::plaintext(), Some(stated)), (0..900).map(|n| frame16(n, real)));
        assert_eq!((heard.rates, heard.samples), (vec![stated, real as u16], expected(0..900)));
    }
    let heard = hear((0..300).map(frame14).chain((0..300).map(|n| frame16(n + 150, 256))));
    assert_eq!((heard.rates, heard.gaps), (vec![128, 256], vec![300]));
}

#[test]
fn the_hardware_trigger_does_not_hide_a_sample() {
    let triggered = |n| [&[at_128(n)[0], 0x90], &at_128(n)[2..]].concat();
    assert_eq!(hear((0..200).map(triggered)).samples, expected(0..200));
}

#[test]
fn contact_is_given_for_the_right_channel() {
    // The third slot on the wire is AF3, the first channel on display.
    let frame = |n| if n % 64 == 2 { [&at_128(n)[..16], &[9, 0], &at_128(n)[18..]].concat() } else { at_128(n) };
    let contact = hear((0..200).map(frame)).last.contact;
    assert_eq!((contact[0], &contact[1..]), (Contact::None, &[Contact::Good; 13][..]));
}

#[test]
fn a_short_loss_is_bridged_and_a_longer_one_is_a_gap() {
    let without = |lost: std::ops::Range<usize>| hear((0..400).filter(|n| !lost.contains(n)).map(at_128));
    let short = without(254..258);
    assert_eq!((short.samples.len(), short.lost, short.gaps.len()), (400, 4, 0));
    assert_close(&short.samples.concat(), &expected(0..400).concat(), 1e-3);
    for length in [5, 20, 100] {
        let long = without(200..200 + length);
        assert_eq!(long.samples, expected((0..200).chain(200 + length..400)));
        assert_eq!((long.lost, long.gaps), (length as u64, vec![200]));
        assert_eq!(long.times[200] - long.times[199], (length + 1) as f64 / 128.0);
    }
}

#[test]
fn heavy_loss_is_not_papered_over() {
    let losing = |every: usize| hear((0..2001).filter(|n| n % every != every - 1).map(at_128));
    assert_eq!((losing(20).gaps.len(), losing(20).lost), (0, 100));
    for every in [2, 5] {
        let heard = losing(every);
        let made_up = heard.samples.len() - (2001 - heard.lost as usize);
        assert!(made_up < 30 && heard.gaps.len() > 350, "{made_up} made up, {} gaps", heard.gaps.len());
    }
}

#[test]
fn repeated_and_reordered_halves_cost_nothing_and_a_lost_one_costs_a_sample() {
    let heard = hear((0..600).flat_map(|n| {
        let [first, second] = halves(n, &at_128(n));
        match n % 10 {
            _ if n == 300 => vec![first],
            _ if n == 301 => vec![second],
            3 => vec![second, first],
            5 => vec![first.clone(), first, second.clone(), second],
            7 => vec![first.clone(), second.clone(), first, second],
            _ => vec![first, second],
        }
    }));
    assert_eq!((heard.lost, heard.gaps.len()), (2, 0));
    assert_eq!((&heard.samples[..300], &heard.samples[302..]), (&expected(0..300)[..], &expected(302..600)[..]));
}

#[test]
fn an_overtaken_frame_is_no_gap() {
    let heard = hear((0..200).chain([202, 203, 200, 201]).chain(204..300).map(at_128));
    assert_eq!((heard.samples.len(), heard.lost, heard.gaps.len()), (300, 2, 0));
}

#[test]
fn a_real_step_in_level_is_kept() {
    let raised =
        |n| at_128(n).iter().enumerate().map(|(at, &byte)| byte + if at > 1 && at % 2 == 1 { 40 } else { 0 }).collect();
    let heard = hear((0..200).map(at_128).chain((200..300).map(raised)));
    assert_eq!((heard.samples.len(), heard.lost, heard.gaps.len()), (300, 0, 0));
}

#[test]
fn a_restart_is_a_gap_without_loss_and_its_swing_is_left_out() {
    let start = || [opening()].into_iter().chain((1..256).map(at_128));
    let heard = hear(start().chain(start()));
    assert_eq!(heard.samples, expected((64..256).chain(64..256)));
    assert_eq!((heard.lost, heard.gaps), (0, vec![192]));
}

#[test]
fn a_wrong_key_gives_nothing_and_is_named() {
    let mut decoder = Decoder::new(Key::for_dongle("UD20160103009999"), Some(128));
    assert!(hear_with(&mut decoder, (0..5000).map(|n| encrypt(at_128(n), DONGLE_KEY))).samples.is_empty());
    assert_eq!(decoder.trouble(), Some(Trouble::NoKey));
}

proptest! {
    #![proptest_config(seeded(24))]

    /// Even when one cipher block, and with it the counter, stays sound.
    #[test]
    fn noise_is_never_passed_on(seed: u64, wide: bool, spoilt in prop_oneof![Just(0..32), Just(0..16), Just(16..32)]) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let frame = |n| if wide { at_128(n) } else { frame14(n) };
        let mut decoder = plain();
        prop_assert_eq!(hear_with(&mut decoder, (0..200).map(frame)).samples.len(), 200);
        let noise = (200..1000).map(|n| {
            let mut frame = frame(n);
            random.fill(&mut frame[spoilt.clone()]);
            frame
        });
        prop_assert!(hear_with(&mut decoder, noise).samples.is_empty());
        prop_assert_eq!(decoder.trouble(), Some(Trouble::Noise));
        let after = hear_with(&mut decoder, (1000..1200).map(frame));
        prop_assert_eq!((after.samples, decoder.trouble()), (expected(1000..1200), None));
    }
}
