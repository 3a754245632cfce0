//! The program itself, through btleplug and a private D-Bus, against a stand-in for BlueZ.
//!
//! Signal is served in real time and the scenarios mostly wait, so each test runs several at once.
#![cfg(target_os = "linux")]

mod bluez;
mod eeg;
mod faults;
mod finding;
mod headset;
mod session;

use eeg::{EEG, intentd};
use headset::{EPOC_PLUS, EPOC_X, Headset, Packet};
use rustix::process::Signal;
use serde_json::Value;
use session::{LENIENT, Session};

fn together(scenarios: &[fn()]) {
    std::thread::scope(|scope| scenarios.iter().for_each(|scenario| drop(scope.spawn(scenario))));
}

fn stream(headset: &Headset, seconds: usize) -> Vec<Packet> {
    headset.packets(&EEG.samples(headset.rate, seconds))
}

/// Checks the session's windows from number `first` on against `decode` on the first `seconds` of the recording.
#[track_caller]
fn assert_decides_as_decode(session: &Session, first: usize, rate: u16, seconds: usize) {
    let offline = EEG.decode(&EEG.samples(rate, seconds), rate);
    assert!(offline.len() >= 2 && offline.iter().any(|decision| decision["state"] == "active"), "{offline:#?}");
    session.wait_until(|session| session.windows().len() >= first + offline.len());
    let live = &session.windows()[first..];
    assert_eq!(live.len(), offline.len());
    let number = |value: &Value| value.as_f64().unwrap();
    // After an interruption, `t` carries on from before.
    let earlier = if first == 0 { 0.0 } else { number(&live[0]["t"]) - number(&offline[0]["t"]) };
    for (live, offline) in live.iter().zip(&offline) {
        let same_p = ["left", "right", "rest"]
            .iter()
            .all(|class| (number(&live["p"][class]) - number(&offline["p"][class])).abs() < 1e-6);
        let same_t = (number(&live["t"]) - earlier - number(&offline["t"])).abs() < 1e-6;
        assert!(
            same_p && same_t && live["state"] == offline["state"] && live["command"] == offline["command"],
            "{live} is not {offline}"
        );
    }
}

#[test]
fn live_decisions_equal_those_of_decode() {
    together(&[
        || whole_session(EPOC_PLUS),
        || whole_session(Headset { rate: 256, ..EPOC_PLUS }),
        || whole_session(EPOC_X),
        || whole_session(Headset { rate: 256, ..EPOC_X }),
    ]);
}

fn whole_session(headset: Headset) {
    const SECONDS: usize = 12;
    let (mut session, mut bluez) = Session::start(&[headset], "save_packets = \"saved.hex\"", LENIENT);
    let packets = stream(&headset, SECONDS);
    bluez.play(&packets);
    let status = session.status();
    assert_decides_as_decode(&session, 0, headset.rate, SECONDS);
    assert!(status["lost_samples"] == 0 && status["signal"]["battery"] == 83, "{status}");
    assert_eq!(status["signal"]["electrodes"][13]["contact"], "good");

    session.signal(Signal::TERM);
    bluez.serve_until(|_| session.daemon.0.try_wait().unwrap().is_some());
    assert!(session.daemon.0.wait().unwrap().success());
    assert!(bluez.calls_to(&headset).contains(&"Disconnect".into()));

    let saved = std::fs::read_to_string(session.folder().join("saved.hex")).unwrap();
    assert!(saved.lines().eq(packets.iter().map(|(_, packet)| hex::encode(packet))));
    intentd(session.folder(), &["convert", "saved.hex", "saved.edf", "--serial", &hex::encode(&headset.serial[..4])]);
    let facts: Value = serde_json::from_str(&intentd(session.folder(), &["inspect", "saved.edf", "--json"])).unwrap();
    assert_eq!(facts["rate"].as_f64(), Some(headset.rate.into()));
    assert_eq!(facts["samples"], SECONDS * usize::from(headset.rate));
}
