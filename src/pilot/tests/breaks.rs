//! Taking a break, stumbling into one, and waking.

use super::rig::*;
use super::*;
use Choose::{Confirm, Press};

fn every_way() -> impl Iterator<Item = Rig> {
    let ways = [
        (Mode::Scan, Press, 2.0),
        (Mode::Scan, Confirm, 0.4),
        (Mode::SteerAndSwitch, Confirm, 0.4),
        (Mode::Steer, Press, 2.0),
    ];
    ways.into_iter().map(|(mode, choose, delay_s)| Rig::armed(mode, choose, delay_s))
}

/// Answers the next cue.
fn wake(rig: &mut Rig) {
    while rig.pilot.view().asking != Some(Asking::Wake) {
        rig.rest(STEP_S);
    }
    match rig.pilot.view().option {
        Some(side) => {
            rig.rest(1.5);
            rig.play(0.5, turn(if side == Choice::Left { Command::Left } else { Command::Right }));
        }
        None => assert_eq!(rig.answer(), None),
    }
}

#[test]
fn every_mode_takes_a_break_by_itself_and_leaves_it_for_three_cues_in_a_row() {
    for mut rig in every_way() {
        rig.rest(55.0);
        assert!(!rig.is_on_break());
        rig.rest(45.0);
        assert_eq!((rig.is_on_break(), rig.hold(1)), (true, None));
        rig.play(0.1, POOR);
        (0..2).for_each(|_| wake(&mut rig));
        rig.rest(20.0);
        rig.play(0.1, POOR);
        for _ in 0..3 {
            assert!(rig.is_on_break());
            wake(&mut rig);
        }
        assert_eq!((rig.is_on_break(), rig.phase()), (false, Phase::Choosing));
    }
}

#[test]
fn no_steady_rhythm_ends_a_break() {
    for tenths in 1..120 {
        for mut rig in every_way() {
            rig.play(0.1, POOR);
            for _ in 0..20 {
                rig.play(0.8, Reading { command: Command::Left, ..PRESS });
                rig.rest(f64::from(tenths) / 10.0);
                assert!(rig.is_on_break(), "{:?} {tenths}", rig.pilot.controls());
            }
        }
    }
}

#[test]
fn a_late_press_for_a_break_takes_it() {
    for (choose, late_s) in
        [Press, Confirm].into_iter().flat_map(|choose| [0.1, 0.8, 1.5, 2.3].map(|late| (choose, late)))
    {
        let mut rig = Rig::armed(Mode::Scan, choose, 0.4);
        rig.wait_for(Asking::Offer, Some(Choice::Break));
        rig.rest(rig.pilot.view().remaining_s.unwrap() + late_s);
        assert_eq!((rig.press(), rig.is_on_break()), (None, true));
    }
}

#[test]
fn a_stumble_ends_the_move_and_takes_a_break_and_only_lasting_trouble_disarms() {
    for trouble in [POOR, LOST] {
        let mut rig = Rig::armed(Mode::SteerAndSwitch, Press, 0.4);
        assert_eq!(rig.answer(), Some(Choice::Forward));
        for _ in 0..2 {
            assert!(rig.play(2.5, trouble).is_empty() && rig.rest(0.5).is_empty());
        }
        assert_eq!((rig.phase(), rig.is_on_break()), (Phase::Choosing, true));
        rig.rest(2.0);
        rig.play(14.0, trouble);
        assert_eq!(rig.phase(), Phase::Choosing);
        rig.rest(0.5);
        rig.play(1.0, trouble);
        assert_eq!(rig.phase(), Phase::Disarmed);
    }
}

#[test]
fn a_brief_hold_up_takes_a_break_and_a_long_one_disarms() {
    let after = |seconds: f64| {
        let mut rig = Rig::armed(Mode::Steer, Press, 2.0);
        rig.hold(1);
        rig.pilot.tick(rig.now + seconds);
        (rig.phase(), rig.is_on_break())
    };
    assert_eq!([0.2, 0.3, 0.8].map(after), [(Phase::Moving, false), (Phase::Choosing, true), (Phase::Disarmed, false)]);
}
