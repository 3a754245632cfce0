//! Which of a stream's samples are cues. It may send one for each cue, whatever rate it states; or send all the
//! time, when only the changes count; or be a measurement.

use super::{Idle, Marker};
use crate::signal::columns::content::{Content, Profile};

/// This many samples in a row at the stated rate show that it is real, and with a new value each, a measurement.
const STEADY: u32 = 16;
/// Cues themselves may come at a stated rate below this.
const SLOW_HZ: f64 = 4.0;
/// A stream with no rate sends all the time if it repeats itself this often within this time.
const REPEATS: (u32, f64) = (32, 3.3);
/// Such a stream has stopped if it is silent for this long.
const SILENCE_S: f64 = 1.0;
/// Values that come this fast are judged as a column's are.
const DENSE_HZ: f64 = 20.0;

#[derive(Debug, Clone, Default)]
pub struct Cadence {
    rate: f64,
    is_continuous: bool,
    is_measured: bool,
    /// The newest sample's time and labels, and the step to it if it followed on.
    last: Option<(f64, Vec<String>)>,
    step: Option<f64>,
    /// A first sample that looks idle, until the next shows whether it was a cue.
    held: Option<Marker>,
    /// How many samples in a row have come at the stated rate, and how many with a new value each.
    punctual: u32,
    restless: u32,
    /// How many have been the same, and since when.
    repeats: (u32, f64),
    idle: Idle,
    known_idle: Option<&'static str>,
    /// The codes so far, their number, and the time of the first.
    codes: (Profile, u64, f64),
}

impl Cadence {
    pub fn new(rate: f64) -> Self {
        Self { rate, ..Self::default() }
    }

    /// At the start again, with what it has learnt.
    pub fn rewound(&self) -> Self {
        Self { is_continuous: self.is_continuous, known_idle: Some(self.idle.level()), ..Self::new(self.rate) }
    }

    /// Whether what it has learnt bears on the samples before.
    pub fn was_wrong(&self) -> bool {
        self.is_continuous && (self.rate < SLOW_HZ || self.idle.is_in_question())
    }

    pub fn is_analogue(&self) -> bool {
        self.is_measured || self.restless >= STEADY
    }

    pub fn holds_until(&self, label: &str) -> Option<f64> {
        let (time, _) = self.last.as_ref().filter(|(_, labels)| labels.iter().any(|held| held == label))?;
        self.step.map(|step| time + if self.rate > 0.0 { 1.0 / self.rate } else { step })
    }

    /// Takes each sample's code, if it is a number.
    pub fn measure(&mut self, time: f64, code: f64) {
        let (profile, count, first) = &mut self.codes;
        profile.see(code);
        (*first, *count) = (if *count == 0 { time } else { *first }, *count + 1);
        let dense = if self.rate < SLOW_HZ { DENSE_HZ } else { DENSE_HZ.min(self.rate / 2.0) };
        if count.is_power_of_two() && *count as f64 > dense * (time - *first) && time > *first {
            self.is_measured |=
                matches!(profile.content(), Content::Signal { .. } | Content::Levels { .. } | Content::Slow);
        }
    }

    /// Takes all the markers of the sample at `time`, and returns those that are cues.
    pub fn sift(&mut self, time: f64, mut markers: Vec<Marker>) -> Vec<Marker> {
        let now: Vec<String> = markers.iter().map(|marker| marker.label.clone()).collect();
        let is_new = self.last.as_ref().is_none_or(|(_, before)| *before != now);
        if is_new {
            self.idle.see(&now.concat());
        }
        let is_repeat = !is_new && time - self.repeats.1 < REPEATS.1;
        self.repeats = if is_repeat { (self.repeats.0.saturating_add(1), self.repeats.1) } else { (1, time) };
        let idle = self.known_idle.unwrap_or(self.idle.level());
        let Some((then, before)) = self.last.replace((time, now)) else {
            self.held = markers.pop_if(|marker| marker.label == idle && (self.rate >= SLOW_HZ || self.is_continuous));
            return markers;
        };
        self.step = Some(time - then).filter(|&step| self.follows_on(step));
        let held = self.held.take();
        if self.step.is_some() {
            markers.retain(|marker| marker.label != idle && !before.contains(&marker.label));
        } else {
            markers.splice(..0, held);
        }
        if !self.is_analogue() {
            let is_restless = self.step.is_some() && self.rate >= SLOW_HZ && !markers.is_empty();
            self.restless = if is_restless { self.restless + 1 } else { 0 };
        }
        markers.retain(|_| !self.is_analogue());
        markers
    }

    /// Whether a sample that comes `step` seconds after the last is part of a continuous flow.
    fn follows_on(&mut self, step: f64) -> bool {
        let is_fast = self.rate >= SLOW_HZ;
        let periods = step * self.rate;
        let is_punctual = if is_fast { periods < 1.5 } else { self.rate >= 1.0 && (periods - 1.0).abs() < 0.1 };
        self.punctual = if is_punctual { STEADY.min(self.punctual + 1) } else { 0 };
        self.is_continuous |= self.punctual == STEADY || self.repeats.0 >= REPEATS.0;
        is_fast && is_punctual || self.is_continuous && (self.rate >= 1.0 || step < SILENCE_S)
    }
}
