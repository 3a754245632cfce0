//! A face switch, alone and beside an imagery model.

use super::*;
use intentd::State;
use std::ops::Range;

fn presses(decisions: &[Decision]) -> Vec<f64> {
    let new = decisions.windows(2).filter(|pair| pair[0].switch == Some(false) && pair[1].switch == Some(true));
    new.map(|pair| pair[1].t).collect()
}

/// The presses during each `switch` of a simulated calibration. Any other must come during an activity, or just after.
fn presses_on_cue(file: &str, decisions: &[Decision]) -> Vec<usize> {
    let rows: Vec<_> = csv::Reader::from_path(scratch(file)).unwrap().into_records().map(Result::unwrap).collect();
    let spans = |prefix: &str| -> Vec<Range<f64>> {
        let span = |row: &csv::StringRecord| {
            let [onset, duration] = [3, 2].map(|back| row[row.len() - back].parse::<f64>().unwrap());
            onset..onset + duration + 0.5
        };
        rows.iter().filter(|row| row[row.len() - 1].starts_with(prefix)).map(span).collect()
    };
    let (presses, gestures, activities) = (presses(decisions), spans("switch"), spans("activity_"));
    assert!(presses.iter().all(|time| gestures.iter().chain(&activities).any(|span| span.contains(time))));
    gestures.iter().map(|span| presses.iter().filter(|time| span.contains(time)).count()).collect()
}

/// `seconds` of imagining left, with a gesture during each of `spans`.
fn gesturing(seconds: usize, spans: &[(f64, f64)]) -> Vec<Frame> {
    let mut face = Face::default();
    let frame = |at: usize| {
        let held = spans.iter().any(|&(start, end)| (start..end).contains(&(at as f64 / RATE)));
        face.add_to(STEERING[at % STEERING.len()], held)
    };
    (0..seconds * RATE as usize).map(frame).collect()
}

fn from(decisions: &[Decision], start: f64, end: f64) -> impl Iterator<Item = &Decision> {
    decisions.iter().filter(move |decision| (start..end).contains(&decision.t))
}

#[test]
fn only_a_switch_model_gives_the_field_and_it_never_steers() {
    assert!(Rig::new().feed(&STEERING).iter().all(|decision| !decision.to_json().contains("switch")));
    let decisions = Rig::face_alone().feed(&gesturing(12, &[(5.0, 6.0), (7.5, 8.0)]));
    assert!(decisions.iter().all(|decision| decision.switch.is_some() && decision.command == Command::Rest));
    assert!(matches!(presses(&decisions)[..], [5.0..5.5, 7.5..8.0]), "{:?}", presses(&decisions));
    assert!(from(&decisions, 2.0, 12.0).all(|decision| decision.state == State::Active));
}

#[test]
fn an_imagery_switch_presses_alone_or_second_and_leaves_the_command_at_rest() {
    simulate("one-task.csv", &["--tasks", "left", "--trials", "15"]);
    intentd(&["train", "one-task.csv", "--control", "switch", "--out", "one-task.model"]);
    let switch = || Model::load(scratch("one-task.model")).ok();
    for (first, second) in [(switch(), None), (None, switch()), (Model::load("builtin:demo").ok(), switch())] {
        let last = Rig::pair(first, second, Settings::default()).feed(&STEERING.repeat(2)).pop().unwrap();
        assert_eq!((last.switch, last.command), (Some(true), Command::Rest));
    }
}

#[test]
fn a_gesture_held_for_minutes_is_one_press_and_never_a_turn() {
    let decisions = Rig::both().feed(&gesturing(140, &[(10.0, 130.0)]));
    assert_eq!(presses(&decisions).len(), 1);
    assert!(from(&decisions, 10.5, 133.0).all(|decision| decision.command == Command::Rest));
    assert!(from(&decisions, 2.0, 140.0).all(|decision| decision.state == State::Active));
    assert_eq!(decisions.last().unwrap().command, Command::Left);
}

#[test]
fn a_gesture_held_through_a_pause_a_fault_or_a_gap_neither_presses_again_nor_turns() {
    let breaks: [fn(&mut Rig); 3] = [
        |rig| {
            rig.engine.pause("Paused.", rig.now);
            rig.engine.resume(rig.now);
        },
        |rig| drop(rig.feed(&[[4200.0; 14]; 64])),
        |rig| drop(rig.wait(1.0)),
    ];
    let frames = gesturing(40, &[(8.0, 25.0), (36.0, 37.0)]);
    for (interrupt, rig) in breaks.into_iter().flat_map(|at| [(at, Rig::face_alone()), (at, Rig::both())]) {
        let (mut rig, (before, after)) = (rig, frames.split_at(12 * RATE as usize));
        assert_eq!(rig.feed(before).pop().unwrap().switch, Some(true));
        interrupt(&mut rig);
        let (held, relaxed) = after.split_at(15 * RATE as usize);
        assert!(!rig.feed(held).iter().any(Decision::acts));
        assert_eq!(presses(&rig.feed(relaxed)).len(), 1);
    }
}

