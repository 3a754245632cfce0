//! Random decisions, faults and requests, against a witness that shares no code with the pilot.

use super::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, HashSet};

const SEEDS: u64 = 400;
const STEPS: usize = 5000;
const GRADES: [Grade; 5] =
    [Grade::NotYet, Grade::FitToPractise, Grade::FitToDrive, Grade::FitToDrive, Grade::FitToDrive];

#[derive(Debug, Clone, Copy)]
enum Event {
    Tick,
    Decision(Reading),
    Arm,
    Disarm,
    Model(Controls),
    Key(Key),
}

struct World {
    rng: ChaCha8Rng,
    now: f64,
    reading: Reading,
    key: u64,
}

impl World {
    fn controls(&mut self) -> Controls {
        let mode = *[Mode::Scan, Mode::Steer, Mode::SteerAndSwitch].choose(&mut self.rng).unwrap();
        Controls { mode, delay_s: self.rng.random_range(0.0..2.0), grade: *GRADES.choose(&mut self.rng).unwrap() }
    }

    fn next(&mut self) -> Event {
        let longest = if self.rng.random_bool(0.001) { 2.0 } else { 0.06 };
        self.now += self.rng.random_range(0.0..longest);
        match self.rng.random_range(0..2000) {
            0 => Event::Model(self.controls()),
            1..3 => Event::Disarm,
            3..50 => Event::Arm,
            50..600 => {
                self.key += u64::from(self.rng.random_bool(0.03));
                let overtaken = u64::from(self.rng.random_bool(0.02));
                Event::Key(Key { key: self.key - overtaken, held: self.rng.random_bool(0.98) })
            }
            600..900 => Event::Tick,
            _ => Event::Decision(self.decision()),
        }
    }

    /// Unlike the engine's, these decisions may hold a command or a press in any state.
    fn decision(&mut self) -> Reading {
        let Self { rng, reading, .. } = self;
        match rng.random_range(0..1000) {
            0..4 => reading.state = *State::ALL.choose(rng).unwrap(),
            4..12 => reading.command = *[Command::Left, Command::Right].choose(rng).unwrap(),
            12..30 => reading.switch = true,
            30..50 => reading.state = State::Active,
            50..300 => (reading.command, reading.switch) = (Command::Rest, false),
            _ => {}
        }
        reading.expires = self.now + if rng.random_bool(0.002) { 0.03 } else { 0.75 };
        *reading
    }
}

#[derive(Default)]
struct Witness {
    now: f64,
    latest: Option<Reading>,
    /// Whether someone has asked to arm since the last thing that must disarm.
    asked: bool,
    is_fit: bool,
    resting_since: Option<f64>,
    poor_since: Option<f64>,
    was_armed: bool,
    keys: HashSet<u64>,
    /// The key that began the move, and when it was last reported.
    holding: Option<(u64, f64)>,
    moving: Option<(Choice, f64)>,
}

