use super::*;
use crate::signal::{Chunk, StreamInfo};
use crate::source::emotiv::testing::{DONGLE, DONGLE_KEY, encrypt, frame16};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;

#[derive(Clone)]
enum Step {
    /// The serial numbers that a search finds.
    Plugged(&'static [&'static str]),
    /// With this error number.
    Denied(i32),
    Report(Vec<u8>),
    Unplugged,
}

/// Plays its steps in order; the session ends with the last.
struct Script {
    steps: RefCell<VecDeque<Step>>,
    feature: Vec<u8>,
}

impl Bus for Script {
    type Port = ();

    fn dongles(&self) -> HidResult<Vec<Dongle>> {
        let Some(Step::Plugged(serials)) = self.steps.borrow_mut().pop_front() else { panic!("a search out of turn") };
        let path = c"/dev/hidraw3";
        let dongle = |&serial: &&str| Dongle { serial: serial.into(), product: serial.into(), path: path.into() };
        Ok(serials.iter().map(dongle).collect())
    }

    fn open(&self, _: &Dongle) -> HidResult<()> {
        match self.steps.borrow_mut().pop_front_if(|step| matches!(step, Step::Denied(_))) {
            Some(Step::Denied(code)) => {
                Err(HidError::HidApiError { message: std::io::Error::from_raw_os_error(code).to_string() })
            }
            _ => Ok(()),
        }
    }

    fn read(&self, (): &(), report: &mut [u8]) -> HidResult<usize> {
        match self.steps.borrow_mut().pop_front() {
            Some(Step::Report(bytes)) => Ok(std::io::Read::read(&mut &bytes[..], report)?),
            Some(Step::Unplugged) => Err(HidError::HidApiErrorEmpty),
            _ => panic!("a read out of turn"),
        }
    }

    fn read_feature(&self, (): &(), report: &mut [u8]) -> HidResult<usize> {
        Ok(std::io::Read::read(&mut &self.feature[..], report)?)
    }
}

struct Log<'a> {
    script: &'a Script,
    lines: Vec<String>,
    samples: usize,
    waits: Vec<u128>,
}

impl Sink for Log<'_> {
    fn opened(&mut self, stream: StreamInfo) {
        self.lines.push(format!("opened at {}", stream.rate));
    }

    fn samples(&mut self, chunk: Chunk) {
        self.samples += chunk.times.len();
    }

    fn lost(&mut self, reason: String) {
        self.lines.push(reason);
    }

    fn wait(&mut self, duration: Duration) -> bool {
        self.waits.extend((!duration.is_zero()).then_some(duration.as_millis()));
        !self.script.steps.borrow().is_empty()
    }
}

fn reports(count: usize, rate: usize) -> Vec<Step> {
    (0..count).map(|n| Step::Report(encrypt(frame16(n, rate), DONGLE_KEY))).collect()
}

/// Checks that each thing reported contains its phrase, and returns the number of samples and the waits.
#[track_caller]
fn play(config: &HeadsetConfig, steps: &[Vec<Step>], feature: &str, phrases: &[&str]) -> (usize, Vec<u128>) {
    let script = Script { steps: RefCell::new(steps.concat().into()), feature: hex::decode(feature).unwrap() };
    let mut log = Log { script: &script, lines: Vec::new(), samples: 0, waits: Vec::new() };
    let ended = run(config, &script, &mut log).err().map(|error| format!("ended: {error}"));
    log.lines.extend(ended);
    let agree = log.lines.iter().zip(phrases).all(|(line, phrase)| line.contains(phrase));
    assert!(agree && log.lines.len() == phrases.len(), "{:#?}", log.lines);
    (log.samples, log.waits)
}

#[test]
fn each_obstacle_has_its_sentence_and_is_retried_ever_more_slowly() {
    let steps = [
        vec![Step::Plugged(&[]); 3],
        vec![Step::Plugged(&["EPOC+"]), Step::Plugged(&[DONGLE, "UD2"]), Step::Plugged(&[DONGLE]), Step::Denied(13)],
        vec![Step::Plugged(&[DONGLE]), Step::Denied(1)],
        vec![Step::Plugged(&[DONGLE, "EPOC+"])],
        vec![Step::Report(Vec::new()); 20],
        reports(200, 128),
        vec![Step::Unplugged],
    ];
    let phrases = [
        "No Emotiv dongle",
        "cable",
        "More than one",
        "udev rule",
        "restart the service",
        "hears no headset",
        "at 128",
        "unplugged",
    ];
    let waits = vec![250, 500, 1000, 2000, 4000, 4000, 4000, 250];
    assert_eq!(play(&HeadsetConfig::default(), &steps, "", &phrases), (200, waits));
}

#[test]
fn only_the_same_dongle_is_taken_again_and_its_headset_may_change_rate() {
    let steps = [
        vec![Step::Plugged(&[DONGLE])],
        reports(200, 128),
        vec![Step::Unplugged, Step::Plugged(&["UD2"]), Step::Plugged(&["UD2", DONGLE])],
        reports(200, 128),
        vec![Step::Report(Vec::new()); 8],
        reports(200, 256),
    ];
    let phrases = ["at 128", "unplugged", "not plugged in (found UD2)", "at 128", "hears no headset", "at 256"];
    assert_eq!(play(&HeadsetConfig::default(), &steps, "", &phrases).0, 600);
}

#[test]
fn an_unknown_key_is_retried_but_closed_firmware_ends_the_session() {
    let config = HeadsetConfig { id: Some("ud2222".into()), save_packets: None };
    let steps = [vec![Step::Plugged(&[DONGLE, "UD2222"])], reports(256, 128)];
    for (feature, phrase) in [
        ("", "No known key"),
        ("202006ff0720e50202e92b018000102010", "No known key"),
        ("203006ff0740e50201ce2b010001100010", "ended: Emotiv dongle UD2222 reports Epoc X firmware 0x740"),
        ("00203006ff0740e50201ce2b010001100010", "LSL outlet and use"),
    ] {
        assert_eq!(play(&config, &steps, feature, &[phrase]).0, 0);
    }
}

#[test]
fn saved_packets_decode_and_overwrite_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let config = HeadsetConfig { id: None, save_packets: Some(folder.path().join("bug.hex")) };
    for count in [200, 300] {
        play(&config, &[vec![Step::Plugged(&[DONGLE])], reports(count, 128)], "", &["at 128"]);
    }
    let saved = |name| crate::source::emotiv::open_capture(&folder.path().join(name), Some(DONGLE)).unwrap();
    assert_eq!((saved("bug.hex").sample_count, saved("bug-2.hex").sample_count), (200, 300));
    for (path, phrase) in [("no/bug.hex", "no such file or folder"), ("", "it is a folder")] {
        play(&HeadsetConfig { id: None, save_packets: Some(folder.path().join(path)) }, &[], "", &[phrase]);
    }
}

#[test]
fn the_udev_rule_covers_every_dongle() {
    let rule = include_str!("../../../../packaging/udev/70-intentd.rules");
    for (vendor, product) in DONGLES {
        assert!(rule.contains(&format!(r#"ATTRS{{idVendor}}=="{vendor:04x}", ATTRS{{idProduct}}=="{product:04x}""#)));
    }
}
