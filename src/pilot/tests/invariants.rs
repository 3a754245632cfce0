//! Random decisions, faults and requests, against a witness that shares no code with the pilot and sees only its view.

use super::*;
use crate::pilot::View;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, HashSet};

const SEEDS: u64 = 240;
const STEPS: usize = 12_000;
const WAYS: [(Mode, Choose); 6] = [
    (Mode::Scan, Choose::Press),
    (Mode::Scan, Choose::Confirm),
    (Mode::Scan, Choose::Weigh),
    (Mode::Steer, Choose::Press),
    (Mode::SteerAndSwitch, Choose::Press),
    (Mode::SteerAndSwitch, Choose::Confirm),
];

#[derive(Debug, Clone, Copy)]
enum Event {
    Tick,
    Decision(Reading),
    Arm,
    Disarm,
    Model(Controls),
    Key(Key),
    /// When the motion was made that the screen has drawn.
    Screen(f64),
}

struct World {
    rng: ChaCha8Rng,
    now: f64,
    reading: Reading,
    key: u64,
    /// Scales every fault, so that some worlds are calm enough for a long choice.
    trouble: f64,
    has_screen: bool,
    /// What the rider wants, and whether there is an attendant.
    wish: Choice,
    is_attended: bool,
}

impl World {
    fn controls(&mut self) -> Controls {
        let (mode, choose) = *WAYS.choose(&mut self.rng).unwrap();
        let grade = if self.rng.random_bool(0.1) { Grade::FitToPractise } else { Grade::FitToDrive };
        Controls { grade, ..controls(mode, choose, self.rng.random_range(0.0..2.0)) }
    }

    fn happens(&mut self, chance: f64) -> bool {
        self.rng.random_bool(chance * self.trouble)
    }

    fn next(&mut self, view: &View) -> Event {
        let longest = if self.happens(0.001) { 2.0 } else { 0.06 };
        self.now += self.rng.random_range(0.0..longest);
        self.has_screen ^= self.happens(0.002);
        match self.rng.random_range(0..100) {
            _ if self.happens(0.0005) => Event::Model(self.controls()),
            _ if self.happens(0.001) => Event::Disarm,
            0..2 => Event::Arm,
            2..35 if self.is_attended => {
                self.key += u64::from(self.rng.random_bool(0.03));
                let (overtaken, turns_only) = (u64::from(self.rng.random_bool(0.02)), self.key.is_multiple_of(3));
                Event::Key(Key { key: self.key - overtaken, held: self.rng.random_bool(0.99), turns_only })
            }
            35..75 if self.has_screen => Event::Screen(self.now - if self.happens(0.3) { 0.4 } else { 0.0 }),
            35..45 => Event::Tick,
            _ => Event::Decision(self.decision(view)),
        }
    }

    /// Unlike the engine's, these decisions may hold a command or a press in any state. The rider tends to answer.
    fn decision(&mut self, view: &View) -> Reading {
        let is_called = view.asking == Some(Asking::Wake) || (view.asking.is_some() && view.option == Some(self.wish));
        let (is_faulty, is_late) = (self.happens(0.004), self.happens(0.002));
        let Self { rng, reading, wish, .. } = self;
        let side = if view.option == Some(Choice::Left) { Command::Left } else { Command::Right };
        match rng.random_range(0..1000) {
            _ if is_faulty => reading.state = *State::ALL.choose(rng).unwrap(),
            0..4 => reading.command = *[Command::Left, Command::Right].choose(rng).unwrap(),
            4..12 => reading.switch = true,
            12..14 => reading.tense = true,
            14..16 => *wish = *[Choice::Forward, Choice::Left, Choice::Right, Choice::Back].choose(rng).unwrap(),
            16..50 => reading.state = State::Active,
            50..300 => (reading.command, reading.switch, reading.tense) = (Command::Rest, false, false),
            300..400 if is_called && view.asking == Some(Asking::Wake) && view.option.is_some() => {
                reading.command = side
            }
            300..400 if is_called => reading.switch = true,
            _ => {}
        }
        reading.log_odds = Some(rng.random_range(-3.0..3.0) + if is_called { 1.5 } else { -1.5 });
        reading.expires = self.now + if is_late { 0.03 } else { 0.75 };
        *reading
    }
}

