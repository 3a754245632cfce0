//! Each state, by example.

use super::*;
use intentd::State;

fn spoiled(frames: &[Frame], channel: usize, spoil: impl Fn(f64) -> f64) -> Vec<Frame> {
    frames
        .iter()
        .map(|frame| std::array::from_fn(|at| if at == channel { spoil(frame[at]) } else { frame[at] }))
        .collect()
}

#[test]
fn silence_is_announced_at_300_ms_and_then_every_hop() {
    let decisions = Rig::steering().wait(1.5);
    let times: Vec<i64> = decisions.iter().map(|(after, _)| (after * 1000.0).round() as i64).collect();
    assert_eq!(times, [300, 800, 1300]);
    for (_, decision) in decisions {
        assert_eq!((decision.state, decision.command, decision.p), (State::NoSignal, Command::Rest, None));
        assert!(decision.reason.unwrap().contains("300 ms"));
    }
}

#[test]
fn a_pause_a_gap_a_jump_or_a_reconnect_starts_afresh() {
    let afresh = Rig::new().feed(&STEERING).pop().unwrap();
    let breaks: [fn(&mut Rig); 4] = [
        |rig| {
            rig.engine.pause("Paused.", rig.now);
            rig.engine.resume(rig.now);
        },
        |rig| drop(rig.wait(1.0)),
        |rig| rig.now -= 100.0,
        |rig| rig.engine.open(&StreamInfo::new("again", &CHANNELS, RATE), rig.now).unwrap(),
    ];
    for interrupt in breaks {
        let mut rig = Rig::steering();
        interrupt(&mut rig);
        let mut decisions = rig.feed(&STEERING);
        assert!(decisions[..4].iter().all(|decision| decision.p.is_none() && decision.command == Command::Rest));
        let last = decisions.pop().unwrap();
        assert_eq!((last.p, last.evidence), (afresh.p.clone(), afresh.evidence.clone()));
    }
}

#[test]
fn a_backlog_is_dropped() {
    let decisions = Rig::steering().push(&STEERING.repeat(3), 0.6);
    assert!(!decisions.is_empty() && decisions.iter().all(|decision| decision.state == State::NoSignal));
    assert!(decisions.last().unwrap().reason.as_ref().unwrap().contains("too late"));
}

#[test]
fn bad_signal_names_its_channel_and_leaves_no_trace() {
    let healthy = Rig::steering().feed(&STEERING.repeat(4)).pop().unwrap();
    type Spoil = fn(f64) -> f64;
    let cases: [(Spoil, &str); 6] = [
        (|_| f64::NAN, "Missing values on FC5."),
        (|_| f64::INFINITY, "Missing values on FC5."),
        (|_| 4200.0, "Flat signal on FC5."),
        (|_| 8402.0, "FC5."),
        (|value| value * 500.0, "too large for EEG on FC5."),
        (|_| 1e300, "too large for EEG on FC5."),
    ];
    for (spoil, reason) in cases {
        let mut rig = Rig::steering();
        let during = rig.feed(&spoiled(&STEERING, 3, spoil));
        assert!(during[0].t < 8.2, "announced at once, not at the next hop");
        for decision in during {
            assert_eq!((decision.state, decision.command), (State::PoorSignal, Command::Rest));
            assert!(decision.reason.as_ref().unwrap().contains(reason), "{decision:?}");
        }
        let after = rig.feed(&STEERING.repeat(3)).pop().unwrap();
        assert_eq!(after.command, Command::Left);
        assert!(
            (after.p.unwrap().get("left").unwrap() - healthy.p.as_ref().unwrap().get("left").unwrap()).abs() < 1e-3
        );
    }
}

#[test]
fn a_source_that_loops_its_buffer_is_poor_signal() {
    for length in [8, 37, 128] {
        let decisions = Rig::steering().feed(&STEERING[STEERING.len() - length..].repeat(1000 / length));
        assert!(decisions.iter().all(|decision| decision.reason.as_ref().unwrap().contains("repeating old samples")));
    }
}

#[test]
fn one_noisy_electrode_is_named() {
    let noisy = spoiled(&STEERING, 10, |value| value + 40.0 * (value * 1e4).sin());
    let last = Rig::steering().feed(&noisy).pop().unwrap();
    assert!(last.reason.as_ref().is_some_and(|reason| reason.contains("FC6 is much noisier")), "{last:?}");
}

#[test]
fn a_hard_blink_and_lost_packets_do_not_stop_the_driver() {
    let (mut rig, mut frames) = (Rig::steering(), STEERING.clone());
    for (sample, frame) in frames[100..140].iter_mut().enumerate() {
        let blink = 200.0 * (1.0 - (sample as f64 / 40.0 * std::f64::consts::TAU).cos());
        [(0, 1.0), (13, 1.0), (1, 0.4), (12, 0.4), (2, 0.4), (11, 0.4)]
            .iter()
            .for_each(|&(channel, share)| frame[channel] += share * blink);
    }
    let mut decisions = rig.feed(&frames[..300]);
    assert!(rig.wait(4.0 / RATE).is_empty());
    decisions.extend(rig.feed(&frames[304..]));
    assert!(
        decisions.iter().all(|decision| decision.state == State::Active && decision.command == Command::Left),
        "{decisions:?}"
    );
}

#[test]
fn channels_are_found_in_any_order_and_a_missing_one_is_named() {
    let mut rig = Rig::new();
    let labels: Vec<String> =
        CHANNELS.iter().rev().map(|name| format!("EEG.{} ", name.replace("T7", "T3").to_lowercase())).collect();
    rig.engine.open(&StreamInfo::new("reversed", &labels, RATE), 0.0).unwrap();
    let reversed: Vec<Frame> = STEERING.iter().map(|frame| std::array::from_fn(|at| frame[13 - at])).collect();
    assert_eq!(rig.feed(&reversed).pop().unwrap().p, Rig::new().feed(&STEERING).pop().unwrap().p);

    let error = rig.engine.open(&StreamInfo::new("short", &CHANNELS[1..], RATE), rig.now).unwrap_err();
    assert!(error.to_string().contains("lacks the channels AF3"));
    assert!(rig.feed(&STEERING).iter().all(|decision| decision.state == State::NoSignal));
}

#[test]
fn any_class_can_be_given_any_command() {
    let mut settings = Settings::default();
    settings.commands.insert("left".into(), Command::Right);
    let last =
        Rig::with(Model::load("builtin:demo").unwrap(), settings.clone()).feed(&STEERING.repeat(2)).pop().unwrap();
    assert_eq!(last.command, Command::Right);
    settings.commands.insert("feet".into(), Command::Left);
    assert!(
        Engine::new(Model::load("builtin:demo").ok(), settings).is_err_and(|error| error.to_string().contains("feet"))
    );
}

#[test]
fn an_unproven_model_rests_unless_allowed() {
    simulate("noise.csv", &["--effect", "0", "--trials", "10"]);
    intentd(&["train", "noise.csv", "--pipeline", "csp", "--out", "noise.model"]);
    let states = |allow_unproven| {
        let mut settings = Settings::default();
        settings.allow_unproven = allow_unproven;
        Rig::with(Model::load(scratch("noise.model")).unwrap(), settings).feed(&SIGNAL[..512]).pop().unwrap()
    };
    assert_eq!((states(false).state, states(true).state), (State::Unproven, State::Active));
    assert!(states(false).p.is_some());
}
