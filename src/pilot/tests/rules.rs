//! Each rule, by example.

use super::*;
use Choice::{Back, Break, Forward, Left, Right};

const STEP_S: f64 = 0.05;

struct Rig {
    pilot: Pilot,
    now: f64,
    masked: bool,
}

impl Rig {
    fn new(controls: Controls, settings: Settings) -> Self {
        let mut rig = Self { pilot: Pilot::new(settings, Some(controls)), now: 0.0, masked: false };
        rig.rest(4.0);
        rig
    }

    fn armed(mode: Mode, delay_s: f64) -> Self {
        let mut rig = Self::new(controls(mode, delay_s), Settings::default());
        rig.pilot.arm(rig.now).unwrap();
        assert_eq!(rig.phase(), Phase::Choosing);
        rig
    }

    /// Returns the options seen meanwhile, each with whether it was moving.
    fn play(&mut self, seconds: f64, state: State, command: Command, switch: bool) -> Vec<(Choice, bool)> {
        let mut seen = Vec::new();
        for _ in 0..(seconds / STEP_S).round() as usize {
            self.now += STEP_S;
            self.pilot
                .decide(Reading { state, command, switch, masked: self.masked, expires: self.now + 0.75 }, self.now);
            seen.extend(self.pilot.view().option.map(|option| (option, self.phase() == Phase::Moving)));
        }
        seen.dedup();
        seen
    }

    fn rest(&mut self, seconds: f64) -> Vec<(Choice, bool)> {
        self.play(seconds, State::Active, Command::Rest, false)
    }

    fn press(&mut self) -> Option<Choice> {
        self.play(STEP_S, State::Active, Command::Rest, true);
        self.rest(STEP_S);
        self.pilot.view().movement()
    }

    fn hold(&mut self, key: u64) -> Option<Choice> {
        self.rest(0.1);
        self.pilot.report_key(Key { key, held: true }, self.now);
        self.pilot.view().movement()
    }

    fn wait_for_offer(&mut self, option: Choice) {
        while self.rest(STEP_S) != [(option, false)] {
            assert!(self.now < 200.0, "{option:?} was never offered");
        }
    }

    fn phase(&self) -> Phase {
        self.pilot.view().phase
    }
}

#[test]
fn the_options_come_in_turn_and_slower_for_a_slower_switch() {
    let offers = |delay_s| Rig::armed(Mode::Scan, delay_s).rest(14.0);
    assert_eq!(offers(0.4), [Forward, Left, Right, Back, Break, Forward].map(|option| (option, false)));
    assert_eq!(offers(2.0).len(), 3);
}

#[test]
fn a_press_begun_during_an_offer_never_chooses_the_next() {
    for (delay_s, lateness) in [0.3, 1.0, 2.5].into_iter().flat_map(|delay| [0.6, 1.0, 1.5].map(|by| (delay, by))) {
        for tenth in 0..=10 {
            let mut rig = Rig::armed(Mode::Scan, delay_s);
            let offer_s = rig.pilot.view().length_s.unwrap();
            rig.rest(offer_s * f64::from(tenth) / 10.0 + lateness * delay_s);
            let chosen = rig.press();
            assert!(chosen == Some(Forward) || (chosen.is_none() && lateness > 1.0), "{delay_s} {lateness} {tenth}");
        }
    }
}

#[test]
fn pressing_again_and_again_to_stop_starts_nothing() {
    for mode in [Mode::Scan, Mode::SteerAndSwitch] {
        let mut rig = Rig::armed(mode, 0.4);
        rig.rest(0.5);
        assert_eq!(rig.press(), Some(Forward));
        for _ in 0..20 {
            rig.rest(0.9);
            assert_eq!(rig.press(), None);
        }
    }
}

#[test]
fn a_turn_that_a_gesture_stopped_does_not_come_back_when_the_gesture_has_passed() {
    let mut rig = Rig::armed(Mode::SteerAndSwitch, 0.4);
    assert_eq!(rig.play(0.5, State::Active, Command::Left, false), [(Left, true)]);
    rig.masked = true;
    assert_eq!(rig.press(), None);
    rig.rest(4.0);
    rig.masked = false;
    rig.rest(0.9);
    assert!(rig.play(3.0, State::Active, Command::Left, false).is_empty());
}

#[test]
fn a_press_that_comes_too_late_to_stop_a_run_does_not_start_another() {
    for mode in [Mode::Scan, Mode::SteerAndSwitch] {
        let mut rig = Rig::armed(mode, 2.0);
        rig.rest(1.5);
        assert_eq!(rig.press(), Some(Forward));
        rig.rest(2.0 + 2.0);
        assert_eq!(rig.press(), None);
    }
}

