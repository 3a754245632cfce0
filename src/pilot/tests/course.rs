//! The course, in a closed loop with the simulated rider.

use super::*;
use crate::pilot::course::rider::{Rider, Skill};
use crate::pilot::course::{Course, Layout};

const PERFECT: Skill = Skill { hit: 1.0, wrong: 0.0, delay_s: 0.4, false_per_min: 0.0 };

#[test]
fn the_advice_leads_to_the_goal_in_every_mode_and_at_other_strides() {
    let strides = [(2.0, 1.0), (0.5, 0.3), (1.0, 2.0), (3.0, 0.7)];
    for (steering, switch) in [(None, Some(PERFECT)), (Some(PERFECT), None), (Some(PERFECT), Some(PERFECT))] {
        for (layout, (forward_s, turn_s)) in
            [Layout::Short, Layout::Full].into_iter().flat_map(|l| strides.map(|s| (l, s)))
        {
            let settings = Settings { forward_s, turn_s, ..Settings::default() };
            let summary = Rider { steering, switch, separation: None }.rehearse(layout, &settings, 2);
            assert!(
                summary.clean == 2 && summary.unwanted_moves == 0.0,
                "{layout:?} {steering:?} {switch:?} {forward_s} {turn_s} {summary:?}"
            );
        }
    }
}

#[test]
fn the_courses_for_skills_can_be_driven_cleanly_in_every_mode() {
    for (steering, switch) in [(None, Some(PERFECT)), (Some(PERFECT), None), (Some(PERFECT), Some(PERFECT))] {
        for layout in [Layout::Doorway, Layout::TurnRound, Layout::Table] {
            for (forward_s, turn_s) in [(2.0, 1.0), (1.0, 1.0), (0.5, 0.3), (1.0, 2.0)] {
                let settings = Settings { forward_s, turn_s, ..Settings::default() };
                let summary = Rider { steering, switch, separation: None }.rehearse(layout, &settings, 2);
                assert!(summary.clean == 2, "{layout:?} {steering:?} {switch:?} {forward_s} {turn_s} {summary:?}");
            }
        }
    }
}

#[test]
fn a_rider_with_the_face_switchs_figures_finishes_without_a_collision() {
    // As measured, with the most false presses that were seen in other people.
    let face = Skill { hit: 1.0, wrong: 0.0, delay_s: 0.31, false_per_min: 0.3 };
    let summary = Rider { steering: None, switch: Some(face), separation: None }.rehearse(
        Layout::Full,
        &Settings::default(),
        100,
    );
    assert!(summary.clean >= 99, "{summary:?}");
}

#[test]
fn a_weighed_rider_finishes_and_sooner_the_further_their_task_stands_from_rest() {
    let ride = |separation| Rider { steering: None, switch: None, separation: Some(separation) };
    let [strong, fair] =
        [4.0, 2.5].map(|separation| ride(separation).rehearse(Layout::Short, &Settings::default(), 10));
    assert!(strong.clean == 10 && fair.finished == 10 && strong.median_s < fair.median_s, "{strong:?} {fair:?}");
}

#[test]
fn a_wall_stops_the_chair_and_counts_once_a_move() {
    let mut course =
        Course::new(Layout::Short, &Settings::default(), controls(Mode::SteerAndSwitch, Choose::Press, 0.4), 0.0);
    // Five runs of a metre, straight ahead, where there is room for 2.65 m.
    for step in 1..590 {
        let (now, switch) = (f64::from(step) * 0.05, step % 100 == 0);
        course.decide(Reading { switch, ..Reading::resting(State::Active, now + 1.0) }, now);
    }
    let score = course.scene().score;
    assert_eq!((score.moves, score.collisions, course.is_finished()), (5, 3, false));
    assert!(score.unwanted_moves >= 3 && (score.seconds - 29.5).abs() < 0.2, "{score:?}");
}
