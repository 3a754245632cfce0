//! Starting, stopping and arming, by example.

use super::rig::*;
use super::*;
use Choice::{Back, Break, Forward, Left, Right};
use Choose::{Confirm, Press};

#[test]
fn the_options_come_in_turn_and_slower_for_a_slower_switch() {
    let offers = |delay_s| Rig::armed(Mode::Scan, Press, delay_s).rest(16.0);
    assert_eq!(offers(0.4), [Forward, Left, Right, Back, Break, Forward].map(|option| (option, false)));
    assert_eq!(offers(2.0).len(), 3);
}

#[test]
fn a_press_begun_during_an_offer_never_chooses_the_next() {
    for (delay_s, lateness) in [0.3, 1.0, 2.5].into_iter().flat_map(|delay| [0.6, 1.0, 1.5].map(|by| (delay, by))) {
        for tenth in 0..=10 {
            let mut rig = Rig::armed(Mode::Scan, Press, delay_s);
            let offer_s = rig.pilot.view().length_s.unwrap();
            let wait_s = offer_s * f64::from(tenth) / 10.0 + lateness * delay_s;
            rig.rest(wait_s);
            let chosen = rig.press();
            assert!(
                chosen == Some(Forward) || (chosen.is_none() && wait_s > offer_s - 0.1),
                "{delay_s} {lateness} {tenth}"
            );
        }
    }
}

#[test]
fn a_move_takes_two_presses_on_time_and_starts_once_the_face_has_let_go() {
    for mode in [Mode::Scan, Mode::SteerAndSwitch] {
        let mut rig = Rig::armed(mode, Confirm, 0.4);
        assert_eq!((rig.answer(), rig.pilot.view().asking), (None, Some(Asking::Confirm)));
        rig.rest(0.5);
        assert_eq!(rig.play(1.5, PRESS), [(Forward, false)]);
        assert_eq!(rig.rest(STEP_S), [(Forward, true)]);
        rig.play(STEP_S, PRESS);
        assert_eq!(rig.movement(), None);
    }
}

#[test]
fn a_second_press_that_is_early_late_or_long_confirms_nothing_and_nor_does_one_after_a_long_first() {
    for (first_s, gap_s, second_s) in [(1.0, 0.1, 1.0), (1.0, 2.0, 1.0), (1.0, 0.6, 2.7), (2.7, 0.6, 1.0)] {
        for mode in [Mode::Scan, Mode::SteerAndSwitch] {
            let mut rig = Rig::armed(mode, Confirm, 0.4);
            let steps = [(0.5, REST), (first_s, PRESS), (gap_s, REST), (second_s, PRESS), (10.0, REST)];
            assert!(
                steps.into_iter().flat_map(|(seconds, reading)| rig.play(seconds, reading)).all(|(_, moves)| !moves)
            );
        }
    }
}

#[test]
fn no_steady_rhythm_of_presses_confirms_a_move_once_it_has_begun() {
    for (mode, tenths) in
        [Mode::Scan, Mode::SteerAndSwitch].into_iter().flat_map(|mode| (1..90).map(move |n| (mode, n)))
    {
        let mut rig = Rig::armed(mode, Confirm, 0.4);
        for _ in 0..30 {
            rig.play(0.8, PRESS);
            assert!(rig.rest(f64::from(tenths) / 10.0).iter().all(|(_, moves)| !moves), "{mode:?} {tenths}");
        }
    }
}

#[test]
fn pressing_again_and_again_to_stop_starts_nothing() {
    for (mode, choose) in
        [Mode::Scan, Mode::SteerAndSwitch].into_iter().flat_map(|mode| [(mode, Press), (mode, Confirm)])
    {
        let mut rig = Rig::armed(mode, choose, 0.4);
        assert_eq!(rig.answer().or_else(|| rig.answer()), Some(Forward));
        for _ in 0..20 {
            rig.rest(0.9);
            assert_eq!(rig.press(), None);
        }
    }
}

#[test]
fn a_face_stops_a_move_even_short_of_a_press_or_while_imagery_holds_the_switch() {
    for sign in [Reading { tense: true, ..PRESS }, Reading { face: true, ..PRESS }] {
        let mut rig = Rig::armed(Mode::Scan, Press, 2.0);
        rig.rest(1.5);
        assert_eq!(rig.play(0.5, PRESS), [(Forward, true)]);
        assert!(rig.play(STEP_S, sign).is_empty());
    }
}

#[test]
fn a_turn_that_a_gesture_stopped_does_not_come_back_when_the_gesture_has_passed() {
    let mut rig = Rig::armed(Mode::SteerAndSwitch, Confirm, 0.4);
    assert_eq!(rig.play(0.5, turn(Command::Left)), [(Left, true)]);
    assert!(rig.play(0.5, Reading { masked: true, ..PRESS }).is_empty());
    rig.play(4.0, Reading { masked: true, ..REST });
    rig.rest(0.9);
    assert!(rig.play(3.0, turn(Command::Left)).is_empty());
}

#[test]
fn a_press_that_comes_too_late_to_stop_a_run_does_not_start_another() {
    for mode in [Mode::Scan, Mode::SteerAndSwitch] {
        let mut rig = Rig::armed(mode, Press, 2.0);
        assert_eq!(rig.answer(), Some(Forward));
        rig.rest(2.0 + 2.0);
        assert_eq!(rig.press(), None);
    }
}

#[test]
fn a_held_command_gives_one_turn() {
    let mut rig = Rig::armed(Mode::Steer, Press, 2.0);
    assert_eq!(rig.play(0.9, turn(Command::Left)), [(Left, true)]);
    assert_eq!(rig.pilot.view().speeds(), [0.0, 1.0]);
    rig.play(0.2, turn(Command::Left));
    assert!(rig.play(10.0, turn(Command::Left)).is_empty());
    assert_eq!(rig.play(5.0, turn(Command::Right)), [(Right, true)]);
}

