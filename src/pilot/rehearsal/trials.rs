//! A rider who answers each question with a recorded trial: a task if they want that option, and otherwise a rest.

use super::{STEP_S, harmless_pilot, keep_armed};
use crate::linalg::quantile;
use crate::model::card::riding::Choosing;
use crate::pilot::{Choice, Controls, Happening, Pilot, Reading, Settings};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

/// A choice that takes longer is given up.
const PATIENCE_S: f64 = 240.0;
/// The first choice begins once the pilot is armed, or after this long.
const ARMING_S: f64 = 15.0;

/// Plays a recording from any moment.
pub trait Player {
    fn seek(&mut self, at: f64);
    /// Plays on, and adds what is decided meanwhile.
    fn play(&mut self, seconds: f64, readings: &mut Vec<Reading>);
}

/// Each trial from its cue, for as long as it may be played on. Both lists are gone through in order, round and round.
#[derive(Clone, Default)]
pub struct Reel {
    pub tasks: Vec<Range<f64>>,
    pub rests: Vec<Range<f64>>,
}

pub struct Rehearsal<P> {
    pilot: Pilot,
    player: P,
    reel: Reel,
    /// How many rests and tasks have been begun, and the seconds that are left of the latest.
    begun: [usize; 2],
    left_s: f64,
    readings: Vec<Reading>,
    now: f64,
}

impl<P: Player> Rehearsal<P> {
    /// `None` unless there are trials of both kinds.
    pub fn new(settings: &Settings, controls: Controls, player: P, reel: Reel) -> Option<Self> {
        let (pilot, readings) = (harmless_pilot(settings, controls), Vec::new());
        let is_whole = !reel.tasks.is_empty() && !reel.rests.is_empty();
        is_whole.then_some(Self { pilot, player, reel, begun: [0; 2], left_s: 0.0, readings, now: 0.0 })
    }

    /// Wants this many moves at random, and then nothing for some minutes.
    pub fn measure(mut self, wishes: usize, idle_minutes: f64) -> Choosing {
        let mut moves = self.pilot.settings().options.clone();
        moves.retain(|option| option.is_move());
        while self.now < ARMING_S && (self.pilot.is_disarmed() || self.pilot.is_arming()) {
            self.step(None);
        }
        let (mut random, mut times, mut correct, mut wrong) = (ChaCha8Rng::seed_from_u64(0), Vec::new(), 0, 0);
        for _ in 0..wishes {
            let wanted = moves.choose(&mut random).copied();
            let (made, seconds) = self.choose(wanted);
            correct += usize::from(made == wanted);
            wrong += usize::from(made.is_some() && made != wanted);
            times.push(seconds);
        }
        let (end, mut idle_moves) = (self.now + 60.0 * idle_minutes, 0);
        while self.now < end {
            self.pilot.keep_awake();
            idle_moves += usize::from(self.step(None).is_some());
        }
        Choosing {
            correct: correct as f64 / wishes as f64,
            wrong: wrong as f64 / wishes as f64,
            median_s: quantile(&mut times, 0.5),
            idle_per_min: idle_moves as f64 / idle_minutes,
        }
    }

    /// From the end of the last move to the start of the next. A break that comes meanwhile is the rider's to end.
    fn choose(&mut self, wanted: Option<Choice>) -> (Option<Choice>, f64) {
        self.pilot.keep_awake();
        let (start, mut made) = (self.now, None);
        while made.is_none() && self.now - start < PATIENCE_S {
            made = self.step(wanted);
        }
        let seconds = self.now - start;
        while self.pilot.view().movement().is_some() {
            self.step(None);
        }
        (made, seconds)
    }

    /// Returns the move that has begun.
    fn step(&mut self, wanted: Option<Choice>) -> Option<Choice> {
        if self.left_s < STEP_S {
            self.begin_trial(false);
        }
        (self.now, self.left_s) = (self.now + STEP_S, self.left_s - STEP_S);
        self.player.play(STEP_S, &mut self.readings);
        if self.readings.is_empty() {
            self.pilot.tick(self.now);
        }
        for reading in self.readings.drain(..) {
            self.pilot.decide(Reading { expires: f64::INFINITY, ..reading }, self.now);
        }
        keep_armed(&mut self.pilot, self.now);
        let (mut is_asked, mut made) = (false, None);
        for event in self.pilot.events() {
            is_asked |= event.event == Happening::Offer;
            made = made.or(event.option.filter(|_| event.event == Happening::Move));
        }
        if is_asked {
            self.begin_trial(wanted.is_some_and(|wanted| self.pilot.view().calls_for(wanted)));
        }
        made
    }

    fn begin_trial(&mut self, is_task: bool) {
        let trials = if is_task { &self.reel.tasks } else { &self.reel.rests };
        let begun = &mut self.begun[usize::from(is_task)];
        let trial = &trials[*begun % trials.len()];
        self.player.seek(trial.start);
        (*begun, self.left_s) = (*begun + 1, trial.end - trial.start);
    }
}