#[test]
fn a_break_outlasts_single_presses_and_a_poor_signal_and_ends_with_two() {
    let mut rig = Rig::armed(Mode::Scan, 0.4);
    rig.wait_for_offer(Break);
    rig.rest(0.5);
    for _ in 0..3 {
        rig.press();
        rig.rest(1.0);
        rig.play(1.0, State::PoorSignal, Command::Rest, false);
        assert!(rig.rest(10.0).is_empty() && rig.pilot.view().on_break);
    }
    assert_eq!([rig.press(), rig.press()], [None, None]);
    assert_eq!(rig.rest(3.0), [(Forward, false)]);
}

#[test]
fn a_held_command_gives_one_turn() {
    let mut rig = Rig::armed(Mode::Steer, 0.0);
    assert_eq!(rig.play(0.9, State::Active, Command::Left, false), [(Left, true)]);
    assert_eq!(rig.pilot.view().speeds(), [0.0, 1.0]);
    rig.play(0.2, State::Active, Command::Left, false);
    assert!(rig.play(10.0, State::Active, Command::Left, false).is_empty());
    assert_eq!(rig.play(5.0, State::Active, Command::Right, false), [(Right, true)]);
}

#[test]
fn the_key_lapses_and_must_go_down_again() {
    let mut rig = Rig::armed(Mode::Steer, 0.0);
    assert!((0..30).all(|_| rig.hold(1) == Some(Forward)));
    rig.rest(0.3);
    assert_eq!([rig.hold(1), rig.hold(2)], [None, Some(Forward)]);
    assert_eq!(Rig::armed(Mode::SteerAndSwitch, 0.4).hold(1), None);
}

#[test]
fn what_is_held_across_arming_moves_nothing() {
    let mut rig = Rig::new(controls(Mode::SteerAndSwitch, 0.4), Settings::default());
    rig.play(1.0, State::Active, Command::Rest, true);
    rig.pilot.arm(rig.now).unwrap();
    rig.play(5.0, State::Active, Command::Rest, true);
    assert_eq!(rig.phase(), Phase::Disarmed);
    assert!(rig.rest(2.0).is_empty() && rig.phase() == Phase::Choosing);

    let mut rig = Rig::new(controls(Mode::Steer, 0.0), Settings::default());
    rig.hold(1);
    rig.pilot.arm(rig.now).unwrap();
    assert_eq!([rig.hold(1), rig.hold(2)], [None, Some(Forward)]);
}

#[test]
fn a_request_to_arm_lapses() {
    let mut rig = Rig::new(controls(Mode::Steer, 0.0), Settings::default());
    rig.play(1.0, State::Active, Command::Left, false);
    rig.pilot.arm(rig.now).unwrap();
    rig.play(16.0, State::Active, Command::Left, false);
    rig.rest(5.0);
    assert_eq!(rig.phase(), Phase::Disarmed);
}

#[test]
fn a_brief_poor_signal_ends_the_move_and_a_recurring_one_disarms() {
    let mut rig = Rig::armed(Mode::SteerAndSwitch, 0.4);
    rig.press();
    assert!(rig.play(0.1, State::PoorSignal, Command::Rest, false).is_empty());
    assert!(rig.rest(3.0).is_empty() && rig.phase() == Phase::Choosing);
    for _ in 0..2 {
        rig.play(3.0, State::PoorSignal, Command::Rest, false);
        rig.rest(0.5);
    }
    assert_eq!(rig.phase(), Phase::Disarmed);
}

#[test]
fn arming_needs_the_grade_that_the_config_asks_for() {
    let arm = |min_grade| {
        let controls = Controls { grade: Grade::FitToPractise, ..controls(Mode::Scan, 1.0) };
        let mut rig = Rig::new(controls, Settings { min_grade, ..Settings::default() });
        rig.pilot.arm(rig.now)
    };
    assert!(arm(Settings::default().min_grade).unwrap_err().contains("fit to practise"));
    assert_eq!(arm(Grade::FitToPractise), Ok(()));
}

#[test]
fn settings_that_would_unbound_a_move_are_refused() {
    for text in ["forward_s = inf", "turn_s = nan", "hold_s = 600", "delay_s = -1", "options = []"] {
        let error = toml::from_str::<Settings>(text).unwrap().validate().unwrap_err().to_string();
        assert!(error.contains(text.split(' ').next().unwrap()), "{error}");
    }
}