#[test]
fn the_key_lapses_and_must_go_down_again() {
    let mut rig = Rig::armed(Mode::Steer, Press, 2.0);
    assert!((0..30).all(|_| rig.hold(1) == Some(Forward)));
    rig.rest(0.3);
    assert_eq!([rig.hold(1), rig.hold(2)], [None, Some(Forward)]);
    assert_eq!(Rig::armed(Mode::SteerAndSwitch, Confirm, 0.4).hold(1), None);
}

#[test]
fn letting_go_of_the_key_stops_a_turn() {
    let mut rig = Rig::armed(Mode::Steer, Press, 2.0);
    rig.hold(1);
    assert_eq!(rig.play(0.1, turn(Command::Left)), [(Left, true)]);
    rig.pilot.report_key(Key { key: 1, held: false, turns_only: false }, rig.now);
    assert_eq!(rig.movement(), None);
}

#[test]
fn with_hold_to_move_nothing_moves_unless_the_key_is_held() {
    let settings = Settings { hold_to_move: true, ..Settings::default() };
    let mut rig = Rig::new(controls(Mode::Scan, Press, 0.4), settings.clone()).arm();
    assert_eq!(rig.answer(), None);
    assert!(rig.pilot.view().reason.unwrap().contains("key was not held"));
    rig.wait_for(Asking::Offer, Some(Left));
    rig.rest(0.5);
    assert_eq!([rig.hold(1), rig.press()], [None, Some(Left)]);
    rig.rest(0.3);
    assert_eq!(rig.movement(), None);

    let mut rig = Rig::new(controls(Mode::Steer, Press, 2.0), settings).arm();
    assert!(rig.play(0.5, turn(Command::Left)).is_empty());
    rig.rest(2.0);
    rig.pilot.report_key(Key { key: 1, held: true, turns_only: true }, rig.now);
    assert_eq!((rig.movement(), rig.play(0.1, turn(Command::Left))), (None, vec![(Left, true)]));
}

#[test]
fn nothing_is_offered_or_chosen_while_the_screen_lags() {
    let mut rig = Rig::armed(Mode::Scan, Press, 0.4);
    rig.pilot.report_screen(rig.now);
    rig.rest(0.35);
    assert_eq!((rig.pilot.view().asking, rig.press(), rig.rest(5.0)), (None, None, vec![]));
    let mut draw = |lag_s: f64| {
        rig.pilot.report_screen(rig.now - lag_s);
        rig.rest(STEP_S)
    };
    assert_eq!([0.5, 0.1].map(&mut draw), [vec![], vec![(Forward, false)]]);
    rig.pilot.disarm("Asked to.");
    assert_eq!(rig.arm().answer(), Some(Forward));
}

#[test]
fn what_is_held_across_arming_moves_nothing() {
    let mut rig = Rig::new(controls(Mode::SteerAndSwitch, Press, 0.4), Settings::default());
    rig.play(1.0, PRESS);
    rig.pilot.arm(rig.now).unwrap();
    rig.play(5.0, PRESS);
    assert_eq!(rig.phase(), Phase::Disarmed);
    assert!(rig.rest(2.0).is_empty() && rig.phase() == Phase::Choosing);

    let mut rig = Rig::new(controls(Mode::Steer, Press, 2.0), Settings::default());
    rig.hold(1);
    rig.pilot.arm(rig.now).unwrap();
    assert_eq!([rig.hold(1), rig.hold(2)], [None, Some(Forward)]);
}

#[test]
fn a_request_to_arm_lapses() {
    let mut rig = Rig::new(controls(Mode::Steer, Press, 2.0), Settings::default());
    rig.play(1.0, turn(Command::Left));
    rig.pilot.arm(rig.now).unwrap();
    rig.play(16.0, turn(Command::Left));
    rig.rest(5.0);
    assert_eq!(rig.phase(), Phase::Disarmed);
}

#[test]
fn arming_needs_the_grade_that_the_config_asks_for() {
    let arm = |min_grade| {
        let controls = Controls { grade: Grade::FitToPractise, ..controls(Mode::Scan, Press, 1.0) };
        let mut rig = Rig::new(controls, Settings { min_grade, ..Settings::default() });
        rig.pilot.arm(rig.now)
    };
    assert!(arm(Settings::default().min_grade).unwrap_err().contains("fit to practise"));
    assert_eq!(arm(Grade::FitToPractise), Ok(()));
}

#[test]
fn settings_that_would_unbound_a_move_are_refused() {
    for text in
        ["forward_s = inf", "turn_s = nan", "hold_s = 600", "delay_s = -1", "options = []", "break_after_s = inf"]
    {
        let error = toml::from_str::<Settings>(text).unwrap().validate().unwrap_err().to_string();
        assert!(error.contains(text.split(' ').next().unwrap()), "{error}");
    }
}

#[test]
fn help_is_called_without_the_key_and_moves_nothing() {
    for mode in [Mode::Scan, Mode::SteerAndSwitch] {
        let settings =
            Settings { options: vec![Choice::Forward, Choice::Help], hold_to_move: true, ..Settings::default() };
        let mut rig = Rig::new(controls(mode, Choose::Confirm, 0.3), settings).arm();
        if mode == Mode::SteerAndSwitch {
            rig.rest(2.0);
            rig.press();
        }
        rig.wait_for(Asking::Offer, Some(Choice::Help));
        assert_eq!([rig.answer(), rig.answer()], [None; 2]);
        assert_eq!(rig.pilot.events().last().unwrap().event, crate::pilot::Happening::Help);
    }
}
