use crate::headset::{EPOC_PLUS, EPOC_X, Headset, Packet};
use crate::session::{LENIENT, Session, start_bluez, start_bus};
use crate::{assert_decides_as_decode, stream, together};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustix::process::Signal;
use std::time::{Duration, SystemTime};

#[test]
fn faults_mean_rest_and_are_survived() {
    together(&[
        link_dropped,
        || bluez_killed(false),
        || bluez_killed(true),
        halves_repeated_and_reordered_among_garbage,
        halves_lost,
        stream_turns_to_noise,
        contact_lost,
        process_suspended,
    ]);
}

/// Another headset comes into sight meanwhile, and must be left alone.
fn link_dropped() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS], "", LENIENT);
    let packets = stream(&EPOC_PLUS, 4);
    // It ends between the halves of a frame.
    bluez.play(&packets[..packets.len() - 63]);
    bluez.switch_off(&EPOC_PLUS);
    bluez.switch_on(&EPOC_X);
    bluez.serve_until(|_| session.says("no_signal", "3B9ACCA6 is not in sight"));
    assert!(session.log.lock().unwrap().contains("has disconnected"));
    let before = session.windows().len();
    assert!(before > 0);
    bluez.switch_on(&EPOC_PLUS);
    bluez.play(&packets);
    assert_decides_as_decode(&session, before, 128, 4);
    assert!(bluez.calls_to(&EPOC_X).is_empty());
}

fn bluez_killed(and_the_bus: bool) {
    let (mut session, mut bluez) = Session::start(&[EPOC_X], "id = \"e50202e9\"", LENIENT);
    bluez.play(&stream(&EPOC_X, 4));
    assert_decides_as_decode(&session, 0, 128, 4);
    drop(bluez);
    session.bus.take_if(|_| and_the_bus);
    session.wait_until(|session| session.says("no_signal", "BlueZ, cannot be reached"));
    let before = session.windows().len();
    if and_the_bus {
        session.bus = Some(start_bus(session.folder()));
    }
    let mut bluez = start_bluez(session.folder(), &[EPOC_X]);
    bluez.play(&stream(&EPOC_X, 4));
    assert_decides_as_decode(&session, before, 128, 4);
}

fn halves_repeated_and_reordered_among_garbage() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS], "id = \"3B9ACCA6\"", LENIENT);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut packets: Vec<Packet> = Vec::new();
    for pair in stream(&EPOC_PLUS, 6).chunks(2) {
        let order: &[usize] = [&[0, 1][..], &[1, 0], &[0, 0, 1, 1], &[0, 1, 0, 1]][random.random_range(0..4)];
        packets.extend(order.iter().map(|&half| pair[half].clone()));
        let length = [0, 1, 19, 20, 32, 64, 84, 200][random.random_range(0..8)];
        packets.push((pair[0].0, (0..length).map(|_| random.random()).collect()));
    }
    bluez.play(&packets);
    assert_decides_as_decode(&session, 0, 128, 6);
}

/// Three single halves, which are bridged, and then a quarter of a second, which is a gap.
fn halves_lost() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS], "id = \"3B9ACCA6\"", LENIENT);
    let is_kept = |(number, _): &(usize, Packet)| !matches!(number, 100 | 301 | 600 | 1024..1088);
    let packets: Vec<Packet> =
        stream(&EPOC_PLUS, 7).into_iter().enumerate().filter(is_kept).map(|kept| kept.1).collect();
    bluez.play(&packets);
    session.wait_until(|session| session.windows().len() == 7);
    let ends: Vec<f64> =
        session.windows().iter().map(|window| (4.0 * window["t"].as_f64().unwrap()).round() / 4.0).collect();
    assert_eq!(ends, [2.0, 2.5, 3.0, 3.5, 4.0, 6.25, 6.75]);
    assert!(session.decisions().iter().any(|decision| decision["reason"].to_string().contains("gap")));
    assert_eq!(session.status()["lost_samples"], 3 + 32);
}

fn stream_turns_to_noise() {
    let (session, mut bluez) = Session::start(&[EPOC_PLUS], "id = \"3B9ACCA6\"", LENIENT);
    let mut packets = stream(&EPOC_PLUS, 6);
    let mut random = ChaCha8Rng::seed_from_u64(2);
    // Only second halves, so the counter stays sound.
    packets[4 * 256..].chunks_mut(2).for_each(|pair| random.fill(&mut pair[1].1[2..]));
    bluez.play(&packets);
    bluez.serve_until(|_| session.says("no_signal", "turned to noise"));
    assert_decides_as_decode(&session, 0, 128, 4);
}

fn contact_lost() {
    let off_head = Headset { contact: 40, ..EPOC_X };
    let (session, mut bluez) = Session::start(&[off_head], "id = \"E50202E9\"", LENIENT);
    bluez.play(&stream(&off_head, 3));
    let decisions = session.decisions();
    assert!(
        decisions.iter().any(|decision| decision["state"] == "poor_signal"
            && decision["reason"].to_string().contains("No contact on AF3"))
    );
    assert!(decisions.iter().all(|decision| decision["state"] != "active"));
}

/// The bus queues what is sent meanwhile. None of it may lead to a command.
fn process_suspended() {
    let (session, mut bluez) = Session::start(&[EPOC_X], "id = \"E50202E9\"", "");
    let packets = stream(&EPOC_X, 12);
    let resumed = std::thread::scope(|scope| {
        let suspender = scope.spawn(|| {
            session.wait_until(|session| !session.windows().is_empty());
            // Between two decisions, so that none is on its way out.
            std::thread::sleep(Duration::from_millis(200));
            session.signal(Signal::STOP);
            std::thread::sleep(Duration::from_secs(4));
            let resumed = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64();
            session.signal(Signal::CONT);
            resumed
        });
        bluez.play(&packets);
        suspender.join().unwrap()
    });
    let delays = session.windows().into_iter().map(|window| window["time"].as_f64().unwrap() - resumed);
    // Up to half a second of the backlog is fresh enough to begin the next window of two.
    let first = delays.filter(|&delay| delay > 0.0).reduce(f64::min).expect("no window after resuming");
    assert!(first > 1.4, "a window came {first} s after resuming");
}