/// A press that began while a question was shown.
#[derive(Clone, Copy)]
struct Answer {
    asking: Option<Asking>,
    option: Option<Choice>,
    since: f64,
}

#[derive(Default)]
struct Witness {
    now: f64,
    latest: Option<Reading>,
    view: Option<View>,
    /// Whether someone has asked to arm since the last thing that must disarm.
    asked: bool,
    resting_since: Option<f64>,
    poor_since: Option<f64>,
    keys: HashSet<u64>,
    /// The key that is down, and when it was last reported.
    holding: Option<(u64, f64)>,
    screen: Option<f64>,
    pressing: Option<Answer>,
    /// In this break, or towards this choice: the cues that were answered in a row, or each weighed question.
    cues: usize,
    weighed: Vec<Option<Choice>>,
    moving: Option<(Choice, f64)>,
}

/// What has just happened.
#[derive(Default)]
struct Signs {
    pressed: bool,
    let_go: bool,
    turned: bool,
    grimaced: bool,
    key_down: bool,
    key_up: bool,
    stumbled: bool,
}

impl Witness {
    fn observe(&mut self, event: Event, now: f64, pilot: &Pilot) -> Signs {
        let (gap_s, overdue_s) =
            (now - std::mem::replace(&mut self.now, now), self.latest.map_or(9.0, |last| now - last.expires));
        self.asked &= gap_s < 0.75 && overdue_s < 0.5;
        let mut signs = Signs { stumbled: gap_s >= 0.25 || overdue_s >= 0.0, ..Signs::default() };
        signs.key_up = self.holding.take_if(|(_, reported)| now - *reported >= 0.3 + 1e-9).is_some();
        match event {
            Event::Tick => {}
            Event::Arm => self.asked = true,
            Event::Disarm | Event::Model(_) => self.asked = false,
            Event::Screen(made_at) => self.screen = Some(made_at.max(self.screen.unwrap_or(made_at))),
            Event::Key(Key { key, held, .. }) => {
                signs.key_down = self.keys.insert(key) && held;
                match self.holding {
                    Some(_) if !held => (self.holding, signs.key_up) = (None, true),
                    Some((down, _)) if down != key => {}
                    down => self.holding = (down.is_some() || signs.key_down).then_some((key, now)),
                }
            }
            Event::Decision(reading) => {
                let before = self.latest.replace(reading).filter(|before| before.state == State::Active);
                signs.pressed = reading.switch && before.is_some_and(|before| !before.switch);
                signs.let_go = !reading.switch && before.is_some_and(|before| before.switch);
                signs.grimaced = reading.tense && before.is_some_and(|before| !before.tense);
                signs.turned = reading.command != Command::Rest && before.is_some_and(|b| b.command != reading.command);
                let weighs = pilot.controls().is_some_and(|controls| controls.weighs());
                let rests =
                    reading.state == State::Active && reading.command == Command::Rest && (!reading.switch || weighs);
                self.resting_since = rests.then(|| self.resting_since.unwrap_or(now));
                let is_bad = matches!(reading.state, State::PoorSignal | State::NoSignal);
                self.poor_since = is_bad.then(|| self.poor_since.unwrap_or(now));
                self.asked &= !matches!(reading.state, State::Stopped | State::Paused | State::Unproven);
                signs.stumbled |= reading.state != State::Active && !(weighs && reading.state == State::PoorSignal);
            }
        }
        self.asked &= self.poor_since.is_none_or(|since| now - since < pilot.settings().poor_signal_s);
        if pilot.is_disarmed() {
            self.screen = None;
            self.holding = None;
        }
        signs
    }

