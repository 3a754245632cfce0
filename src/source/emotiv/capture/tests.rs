use super::*;
use crate::source::emotiv::testing::{DONGLE, DONGLE_KEY, encrypt, frame14, frame16, opening};
use crate::testing::real_data;

fn lines(packets: impl IntoIterator<Item = Vec<u8>>) -> String {
    packets.into_iter().map(|packet| hex::encode(packet) + "\n").collect()
}

fn open(text: &str, serial: Option<&str>) -> Result<Recording> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    open_capture(file.path(), serial)
}

fn times(mut recording: Recording) -> Vec<f64> {
    let times: Vec<f64> =
        std::iter::from_fn(|| recording.samples.next_chunk().unwrap()).flat_map(|chunk| chunk.times).collect();
    assert_eq!(times.len() as u64, recording.sample_count);
    times
}

#[test]
fn times_start_at_zero_and_keep_a_gap() {
    let kept = || (40..300).chain(330..500);
    let text = lines(kept().map(|n| encrypt(frame16(n, 256), DONGLE_KEY)));
    let recording = open(&text, Some(&DONGLE.to_lowercase())).unwrap();
    assert!(recording.warnings[0].starts_with("30 of its samples were lost"));
    assert_eq!(times(recording), kept().map(|n| (n - 40) as f64 / 256.0).collect::<Vec<_>>());
}

#[test]
fn an_editor_or_a_crash_does_not_spoil_a_capture() {
    let text = format!("\u{feff}{}\r\n0a1", lines((0..50).map(frame14)).to_uppercase().replace('\n', " \r\n"));
    assert_eq!(times(open(&text, None).unwrap()).len(), 50);
}

#[test]
fn a_capture_too_short_to_show_its_rate_says_so() {
    let recording = open(&lines((3..9).map(|n| frame16(n, 128))), None).unwrap();
    assert!(recording.warnings[0].contains("too short"));
    assert_eq!(times(recording).len(), 6);
}

#[test]
fn each_bad_capture_has_its_sentence() {
    let encrypted = lines((0..200).map(|n| encrypt(frame16(n, 128), DONGLE_KEY)));
    for (text, serial, phrase) in [
        ("\n".into(), None, "holds no packets"),
        (encrypted.clone(), None, "with --serial"),
        (encrypted.clone(), Some("3B9ACCA6"), "No key made from 3B9ACCA6"),
        (encrypted.clone(), Some("1874"), "is not a serial number"),
        (encrypted + "time,AF3\n", Some(DONGLE), "Line 201 of"),
        ("00".repeat(5000), None, "Line 1 of"),
        (
            lines([opening()].into_iter().chain((1..30).map(|n| frame16(n, 128)))),
            None,
            "before the headset has settled",
        ),
        (lines((0..200).map(frame14).chain((130..200).map(|n| frame16(n, 256)))), None, "rate changes near line 212"),
    ] {
        let error = open(&text, serial).err().unwrap().to_string();
        assert!(error.contains(phrase), "{error}");
    }
}

#[test]
fn every_real_capture_opens() {
    for (name, serial, rate, samples) in [
        ("C1-epoc-usb-encrypted", Some("SN201211154288GM"), 128.0, 136),
        ("C2-epoc-usb-plain-on-head", None, 128.0, 610),
        ("C4a-epocplus-usb-256hz-encrypted", Some(DONGLE), 256.0, 2138),
        ("C4b-epocplus-usb-256hz-encrypted", Some(DONGLE), 256.0, 1901),
        ("C6-epocx-usb-fw720-encrypted", Some("UD20221202006756"), 128.0, 92),
        ("C9-epocx-ble-fw720-84-bytes", Some("E50202E9"), 128.0, 2),
    ] {
        let Some(path) = real_data(&format!("emotiv-packets/{name}.hex")) else { return };
        let recording = open_capture(&path, serial).unwrap();
        assert_eq!((recording.stream.rate, times(recording).len()), (rate, samples), "{name}");
    }
}