impl Witness {
    /// Returns the move that has just begun.
    fn check(&mut self, event: Event, now: f64, pilot: &Pilot) -> Option<Choice> {
        let (view, settings) = (pilot.view(), pilot.settings());
        if now - std::mem::replace(&mut self.now, now) >= 0.25 || self.latest.is_none_or(|last| now >= last.expires) {
            self.asked = false;
        }
        let (mut pressed, mut turned, mut new_key) = (false, false, None);
        match event {
            Event::Tick => {}
            Event::Arm => self.asked = true,
            Event::Disarm => self.asked = false,
            Event::Model(controls) => (self.asked, self.is_fit) = (false, controls.grade == Grade::FitToDrive),
            Event::Key(Key { key, held }) => {
                new_key = (self.keys.insert(key) && held).then_some((key, now));
                if self.holding.is_some_and(|(holding, _)| holding == key) {
                    self.holding = Some((key, if held { now } else { f64::NEG_INFINITY }));
                }
            }
            Event::Decision(reading) => {
                let before = self.latest.replace(reading).filter(|before| before.state == State::Active);
                pressed = reading.switch && before.is_some_and(|before| !before.switch);
                turned = reading.command != Command::Rest && before.is_some_and(|b| b.command != reading.command);
                let rests = reading.state == State::Active && reading.command == Command::Rest && !reading.switch;
                self.resting_since = rests.then(|| self.resting_since.unwrap_or(now));
                self.poor_since = (reading.state == State::PoorSignal).then(|| self.poor_since.unwrap_or(now));
                self.asked &= !matches!(reading.state, State::Stopped | State::Paused | State::NoSignal);
            }
        }
        self.asked &= self.poor_since.is_none_or(|since| now - since < settings.poor_signal_s);

        let is_armed = view.phase != Phase::Disarmed;
        assert!(!is_armed || (self.asked && self.is_fit), "armed with nobody asking, or with an unfit model");
        assert!(is_armed || view.reason.is_some(), "disarmed without a reason");
        if !std::mem::replace(&mut self.was_armed, is_armed) && is_armed {
            assert!(self.resting_since.is_some_and(|since| now - since >= settings.rest_s), "armed without rest");
        }
        assert_eq!(view.speeds() != [0.0; 2], view.phase == Phase::Moving);
        let before = self.moving.take();
        let choice = view.movement()?;
        assert!(self.latest.is_some_and(|last| last.state == State::Active && now < last.expires), "not active");
        assert!(before.is_none() || !pressed, "a press did not stop the move");
        let bound = match choice {
            Choice::Forward if self.holding.is_some() => settings.hold_s,
            Choice::Forward => settings.forward_s,
            Choice::Back => settings.back_s,
            _ => settings.turn_s,
        };
        let is_held = self.holding.is_none_or(|(_, reported)| now - reported < 0.3);
        let goes_on = before.filter(|&(earlier, since)| earlier == choice && now - since < bound && is_held);
        if goes_on.is_none() {
            assert!(
                pressed || turned || new_key.is_some(),
                "{choice:?} began unprompted, or outlasted its bound or key"
            );
            self.holding = new_key;
        }
        self.moving = Some(goes_on.unwrap_or((choice, now)));
        goes_on.is_none().then_some(choice)
    }
}

#[test]
fn nothing_moves_disarmed_inactive_unprompted_beyond_its_bound_or_after_a_stop() {
    let mut begun = BTreeMap::<String, u32>::new();
    for seed in 0..SEEDS {
        let reading =
            Reading { state: State::Active, command: Command::Rest, switch: false, masked: false, expires: 0.0 };
        let mut world = World { rng: ChaCha8Rng::seed_from_u64(seed), now: 0.0, reading, key: 1 };
        let [offer_s, forward_s, turn_s, back_s, hold_s, rest_s, poor_signal_s] =
            std::array::from_fn(|_| world.rng.random_range(0.5..2.0));
        let settings =
            Settings { offer_s, forward_s, turn_s, back_s, hold_s, rest_s, poor_signal_s, ..Default::default() };
        let (mut pilot, mut witness) = (Pilot::new(settings, None), Witness::default());
        for step in 0..STEPS {
            let event = if step == 0 { Event::Model(world.controls()) } else { world.next() };
            match event {
                Event::Tick => {}
                Event::Decision(reading) => pilot.decide(reading, world.now),
                Event::Arm => drop(pilot.arm(world.now)),
                Event::Disarm => pilot.disarm("Asked to."),
                Event::Model(controls) => pilot.set_controls(Some(controls)),
                Event::Key(key) => pilot.report_key(key, world.now),
            }
            if matches!(event, Event::Tick | Event::Disarm | Event::Model(_)) {
                pilot.tick(world.now);
            }
            if let Some(choice) = witness.check(event, world.now, &pilot) {
                *begun.entry(format!("{:?} {choice:?}", pilot.mode().unwrap())).or_default() += 1;
            }
        }
    }
    // Four moves by scanning and three by each way of steering. A pilot that never moved would pass all the rest.
    assert!(begun.len() == 10 && begun.values().all(|&count| count >= 10), "{begun:?}");
}