    /// Returns what has just begun.
    fn check(&mut self, event: Event, now: f64, pilot: &Pilot) -> Option<String> {
        let (signs, view) = (self.observe(event, now, pilot), pilot.view());
        let (before, controls) = (self.view.replace(view.clone())?, pilot.controls()?);
        let (was_armed, is_armed) = (before.phase != Phase::Disarmed, view.phase != Phase::Disarmed);
        assert!(
            !is_armed || (self.asked && controls.grade == Grade::FitToDrive),
            "armed unasked, or with an unfit model"
        );
        assert!(is_armed || view.reason.is_some(), "disarmed without a reason");
        if is_armed && !was_armed {
            assert!(
                self.resting_since.is_some_and(|since| now - since >= pilot.settings().rest_s),
                "armed without rest"
            );
        }
        assert_eq!(view.speeds() != [0.0; 2], view.phase == Phase::Moving);
        assert!(!(was_armed && is_armed && signs.stumbled) || view.on_break, "no break after a stumble");
        let is_blind = self.screen.is_some_and(|made_at| now - made_at > 0.3);
        assert!(!is_blind || view.asking.is_none(), "asked on a screen that lags");
        assert!(!is_blind || controls.mode != Mode::Scan || view.movement().is_none(), "scanning moves unseen");

        if signs.pressed {
            self.pressing = Some(Answer { asking: before.asking, option: before.option, since: now });
        }
        if (view.asking, view.option) != (before.asking, before.option) && view.asking.is_some() {
            assert!(view.asking != Some(Asking::Confirm) || self.has_answered(&signs, controls, None, view.option));
            self.weighed.push(view.option);
        }
        let woke = self.check_break(&signs, &before, &view, controls).then(|| "waking".to_owned());
        let begun = self.check_move(&signs, &view, pilot).map(|choice| format!("{choice:?}"));
        if begun.is_some() || before.on_break != view.on_break || !is_armed {
            self.weighed.clear();
        }
        begun.or(woke).map(|what| format!("{:?} {:?} {what}", controls.mode, controls.choose))
    }

    /// Whether a press that began during this question has just come to count. `None` stands for an offer, which
    /// beside steering is forward and needs no asking.
    fn has_answered(&self, signs: &Signs, controls: Controls, asking: Option<Asking>, option: Option<Choice>) -> bool {
        let Some(answer) = self.pressing else { return false };
        let counts = if controls.by_face || controls.choose == Choose::Confirm { signs.let_go } else { signs.pressed };
        let question = match (asking, controls.mode) {
            (None, Mode::Scan) => (Some(Asking::Offer), option),
            (None, _) => (None, None),
            _ => (asking, option),
        };
        let longest_s = if controls.by_face { 2.5 } else { 2.5 + 2.0 * controls.delay_s };
        counts && (answer.asking, answer.option) == question && self.now - answer.since <= longest_s
    }

    /// Returns whether a break has just ended.
    fn check_break(&mut self, signs: &Signs, before: &View, view: &View, controls: Controls) -> bool {
        assert!(
            !view.on_break || (view.movement().is_none() && view.asking.is_none_or(|asking| asking == Asking::Wake))
        );
        let is_cued = before.asking == Some(Asking::Wake);
        if !before.on_break || signs.stumbled || (signs.pressed && !is_cued && controls.mode != Mode::Steer) {
            self.cues = 0;
        }
        self.cues += usize::from(match controls.mode {
            Mode::Steer => is_cued && signs.turned,
            _ => self.has_answered(signs, controls, Some(Asking::Wake), None),
        });
        let woke = before.on_break && !view.on_break && view.phase != Phase::Disarmed;
        assert!(!woke || if controls.weighs() { self.weighed.len() >= 2 } else { self.cues >= 3 }, "woke unasked");
        woke
    }

