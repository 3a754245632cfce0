//! A pilot, and a rider to play with it.

use super::*;

pub const STEP_S: f64 = 0.05;
pub const REST: Reading = Reading::resting(State::Active, 0.0);
pub const PRESS: Reading = Reading { switch: true, ..REST };
pub const POOR: Reading = Reading::resting(State::PoorSignal, 0.0);
pub const LOST: Reading = Reading::resting(State::NoSignal, 0.0);

pub fn turn(command: Command) -> Reading {
    Reading { command, ..REST }
}

pub struct Rig {
    pub pilot: Pilot,
    pub now: f64,
}

impl Rig {
    pub fn new(controls: Controls, settings: Settings) -> Self {
        let mut rig = Self { pilot: Pilot::new(settings, Some(controls)), now: 0.0 };
        rig.rest(4.0);
        rig
    }

    pub fn armed(mode: Mode, choose: Choose, delay_s: f64) -> Self {
        Self::new(controls(mode, choose, delay_s), Settings::default()).arm()
    }

    pub fn arm(mut self) -> Self {
        self.pilot.arm(self.now).unwrap();
        assert_eq!(self.phase(), Phase::Choosing);
        self
    }

    /// Returns the options seen meanwhile, each with whether it was moving.
    pub fn play(&mut self, seconds: f64, reading: Reading) -> Vec<(Choice, bool)> {
        let mut seen = Vec::new();
        for _ in 0..(seconds / STEP_S).round() as usize {
            self.now += STEP_S;
            self.pilot.decide(Reading { expires: self.now + 0.75, ..reading }, self.now);
            seen.extend(self.pilot.view().option.map(|option| (option, self.phase() == Phase::Moving)));
        }
        seen.dedup();
        seen
    }

    pub fn rest(&mut self, seconds: f64) -> Vec<(Choice, bool)> {
        self.play(seconds, REST)
    }

    /// Returns the move that is under way once it has been let go.
    pub fn press(&mut self) -> Option<Choice> {
        self.play(STEP_S, PRESS);
        self.rest(STEP_S);
        self.movement()
    }

    /// Presses in good time.
    pub fn answer(&mut self) -> Option<Choice> {
        self.rest(self.pilot.controls().unwrap().delay_s + 0.2);
        self.press()
    }

    pub fn hold(&mut self, key: u64) -> Option<Choice> {
        self.rest(0.1);
        self.pilot.report_key(Key { key, held: true, turns_only: false }, self.now);
        self.movement()
    }

    pub fn wait_for(&mut self, asking: Asking, option: Option<Choice>) {
        let start = self.now;
        while (self.pilot.view().asking, self.pilot.view().option) != (Some(asking), option) {
            self.rest(STEP_S);
            assert!(self.now - start < 200.0, "{asking:?} {option:?} never came");
        }
    }

    pub fn movement(&self) -> Option<Choice> {
        self.pilot.view().movement()
    }

    pub fn phase(&self) -> Phase {
        self.pilot.view().phase
    }

    pub fn is_on_break(&self) -> bool {
        self.pilot.view().on_break
    }
}
