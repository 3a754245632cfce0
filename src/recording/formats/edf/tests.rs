use crate::recording::tests::*;
use crate::recording::{ReadOptions, Recording};
use crate::signal::{Chunk, Contact, StreamInfo};

fn plain(labels: &[&str], rate: f64, values: Vec<f64>) -> Vec<u8> {
    let times = (0..values.len() / labels.len()).map(|n| n as f64 / rate).collect();
    let stream = StreamInfo::new("plain", labels, rate);
    written("edf", Recording::from_chunks(stream, Vec::new(), vec![Chunk::new(values, times)]))
}

/// Three records of one second, with two samples of one channel in each.
fn small() -> Vec<u8> {
    plain(&["C3"], 2.0, vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])
}

fn patched(mut bytes: Vec<u8>, at: usize, text: &str) -> Vec<u8> {
    bytes[at..at + text.len()].copy_from_slice(text.as_bytes());
    bytes
}

fn replaced(bytes: Vec<u8>, old: &str, new: &str) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    patched(bytes, at, new)
}

#[test]
fn only_a_discontinuous_file_has_gaps_between_records() {
    let late = replaced(small(), "+2\x14", "+7\x14");
    assert_eq!(read(&late).times, [0.0, 0.5, 1.0, 1.5, 2.0, 2.5]);
    let found = read(replaced(late, "EDF+C", "EDF+D"));
    assert_eq!((found.times, found.gaps), (vec![0.0, 0.5, 1.0, 1.5, 7.0, 7.5], vec![4]));
    assert_refused(replaced(replaced(small(), "+2\x14", "+0\x14"), "EDF+C", "EDF+D"), "starts before");
}

#[test]
fn a_file_cut_anywhere_gives_its_whole_records() {
    let whole = small();
    let (header, record) = (768, (whole.len() - 768) / 3);
    (8..header + record).for_each(|length| assert_refused(&whole[..length], "cut short"));
    for length in header + record..whole.len() {
        let found = read(&whole[..length]);
        assert!(found.values.len() == 2 * ((length - header) / record) && found.warnings[0].contains("cut short"));
    }
    let unclosed = read(&patched(whole.clone(), 236, "-1")[..whole.len() - 1]);
    assert_eq!((unclosed.values, unclosed.warnings.len()), (vec![1.0, 2.0, 3.0, 4.0], 1));
}

#[test]
fn absurd_headers_are_refused() {
    assert_refused(patched(small(), 252, "9999"), "the limit is 4096");
    assert_refused(patched(small(), 256 + 2 * 216, "99999999"), "bytes in each data record");
    assert_refused(patched(small(), 244, "1e-9"), "samples a second");
    assert_refused(patched(small(), 256 + 2 * 112, "1"), "no scale");
    assert_refused(patched(small(), 256 + 2 * 128, "1520000"), "TestBench");
}

#[test]
fn a_date_for_a_version_is_forgiven_and_millivolts_are_converted() {
    let bytes = replaced(patched(small(), 0, "20160817"), "uV", "mV");
    assert_eq!(read(&bytes).values[..2], [1000.0, 2000.0]);
    let corrected = ReadOptions { units: Some("uV".into()), ..ReadOptions::default() };
    assert_eq!(read_with(&bytes, &corrected).unwrap().values[..2], [1.0, 2.0]);
    assert!(read_with(&bytes, &at_rate(128.0)).unwrap_err().to_string().contains("2 Hz, not 128 Hz"));
}

#[test]
fn emotivs_housekeeping_becomes_contact_gaps_and_events() {
    let labels = ["COUNTER", "INTERPOLATED", "AF3", "MarkerIndex", "MarkerValueInt", "CQ_AF3"];
    let rows = [[127, 0, 41, 0, 0, 4], [0, 0, 42, 1, 22, 4], [1, 0, 43, 0, 0, 0], [90, 0, 44, -1, 22, 0]];
    let found = read(plain(&labels, 128.0, rows.as_flattened().iter().map(|&value| f64::from(value)).collect()));
    assert_eq!((found.labels, found.values, found.gaps), (vec!["AF3".into()], vec![41.0, 42.0, 43.0, 44.0], vec![3]));
    assert_eq!(found.contact.concat(), [Contact::Good, Contact::Good, Contact::None, Contact::None]);
    assert_eq!(found.events, [event(1.0 / 128.0, 2.0 / 128.0, "22")]);
}

#[test]
fn an_event_stays_with_its_sample_when_the_clock_drifts() {
    let chunk = Chunk::new(vec![0.0; 2000], (0..2000).map(|n| f64::from(n) / 127.0).collect());
    let events = vec![event(1280.0 / 127.0, 128.0 / 127.0, "a\x14b\nc")];
    let recording = Recording::from_chunks(StreamInfo::new("slow", &["C3"], 128.0), events, vec![chunk]);
    assert_eq!(read(written("edf", recording)).events, [event(10.0, 1.0, "a b c")]);
}

#[test]
fn missing_values_are_held_and_marked() {
    let found = read(plain(&["C3"], 2.0, vec![1.0, f64::NAN, f64::INFINITY, 4.0]));
    assert_eq!((found.values, found.events), (vec![1.0, 1.0, 1.0, 4.0], vec![event(0.5, 1.0, "BAD_NAN")]));
}