    /// Returns the move that has just begun.
    fn check_move(&mut self, signs: &Signs, view: &View, pilot: &Pilot) -> Option<Choice> {
        let (before, now, settings, controls) = (self.moving.take(), self.now, pilot.settings(), pilot.controls()?);
        let choice = view.movement()?;
        assert!(self.latest.is_some_and(|last| last.state == State::Active && now < last.expires), "not active");
        assert!(!settings.hold_to_move || self.holding.is_some(), "moving without the key");
        let bound = match choice {
            Choice::Forward if controls.mode == Mode::Steer => settings.hold_s,
            Choice::Forward => settings.forward_s,
            Choice::Back => settings.back_s,
            _ => settings.turn_s,
        };
        let goes_on = before.filter(|&(earlier, since)| earlier == choice && now - since < bound && !signs.key_up);
        self.moving = Some(goes_on.unwrap_or((choice, now)));
        if goes_on.is_some() {
            assert!(!signs.pressed && !signs.grimaced, "a sign from the rider did not stop the move");
            return None;
        }
        let was_meant = match (controls.mode, controls.choose) {
            (Mode::Steer | Mode::SteerAndSwitch, _) if choice != Choice::Forward => signs.turned,
            (Mode::Steer, _) => signs.key_down,
            (_, Choose::Press) => self.has_answered(signs, controls, None, Some(choice)),
            (_, Choose::Confirm) => self.has_answered(signs, controls, Some(Asking::Confirm), Some(choice)),
            (_, Choose::Weigh) => self.weighed.iter().filter(|&&option| option == Some(choice)).count() >= 2,
        };
        assert!(was_meant, "{choice:?} began unprompted, or outlasted its bound or key");
        Some(choice)
    }
}

#[test]
fn nothing_moves_or_wakes_disarmed_unseen_unasked_beyond_its_bound_or_after_a_stop() {
    let mut begun = BTreeMap::<String, u32>::new();
    for seed in 0..SEEDS {
        let (rng, reading) = (ChaCha8Rng::seed_from_u64(seed), Reading::resting(State::Active, 0.0));
        let (trouble, has_screen, is_attended) = ([1.0, 0.3, 0.05][seed as usize % 3], seed % 5 < 2, seed % 4 < 2);
        let mut world = World { rng, now: 0.0, reading, key: 1, trouble, has_screen, wish: Choice::Back, is_attended };
        let [offer_s, forward_s, turn_s, back_s, hold_s, rest_s, poor_signal_s] =
            std::array::from_fn(|_| world.rng.random_range(0.5..2.0));
        let (break_after_s, hold_to_move) = ((seed % 7 == 0).then_some(10.0), seed % 8 == 0);
        let settings = Settings {
            offer_s,
            forward_s,
            turn_s,
            back_s,
            hold_s,
            rest_s,
            poor_signal_s,
            break_after_s,
            hold_to_move,
            ..Default::default()
        };
        let (mut pilot, mut witness) = (Pilot::new(settings, None), Witness::default());
        for step in 0..STEPS {
            let event = if step == 0 { Event::Model(world.controls()) } else { world.next(&pilot.view()) };
            match event {
                Event::Tick => {}
                Event::Decision(reading) => pilot.decide(reading, world.now),
                Event::Arm => drop(pilot.arm(world.now)),
                Event::Disarm => pilot.disarm("Asked to."),
                Event::Model(controls) => pilot.set_controls(Some(controls)),
                Event::Key(key) => pilot.report_key(key, world.now),
                Event::Screen(made_at) => pilot.report_screen(made_at),
            }
            if !matches!(event, Event::Decision(_) | Event::Arm | Event::Key(_)) {
                pilot.tick(world.now);
            }
            assert!(pilot.events().all(|event| !event.reason.is_empty()));
            witness.check(event, world.now, &pilot).into_iter().for_each(|what| *begun.entry(what).or_default() += 1);
        }
    }
    // Waking in all six ways, four moves by scanning and three by steering. A pilot that never moved would pass the rest.
    assert!(begun.len() == 6 + 3 * 4 + 3 * 3 && begun.values().all(|&count| count >= 5), "{begun:?}");
}
