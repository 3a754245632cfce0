use crate::bluez::Bluez;
use crate::eeg::{bus_address, intentd};
use crate::headset::{EPOC_PLUS, EPOC_X, Headset};
use crate::session::{LENIENT, Session, start_bluez, start_bus};
use crate::{assert_decides_as_decode, stream, together};

#[test]
fn the_right_headset_is_found_or_the_obstacle_is_named() {
    together(&[everything_arrives_late, two_in_sight, chosen_by_id, unknown_key, closed_firmware, listed]);
}

fn everything_arrives_late() {
    let (session, bluez) = Session::start(&[], "", LENIENT);
    drop(bluez);
    session.wait_until(|session| session.says("no_signal", "BlueZ, cannot be reached"));
    let mut bluez = Bluez::start(&bus_address(session.folder()));
    bluez.serve_until(|_| session.says("no_signal", "no Bluetooth adapter"));
    bluez.plug_in_adapter();
    bluez.serve_until(|_| session.says("no_signal", "No headset is in sight"));
    bluez.switch_on(&EPOC_PLUS);
    bluez.play(&stream(&EPOC_PLUS, 4));
    assert_decides_as_decode(&session, 0, 128, 4);
}

fn two_in_sight() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS, EPOC_X], "", LENIENT);
    bluez.serve_until(|_| session.says("no_signal", "more than one headset (3B9ACCA6, E50202E9)"));
    assert!(bluez.calls_to(&EPOC_PLUS).is_empty() && bluez.calls_to(&EPOC_X).is_empty());
}

fn chosen_by_id() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS, EPOC_X], "id = \"E50202E9\"", LENIENT);
    bluez.play(&stream(&EPOC_X, 4));
    assert_decides_as_decode(&session, 0, 128, 4);
    assert!(bluez.calls_to(&EPOC_PLUS).is_empty());
}

fn unknown_key() {
    let strange = Headset { key: "000102030405060708090a0b0c0d0e0f", ..EPOC_PLUS };
    let (session, mut bluez) = Session::start(&[strange], "", LENIENT);
    bluez.play(&stream(&strange, 2));
    bluez.serve_until(|_| session.says("no_signal", "No known key"));
    assert!(session.decisions().iter().all(|decision| decision["state"] == "no_signal"));
}

fn closed_firmware() {
    let updated = Headset { firmware: [0x07, 0x3f], ..EPOC_X };
    let (mut session, mut bluez) = Session::start(&[updated], "", LENIENT);
    bluez.serve_until(|_| session.daemon.0.try_wait().unwrap().is_some());
    assert!(!session.daemon.0.wait().unwrap().success());
    session.wait_until(|session| session.log.lock().unwrap().contains("firmware 0x73f"));
    assert_eq!(bluez.calls_to(&updated), ["Connect", "Disconnect"]);
}

fn listed() {
    let folder = tempfile::tempdir().unwrap();
    let _bus = start_bus(folder.path());
    let mut bluez = start_bluez(folder.path(), &[EPOC_PLUS, Headset { name: "Kettle (E50202E9)", ..EPOC_X }]);
    let listing = std::thread::scope(|scope| {
        let devices = scope.spawn(|| intentd(folder.path(), &["devices"]));
        bluez.serve_until(|_| devices.is_finished());
        devices.join().unwrap()
    });
    assert!(listing.contains("3B9ACCA6") && !listing.contains("E50202E9"), "{listing}");
    assert!(bluez.calls_to(&EPOC_PLUS).is_empty());
}
