//! A rider who wants nothing.

use super::{STEP_S, harmless_pilot, keep_armed};
use crate::engine::State;
use crate::pilot::{Controls, Happening, Pilot, Reading, Settings};
use serde::Serialize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct IdleCounts {
    pub minutes: f64,
    pub presses: usize,
    pub moves: usize,
    pub breaks: usize,
    pub disarms: usize,
    /// Of a second pilot, which takes no break.
    pub moves_awake: usize,
}

pub struct Idle {
    pilot: Pilot,
    awake: Pilot,
    now: f64,
    was_pressing: bool,
    pub counts: IdleCounts,
}

impl Idle {
    pub fn new(settings: &Settings, controls: Controls) -> Self {
        let [pilot, awake] = [(); 2].map(|()| harmless_pilot(settings, controls));
        Self { pilot, awake, now: 0.0, was_pressing: false, counts: IdleCounts::default() }
    }

    /// Takes the reading that ends the next `seconds` of signal.
    pub fn hear(&mut self, reading: Reading, seconds: f64) {
        self.counts.minutes += seconds / 60.0;
        self.counts.presses +=
            usize::from(!std::mem::replace(&mut self.was_pressing, reading.switch) && reading.switch);
        self.wait(seconds);
        self.decide(reading);
    }

    /// For a gap in a recording, through which a live engine would have said that there is no signal.
    pub fn lose_signal(&mut self, seconds: f64) {
        // Any longer has disarmed already.
        for _ in 0..(seconds.min(self.pilot.settings().poor_signal_s + 1.0) / STEP_S).ceil() as usize {
            self.decide(Reading::resting(State::NoSignal, 0.0));
            self.wait(STEP_S);
        }
    }

    fn wait(&mut self, seconds: f64) {
        let (start, steps) = (self.now, (seconds / STEP_S).ceil());
        self.now += seconds;
        for now in (1..steps as usize).map(|step| start + seconds * step as f64 / steps) {
            self.pilot.tick(now);
            self.awake.tick(now);
        }
    }

    fn decide(&mut self, reading: Reading) {
        for pilot in [&mut self.pilot, &mut self.awake] {
            // A recording is never late.
            pilot.decide(Reading { expires: f64::INFINITY, ..reading }, self.now);
            keep_armed(pilot, self.now);
        }
        self.awake.keep_awake();
        self.counts.moves_awake += self.awake.events().filter(|event| event.event == Happening::Move).count();
        for event in self.pilot.events() {
            match event.event {
                Happening::Move => self.counts.moves += 1,
                Happening::Break => self.counts.breaks += 1,
                Happening::Disarm => self.counts.disarms += 1,
                _ => {}
            }
        }
    }
}
