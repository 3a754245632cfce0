//! What holds for every format, and helpers for each format's own tests.

use super::*;
use crate::signal::Contact;
use crate::testing::{assert_close, seeded};
use proptest::prelude::*;

/// A recording read to its end.
#[derive(Debug, PartialEq)]
pub struct Whole {
    pub labels: Vec<String>,
    pub rate: f64,
    pub values: Vec<f64>,
    pub times: Vec<f64>,
    /// The samples that have a gap before them.
    pub gaps: Vec<usize>,
    /// For each sample.
    pub contact: Vec<Vec<Contact>>,
    pub events: Vec<Event>,
    pub warnings: Vec<String>,
}

impl Whole {
    pub fn of(recording: Recording) -> Self {
        let Recording { stream, sample_count, events, mut samples, warnings, .. } = recording;
        let labels = stream.channels.into_iter().map(|channel| channel.label).collect();
        let (mut values, mut times, mut gaps, mut contact) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        while let Some(chunk) = samples.next_chunk().unwrap() {
            gaps.extend(chunk.gap_before.then_some(times.len()));
            contact.extend(vec![chunk.contact; chunk.times.len()]);
            values.extend(chunk.samples);
            times.extend(chunk.times);
        }
        assert_eq!(times.len() as u64, sample_count);
        Self { labels, rate: stream.rate, values, times, gaps, contact, events, warnings }
    }
}

pub fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Whole> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    open_quietly(file.path(), options).map(Whole::of)
}

pub fn read(bytes: impl AsRef<[u8]>) -> Whole {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, words: &str) {
    let message = read_with(bytes, &ReadOptions::default()).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

pub fn at_rate(rate: f64) -> ReadOptions {
    ReadOptions { rate: Some(rate), ..ReadOptions::default() }
}

pub fn written(extension: &str, recording: Recording) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out").with_extension(extension);
    write(&path, recording).unwrap();
    std::fs::read(path).unwrap()
}

pub fn event(onset: f64, duration: f64, label: &str) -> Event {
    Event { onset, duration, label: label.into() }
}

/// Two channels, with a second missing after the first `counts[0]` samples.
pub fn example(rate: f64, counts: [usize; 2], events: Vec<Event>) -> Recording {
    let chunk = |first: usize, count: usize| {
        let samples = (2 * first..2 * (first + count)).map(|n| 4200.0 + 80.0 * (n as f64).sin()).collect();
        let times = (first..first + count).map(|n| n as f64 / rate).collect();
        Chunk { gap_before: first > 0, contact: vec![Contact::Good, Contact::Fair], ..Chunk::new(samples, times) }
    };
    let chunks = vec![chunk(0, counts[0]), chunk(counts[0] + rate as usize, counts[1])];
    Recording::from_chunks(StreamInfo::new("example", &["F3", "F4"], rate), events, chunks)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_format_reads_back_what_was_written(
        rate in prop::sample::select(vec![100.0, 128.0, 160.0, 250.0, 256.0, 2048.0]),
        counts in [20usize..700, 1usize..700],
        events in prop::collection::vec((-1.0..9.0, 0.0..3.0, "['=+@-]?[a-zé<&,;\"中]([ a-z]{0,9}[a-z])?"), 0..12),
    ) {
        let events: Vec<Event> = events.iter().map(|(onset, duration, label)| event(*onset, *duration, label)).collect();
        let source = || example(rate, counts, events.clone());
        let expected = Whole::of(source());
        for (extension, tolerance) in [("xdf", 0.0), ("csv", 0.0), ("edf", 4e-7), ("bdf", 2e-9)] {
            let found = read(written(extension, source()));
            prop_assert_eq!((&found.labels, found.rate, &found.warnings), (&expected.labels, rate, &vec![]));
            assert_close(&found.values, &expected.values, tolerance);
            assert_close(&found.times, &expected.times, 1e-12);
            prop_assert_eq!(found.events.len(), events.len());
            for (found, expected) in found.events.iter().zip(&expected.events) {
                prop_assert_eq!(&found.label, &expected.label);
                assert_close(&[found.onset, found.duration], &[expected.onset, expected.duration], 1e-8);
            }
            prop_assert!(extension == "csv" || found.gaps == expected.gaps);
            prop_assert!(tolerance > 0.0 || found.contact == expected.contact);
        }
    }
}

#[test]
fn foreign_files_get_a_sentence() {
    assert_refused(b"", "is empty");
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a recording");
    assert_refused(b"PK\x03\x04\x14\0", "compressed");
    assert_refused("Dear Anna,\nsee you on Monday.\n", "no table of samples");
    assert_refused("{\n \"index\": 1,\n \"value\": 2\n}", "no table of samples");
    #[cfg(unix)]
    assert!(
        open(Path::new("/dev/null"), &ReadOptions::default()).is_err_and(|error| error.to_string().contains("device"))
    );
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.csv");
    std::fs::write(&path, "old").unwrap();
    let too_many = vec![event(0.0, 0.0, "x"); 3];
    assert!(write(&path, example(128.0, [1, 1], too_many)).is_err());
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn text_reads_the_same_in_every_unicode_form() {
    let clean = "name = \"Zoë 🧠\"\n".repeat(700);
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ] {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(text::read_to_string(file.path()).unwrap(), clean);
    }
    std::fs::write(&file, b"a = 1\nname = \"Zo\xEB\"").unwrap();
    assert!(text::read_to_string(file.path()).unwrap_err().to_string().starts_with("Line 2 "));
}

/// One channel of four 16-bit samples at 2 Hz, in millivolts, with one event that begins and ends.
fn small_gdf() -> Vec<u8> {
    let mut bytes = vec![0; 512];
    let mut put = |at: usize, field: &[u8]| bytes[at..at + field.len()].copy_from_slice(field);
    put(0, b"GDF 2.20");
    put(256, b"C3");
    for (at, value) in [(184, 2u16), (236, 2), (244, 1), (248, 1), (252, 1), (358, 4274), (472, 2), (476, 3)] {
        put(at, &value.to_le_bytes());
    }
    put(360, [-1f64, 1.0, -1000.0, 1000.0].map(f64::to_le_bytes).as_flattened());
    bytes.extend([5i16, -6, 7, 8].map(i16::to_le_bytes).as_flattened());
    bytes.extend([[1, 2, 0, 0], 2f32.to_le_bytes(), [2, 0, 0, 0], [4, 0, 0, 0], [1, 3, 1, 0x83]].as_flattened());
    bytes
}

#[test]
fn gdf_2_has_coded_units_and_events_with_an_end() {
    let whole = small_gdf();
    let found = read(&whole);
    assert_close(&found.values, &[5.0, -6.0, 7.0, 8.0], 1e-9);
    assert_eq!((found.rate, found.events), (2.0, vec![event(0.5, 1.0, "769")]));
    assert_refused(&whole[..515], "cut short");
    assert!(read(&whole[..whole.len() - 1]).warnings[0].contains("1 of 2 are read"));
}