#[test]
fn beside_imagery_decisions_are_quick_at_any_hop_and_rate_and_a_turn_is_held_between_its_windows() {
    simulate("fast-face.csv", &["--tasks", "switch", "--rate", "256", "--trials", "10"]);
    intentd(&["train", "fast-face.csv", "--pipeline", "face", "--out", "fast-face.model"]);
    let frames = gesturing(24, &[(12.0, 13.0)]);
    for (hop, face) in [(64, FACE.into()), (8, scratch("fast-face.model")), (64, scratch("fast-face.model"))] {
        let mut settings = Settings::default();
        settings.hop = hop;
        let decisions = Rig::pair(Model::load("builtin:demo").ok(), Model::load(face).ok(), settings).feed(&frames);
        assert!(decisions.windows(2).all(|pair| pair[1].t - pair[0].t < 0.07 && pair[1].valid_ms == 313));
        assert!(from(&decisions, 2.1, 24.0).all(|decision| decision.state == State::Active));
        assert!(from(&decisions, 6.0, 12.0).chain(from(&decisions, 20.0, 24.0)).all(|d| d.command == Command::Left));
        assert!(from(&decisions, 12.4, 16.0).all(|d| d.command == Command::Rest && d.gesture == Some(true)));
        assert_eq!(presses(&decisions).len(), 1);
    }
}

#[test]
fn a_turn_that_would_start_with_a_gesture_never_goes_out() {
    let first_turn = |decisions: Vec<Decision>| decisions.iter().find(|d| d.command != Command::Rest).map(|d| d.t);
    let due = first_turn(Rig::new().feed(&SIGNAL)).unwrap();
    let frames = &SIGNAL[..((due + 2.0) * RATE) as usize];
    assert_eq!(first_turn(Rig::both().feed(frames)), Some(due + 0.375));
    for lead in [0.0, 0.05, 0.1, 0.2, 0.4] {
        let mut face = Face::default();
        let spoil = |(at, frame): (usize, &Frame)| face.add_to(*frame, at as f64 / RATE >= due - lead);
        assert_eq!(first_turn(Rig::both().feed(&frames.iter().enumerate().map(spoil).collect::<Vec<_>>())), None);
    }
}

#[test]
fn a_swing_that_no_gesture_explains_is_poor_signal_and_a_gesture_excuses_no_stranger() {
    let mut frames = gesturing(12, &[]);
    frames[8 * RATE as usize..].iter_mut().for_each(|frame| frame[3] += 1500.0);
    let decisions = Rig::both().feed(&frames);
    assert!(from(&decisions, 8.01, 10.0).all(|decision| !decision.acts()));
    assert!(from(&decisions, 8.5, 10.0).all(|d| d.reason.as_ref().is_some_and(|reason| reason.contains("FC5"))));

    let mut stranger = simulate("stranger.csv", &["--person", "3", "--tasks", "switch", "--trials", "6"]);
    stranger.iter_mut().for_each(|frame| frame.iter_mut().step_by(2).for_each(|value| *value *= 0.25));
    assert_eq!(presses_on_cue("stranger.csv", &Rig::face_alone().feed(&stranger)), [1; 6]);
    assert!(Rig::both().feed(&stranger).iter().all(|decision| decision.state != State::Active));
}

#[test]
fn one_calibration_with_every_class_trains_both_models() {
    for gesture in ["eyebrows", "smile", "bite"] {
        let options = ["--tasks", "left,right,switch", "--cued-rest", "--gesture", gesture, "--person", "2", "--force"];
        simulate("all.csv", &[&options[..], &["--trials", "10"]].concat());
        intentd(&["train", "all.csv", "--pipeline", "face", "--out", "all-face.model"]);
        intentd(&["train", "all.csv", "--out", "all.model"]);
        let frames = simulate("more.csv", &[&options[..], &["--trials", "5", "--seed", "9"]].concat());
        let [imagery, face] = ["all.model", "all-face.model"].map(|name| Model::load(scratch(name)).ok());
        let decisions = Rig::pair(imagery, face, Settings::default()).feed(&frames);
        // The first gesture comes while the imagery model is still warming up.
        assert_eq!(presses_on_cue("more.csv", &decisions)[1..], [1; 4], "{gesture}");
        assert!([Command::Left, Command::Right].iter().all(|turn| decisions.iter().any(|d| d.command == *turn)));
    }
}

#[test]
fn a_stored_model_with_a_pattern_decides_as_it_did() {
    // Each electrode has a tone of its own, which grows by its gain after four seconds.
    let last_p = |gains: [f64; 4]| {
        let model = Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/face-pipeline-v2.model")).unwrap();
        let stream = StreamInfo::new("tones", model.channels(), RATE);
        let mut engine = Engine::new(Some(model), Settings::default()).unwrap();
        engine.open(&stream, 0.0).unwrap();
        for n in (0..640).map(f64::from) {
            let gain = |at: usize| if n < 512.0 { 1.0 } else { gains[at] };
            let tones = [0, 1, 2, 3].map(|at| 4200.0 + 8.0 * gain(at) * (n * (1.3 + 0.2 * at as f64)).sin());
            engine.push(&Chunk::new(tones.into(), vec![n / RATE]), n / RATE);
        }
        engine.decisions().last().unwrap().p.unwrap().get("switch").unwrap()
    };
    let found = [[1.0; 4], [8.0, 8.0, 1.0, 1.0], [8.0, 8.0, 20.0, 20.0]].map(last_p);
    assert!(
        found
            .iter()
            .zip([0.006_692_801_27, 0.979_043_640, 0.222_700_139])
            .all(|(p, stored)| (p / stored - 1.0).abs() < 1e-6),
        "{found:?}"
    );
}
