//! Weighing, with riders whose scores are drawn from the pilot's own model of them.

use super::rig::*;
use super::*;
use crate::model::card::riding::Choosing;
use crate::pilot::rehearsal::{Player, Reel, Rehearsal};
use Choice::{Forward, Left, Right};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Its tasks lie before time nil, and its rests after.
struct Drawn {
    separation: f64,
    offset: f64,
    score: f64,
    random: ChaCha8Rng,
}

impl Player for Drawn {
    fn seek(&mut self, at: f64) {
        let noise: f64 = self.random.sample(StandardNormal);
        self.score = self.offset + noise - at.signum() * self.separation / 2.0;
    }

    fn play(&mut self, _seconds: f64, readings: &mut Vec<Reading>) {
        readings.push(scored(self.score));
    }
}

fn scored(log_odds: f64) -> Reading {
    Reading { log_odds: Some(log_odds), ..REST }
}

fn ride(separation: f64, offset: f64) -> Choosing {
    let settings = Settings { options: vec![Forward, Left, Right], ..Settings::default() };
    let weighing = Some(Weighing { centre: 0.0, noise: 1.0, separation });
    let controls = Controls { weighing, ..controls(Mode::Scan, Choose::Weigh, 3.0) };
    let drawn = Drawn { separation, offset, score: 0.0, random: ChaCha8Rng::seed_from_u64(1) };
    let reel = Reel { tasks: Vec::from_iter([-20.0..-10.0]), rests: Vec::from_iter([10.0..20.0]) };
    Rehearsal::new(&settings, controls, drawn, reel).unwrap().measure(200, 120.0)
}

impl Rig {
    /// A sure rider, until something moves or the break ends. Returns the questions that they were asked.
    fn want(&mut self, wanted: Choice) -> Vec<Option<Choice>> {
        let (was_on_break, start, mut asked) = (self.is_on_break(), self.now, Vec::new());
        while self.movement().is_none() && self.is_on_break() == was_on_break && self.now - start < 200.0 {
            self.play(STEP_S, scored(if self.pilot.view().calls_for(wanted) { 1.5 } else { -1.5 }));
            let offers = self.pilot.events().filter(|event| event.event == crate::pilot::Happening::Offer);
            asked.extend(offers.map(|event| event.option));
        }
        asked
    }
}

#[test]
fn a_strong_rider_is_quick_a_weak_one_slow_and_neither_often_wrong_whatever_the_offset() {
    for offset in [-2.0, 0.0, 2.0] {
        let [strong, weak] = [3.0, 1.2].map(|separation| ride(separation, offset));
        assert!(strong.correct > 0.95 && strong.median_s < 25.0 && strong.idle_per_min < 0.15, "{strong:?}");
        assert!(weak.median_s > 1.5 * strong.median_s && weak.wrong < 0.12 && weak.idle_per_min < 0.4, "{weak:?}");
    }
}

#[test]
fn no_option_is_offered_twice_running_or_chosen_on_one_offer() {
    let mut rig = Rig::armed(Mode::Scan, Choose::Weigh, 3.0);
    assert_eq!(rig.want(Forward), [Forward, Left, Forward].map(Some));
    assert_eq!(rig.movement(), Some(Forward));
}

#[test]
fn nothing_shown_during_an_offer_depends_on_the_evidence() {
    let views = |log_odds: f64| {
        let mut rig = Rig::armed(Mode::Scan, Choose::Weigh, 3.0);
        let step = |_| {
            rig.play(STEP_S, Reading { switch: log_odds > 0.0, ..scored(log_odds) });
            rig.pilot.view()
        };
        (0..90).map(step).collect::<Vec<_>>()
    };
    let [task, rest] = [2.0, -2.0].map(views);
    assert_eq!(task[..79], rest[..79]);
    assert!(task[..79].iter().all(|view| view.closeness.is_none()));
    assert!(task[89].closeness.unwrap().share > rest[89].closeness.unwrap().share);
}

#[test]
fn an_offer_with_a_poor_signal_counts_for_nothing_and_costs_no_break() {
    let mut rig = Rig::armed(Mode::Scan, Choose::Weigh, 3.0);
    for _ in 0..6 {
        rig.wait_for(Asking::Offer, Some(Forward));
        rig.play(3.8, scored(5.0));
        rig.play(0.1, POOR);
    }
    assert!(!rig.is_on_break());
    rig.want(Right);
    assert_eq!(rig.movement(), Some(Right));
}

#[test]
fn evidence_from_before_a_long_absence_of_the_screen_moves_nothing() {
    let mut rig = Rig::armed(Mode::Scan, Choose::Weigh, 3.0);
    for (option, log_odds, seconds) in [(Forward, 1.5, 4.5), (Left, -1.5, 4.5), (Forward, 1.5, 4.5)] {
        rig.wait_for(Asking::Offer, Some(option));
        rig.play(seconds, scored(log_odds));
    }
    rig.pilot.require_screen();
    rig.rest(60.0);
    for _ in 0..400 {
        rig.pilot.report_screen(rig.now);
        assert!(rig.play(STEP_S, scored(-1.5)).iter().all(|(_, moves)| !moves));
    }
}

#[test]
fn wanting_nothing_leads_to_a_break_that_steady_imagery_does_not_end_but_answering_does() {
    let mut rig = Rig::armed(Mode::Scan, Choose::Weigh, 3.0);
    assert!(rig.play(180.0, scored(-1.5)).iter().all(|(_, moves)| !moves) && rig.is_on_break());
    rig.play(120.0, scored(1.5));
    assert!(rig.is_on_break());
    assert!(rig.want(Left).len() >= 3 && !rig.is_on_break());
}

#[test]
fn a_model_that_was_not_trained_for_weighing_cannot_be_armed_for_it() {
    let controls = Controls { weighing: None, ..controls(Mode::Scan, Choose::Weigh, 3.0) };
    let mut rig = Rig::new(controls, Settings::default());
    assert!(rig.pilot.arm(rig.now).unwrap_err().contains("Train this one again"));
}
