use super::SessionWriter;
use crate::recording::ReadOptions;
use crate::recording::tests::*;
use crate::signal::{Chunk, Contact, StreamInfo};
use std::io::{self, Write};

const VERSION_1: &[u8] = include_bytes!("../../../../tests/fixtures/session-v1.xdf");

/// Four samples at 8 Hz from `start`; each value is its column's number plus its time.
fn chunk(start: f64, columns: &[f64]) -> Chunk {
    let times: Vec<f64> = (0..4).map(|n| start + f64::from(n) / 8.0).collect();
    Chunk::new(times.iter().flat_map(|time| columns.iter().map(move |column| column + time)).collect(), times)
}

/// The session in the fixture. `flush` is called wherever a recorder would.
fn record<W: Write>(out: W, flush: impl Fn(&mut SessionWriter<W>)) -> W {
    let mut session = SessionWriter::new(out);
    session.note(99.0, r#"{"config":"[source]\nkind = \"lsl\""}"#);
    session.open_stream(&StreamInfo::new("Anna's <Epoc> & \u{1}", &["Timestamp", "F3", "F4"], 8.0));
    let contact = vec![Contact::Unknown, Contact::Good, Contact::Poor];
    session.samples(&Chunk { contact, battery: Some(80), ..chunk(100.0, &[0.0, 3000.0, 4000.0]) });
    session.cue(100.25, "left", 0.5);
    session.decision(100.5, r#"{"command":"left"}"#);
    flush(&mut session);
    session.cue(101.0, "right", 4.0);
    session.cue(105.0, "never shown", 4.0);
    session.samples(&Chunk { gap_before: true, lost: 4, ..chunk(101.0, &[0.0, 3000.0, 4000.0]) });
    session.marker("stimuli", 101.125, "tone ♪");
    flush(&mut session);
    session.cut_cue(101.5);
    session.open_stream(&StreamInfo::new("reconnected", &["EEG.F4", "f3"], 8.0));
    session.samples(&chunk(110.0, &[4000.0, 3000.0]));
    session.finish().unwrap()
}

fn session() -> Vec<u8> {
    record(Vec::new(), |session| session.flush().unwrap())
}

#[test]
fn a_session_reads_back_whole_and_so_does_one_of_version_1() {
    for bytes in [&session(), VERSION_1] {
        let found = read(bytes);
        let times: Vec<f64> = [0.0, 1.0, 10.0].into_iter().flat_map(|start| chunk(start, &[]).times).collect();
        assert_eq!((&found.labels, found.rate, &found.times), (&vec!["F3".into(), "F4".into()], 8.0, &times));
        assert_eq!(found.values, times.iter().flat_map(|time| [3100.0 + time, 4100.0 + time]).collect::<Vec<_>>());
        assert_eq!((found.gaps, found.warnings), (vec![4, 8], vec![]));
        assert_eq!(found.contact[3..5], [[Contact::Good, Contact::Poor], [Contact::Unknown; 2]]);
        assert_eq!(found.events, [event(0.25, 0.5, "left"), event(1.0, 0.5, "right"), event(1.125, 0.0, "tone ♪")]);
    }
}

#[test]
fn a_file_cut_at_any_byte_keeps_every_whole_sample() {
    let (bytes, mut most) = (session(), 0);
    let whole = read(&bytes);
    for length in 4..bytes.len() {
        match read_with(&bytes[..length], &ReadOptions::default()) {
            Ok(found) => {
                assert!(whole.values.starts_with(&found.values) && whole.gaps.starts_with(&found.gaps), "{length}");
                assert!((most..=most + 1).contains(&found.times.len()), "{length}");
                most = found.times.len();
            }
            Err(error) => assert!(most == 0 && error.to_string().contains("no EEG samples"), "{length}: {error}"),
        }
    }
    assert_eq!(most, 12);
}

#[test]
fn damage_costs_only_the_samples_up_to_the_next_boundary() {
    let mut bytes = session();
    let at = bytes.windows(8).position(|window| window == 100.375f64.to_le_bytes()).unwrap();
    bytes[at - 1] = 0xFF;
    let found = read(bytes);
    assert_eq!((found.times.len(), found.gaps, found.warnings.len()), (11, vec![3, 7], 1));
}

/// Takes a few bytes at a time, and refuses every third call before call `healthy_from`.
struct FullDisk {
    bytes: Vec<u8>,
    calls: u32,
    healthy_from: u32,
}

impl Write for FullDisk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) && self.calls < self.healthy_from {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.bytes.write(&bytes[..bytes.len().min(77)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_disk_that_fills_and_recovers_loses_nothing() {
    let disk =
        record(FullDisk { bytes: Vec::new(), calls: 0, healthy_from: 7 }, |session| assert!(session.flush().is_err()));
    assert_eq!(disk.bytes, session());
}

#[test]
fn a_change_of_rate_or_channels_loses_nothing_silently() {
    let mut session = SessionWriter::new(Vec::new());
    for (start, labels, rate) in
        [(0.0, ["F3", "F4"], 8.0), (5.0, ["F3", "F4"], 8.0), (9.0, ["F3", "F4"], 16.0), (12.0, ["F3", "C4"], 8.0)]
    {
        session.open_stream(&StreamInfo::new("headset", &labels, rate));
        session.samples(&chunk(start, &[1.0, 2.0]));
    }
    let bytes = session.finish().unwrap();
    let found = read(&bytes);
    assert_eq!((found.labels.join(" "), found.gaps), ("F3 F4 C4".into(), vec![4, 8]));
    assert!(found.values[2].is_nan() && found.values[26] == 14.0);
    assert!(found.warnings[0].contains("--rate 16") && found.warnings[1].contains("lacks F4, C4"));
    assert_eq!(read_with(&bytes, &at_rate(16.0)).unwrap().values[..2], [10.0, 11.0]);
}

#[test]
fn a_later_version_is_refused() {
    let mut bytes = session();
    let at = bytes.windows(11).position(|window| window == b"<version>1<").unwrap();
    bytes[at + 9] = b'2';
    assert_refused(bytes, "upgrade intentd");
}
