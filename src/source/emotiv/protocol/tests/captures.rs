//! Against packets that real headsets sent, and what other programs made of them.

use super::*;
use crate::engine::{Engine, Settings, State};
use crate::signal::{StreamInfo, channels};
use crate::testing::real_data;
use frame::Format;

const EPOC_X: [u8; 4] = [0xe5, 0x02, 0x02, 0xe9];

fn text(name: &str) -> Option<String> {
    real_data(&format!("emotiv-packets/{name}")).map(|path| std::fs::read_to_string(path).unwrap())
}

fn packets(name: &str) -> Option<Vec<Vec<u8>>> {
    Some(text(name)?.lines().map(|line| hex::decode(line).unwrap()).collect())
}

fn keys(capture: &str) -> Vec<Key> {
    match &capture[..2] {
        "C1" => Key::for_dongle("SN201211154288GM"),
        "C2" => Key::plaintext(),
        "C4" => Key::for_dongle("UD20160103001874"),
        "C6" => Key::for_dongle("UD20221202006756"),
        _ => Key::for_headset(&EPOC_X),
    }
}

fn hear_capture(name: &str) -> Option<Heard> {
    Some(hear_with(&mut Decoder::new(keys(name), None), packets(name)?))
}

#[test]
fn the_known_answers_hold() {
    let Some(vectors) = text("vectors.json") else { return };
    let vectors: Vec<serde_json::Value> = serde_json::from_str(&vectors).unwrap();
    assert!(!vectors.is_empty());
    for vector in vectors {
        let bytes = |field: &str| hex::decode(vector[field].as_str().unwrap()).unwrap();
        let wires = Framer::default().push(&bytes("wire"));
        let plain = &bytes("plain")[..bytes("plain").len().min(64)];
        let fits = |key: &&Key| wires.iter().flat_map(|wire| key.decrypt(wire)).eq(plain.iter().copied());
        assert_eq!(keys(vector["file"].as_str().unwrap()).iter().filter(fits).count(), 1, "{vector}");
    }
}

#[test]
fn an_epoc_gives_the_counts_that_hemokit_reads() {
    const NAME: &str = "C1-epoc-usb-encrypted.hex";
    let (Some(packets), Some(table)) = (packets(NAME), text("C1-expected-counts.csv")) else { return };
    let mut lines = table.lines().map(|line| line.split(',').skip(1).collect::<Vec<_>>());
    let columns = channels::pick(&channels::EPOC, &lines.next().unwrap(), "the table").unwrap();
    let rows: Vec<Vec<f64>> = lines.map(|row| columns.iter().map(|&at| row[at].parse().unwrap()).collect()).collect();
    let counts = |sample: &[f64]| sample.iter().map(|uv| (uv * 1.95e6).round() / 1e6).collect::<Vec<f64>>();

    let key = keys(NAME).into_iter().find(|key| key.format == Format::Epoc).unwrap();
    let parse = |packet: &Vec<u8>| Frame::parse(&key.decrypt(packet[..].try_into().unwrap()), key.format).unwrap();
    assert_eq!(packets.iter().map(|packet| counts(&parse(packet).microvolts())).collect::<Vec<_>>(), rows);

    // Two junk reports and half a second of swing are left out.
    let heard = hear_capture(NAME).unwrap();
    assert_eq!(heard.samples.iter().map(|sample| counts(sample)).collect::<Vec<_>>(), rows[66..]);
    assert_eq!((heard.lost, heard.last.battery, heard.last.contact), (0, Some(66), vec![Contact::None; 14]));
}

#[test]
fn an_epoc_on_a_head_has_good_contact() {
    let Some(heard) = hear_capture("C2-epoc-usb-plain-on-head.hex") else { return };
    assert_eq!((heard.samples.len(), heard.lost, heard.last.contact), (610, 0, vec![Contact::Good; 14]));
}

#[test]
fn the_16_bit_captures_give_their_rate_and_no_motion() {
    for (name, rate, samples, lost, battery) in [
        ("C4a-epocplus-usb-256hz-encrypted.hex", 256, 2138, 4, None),
        ("C4b-epocplus-usb-256hz-encrypted.hex", 256, 1901, 0, None),
        ("C6-epocx-usb-fw720-encrypted.hex", 128, 92, 0, Some(97)),
    ] {
        let Some(heard) = hear_capture(name) else { return };
        assert_eq!((heard.rates, heard.samples.len(), heard.lost), (vec![rate], samples, lost), "{name}");
        assert_eq!((heard.gaps.len(), heard.last.battery), (0, battery), "{name}");
        // A motion frame would put six channels at zero.
        assert!(heard.samples.concat().iter().all(|uv| (2000.0..6500.0).contains(uv)), "{name}");
        assert!(heard.last.contact.iter().all(|contact| contact.is_lost()), "{name}");
    }
}

#[test]
fn a_real_notification_gives_two_samples() {
    let Some(packets) = packets("C9-epocx-ble-fw720-84-bytes.hex") else { return };
    let mut decoder = Decoder::new(keys("C9"), None);
    let mut heard = hear_with(&mut decoder, packets);
    heard.add(decoder.settle_for(128));
    let [af3, f3, f4] = [0, 2, 11].map(|channel| (100.0 * heard.samples[1][channel]).round());
    assert_eq!((heard.samples.len(), af3, f3, f4, heard.last.battery), (2, 409_808.0, 410_321.0, 422_256.0, Some(66)));
}

/// The capture has only the first of each notification's four blocks, so the other three are made from it.
#[test]
fn real_arrival_times_raise_no_false_alarm_and_the_real_swing_is_left_out() {
    let Some(table) = text("C8a-epocx-ble-fw720-first-block.csv") else { return };
    let key = keys("C8").into_iter().find(|key| key.format == Format::EpocX).unwrap();
    let (mut decoder, mut heard) = (Decoder::new(Key::plaintext(), Some(128)), Heard::default());
    let mut engine = Engine::new(None, Settings::default()).unwrap();
    engine.open(&StreamInfo::new("C8a", &channels::EPOC, 128.0), 0.0).unwrap();
    let mut states = Vec::new();
    for (arrival, block) in table.lines().skip(1).map(|line| line.split_once(',').unwrap()) {
        let now = arrival.parse::<f64>().unwrap() / 1000.0;
        let plain = key.decrypt(&hex::decode(block.repeat(2)).unwrap().try_into().unwrap());
        let frame = |counter: u8| [&[counter], &plain[1..16], &3300_u16.to_le_bytes(), &plain[2..16]].concat();
        while engine.deadline() <= now {
            engine.tick(engine.deadline().max(0.0));
        }
        let batches = decoder.push(&[frame(plain[0]), frame(plain[0] + 1)].concat(), Some(now));
        batches.iter().for_each(|batch| engine.push(&batch.chunk, now));
        heard.add(batches);
        states.extend(engine.decisions().map(|decision| decision.state));
    }
    states.dedup();
    assert_eq!(states, [State::NoSignal, State::WarmingUp, State::Unproven]);
    assert_eq!((heard.lost, heard.gaps.len()), (0, 0));
    assert!((2.0..3.5).contains(&heard.times[0]), "{}", heard.times[0]);
    assert!(heard.times.windows(2).all(|pair| (0.5..1.02).contains(&(128.0 * (pair[1] - pair[0])))));
}
