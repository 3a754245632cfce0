//! A simulated face: each muscle gives a burst of noise, and a swing of the skin that moves under the electrodes.

use super::scalp::{CHANNELS, Frame, Place, Rhythm, add, noise, spread};
use crate::model::activity::Activity;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The time constants of the muscles' tension, and of the headset's high-pass filter.
const TENSION_S: f64 = 0.06;
const HIGH_PASS_S: f64 = 1.0;
const REACTION_S: f64 = 0.4;

/// Where a muscle on the right lies, and the µV of its noise and of its swing.
type Anatomy = (Place, f64, f64);
const BROW: Anatomy = ((0.4, 0.85), 35.0, 1800.0);
const CHEEK: Anatomy = ((0.95, 0.35), 25.0, 400.0);
const JAW: Anatomy = ((0.95, 0.05), 60.0, 150.0);
const NECK: Anatomy = ((0.6, -0.95), 30.0, 200.0);

/// What the simulated person does for the face switch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Gesture {
    #[default]
    Eyebrows,
    Smile,
    Bite,
}

impl From<Gesture> for Activity {
    fn from(gesture: Gesture) -> Self {
        match gesture {
            Gesture::Eyebrows => Self::Eyebrows,
            Gesture::Smile => Self::Smile,
            Gesture::Bite => Self::Bite,
        }
    }
}

/// What the face is doing at one moment.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Expression {
    pub gesturing: bool,
    /// With the seconds since its cue.
    pub activity: Option<(Activity, f64)>,
}

/// How hard the brow, the cheek, the jaw and the neck pull, where a gesture is 1.
fn pulls(activity: Activity, since_cue: f64) -> [f64; 4] {
    let time = since_cue - REACTION_S;
    let pulse = |every_s: f64, for_s: f64| f64::from(time >= 0.0 && time % every_s < for_s);
    let scaled = |by: f64, pulls: [f64; 4]| pulls.map(|pull| by * pull);
    match activity {
        // Syllables, in phrases.
        Activity::Talking => scaled(pulse(2.6, 2.1) * pulse(0.23, 0.14), [0.0, 0.3, 0.08, 0.05]),
        Activity::Laughing => scaled(pulse(3.3, 2.4), [0.0, 0.8, 0.1, 0.4 * pulse(0.2, 0.1)]),
        Activity::Chewing => scaled(pulse(0.75, 0.3), [0.0, 0.15, 0.6, 0.0]),
        Activity::Swallowing => scaled(pulse(3.2, 0.7), [0.0, 0.1, 0.15, 0.25]),
        Activity::Yawning => scaled(pulse(6.0, 3.5), [0.1, 0.4, 0.1, 0.5]),
        Activity::TurningHead => scaled(pulse(1.9, 1.1), [0.0, 0.0, 0.0, 0.7]),
        Activity::Eyebrows => [pulse(2.4, 1.0), 0.0, 0.0, 0.0],
        Activity::Smile => [0.0, pulse(2.4, 1.0), 0.0, 0.0],
        Activity::Bite => [0.0, 0.0, pulse(2.4, 1.0), 0.0],
    }
}

pub struct Face {
    gesture: Muscle,
    /// In the order of [`pulls`].
    others: [Muscle; 4],
}

impl Face {
    pub fn new(gesture: Gesture, seed: u64, rate: f64) -> Self {
        let muscle = |anatomy, stream| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(stream);
            Muscle::new(anatomy, rng, rate)
        };
        let own = match gesture {
            Gesture::Eyebrows => BROW,
            Gesture::Smile => CHEEK,
            Gesture::Bite => JAW,
        };
        Self { gesture: muscle(own, 1), others: [muscle(BROW, 3), muscle(CHEEK, 4), muscle(JAW, 5), muscle(NECK, 6)] }
    }

    /// Adds the next sample's share to `frame`.
    pub fn add_to(&mut self, frame: &mut Frame, Expression { gesturing, activity }: Expression) {
        self.gesture.add_to(frame, f64::from(gesturing));
        let pulls = activity.map_or([0.0; 4], |(activity, since_cue)| pulls(activity, since_cue));
        for (muscle, pull) in self.others.iter_mut().zip(pulls) {
            if pull > 0.0 || !muscle.is_still() {
                muscle.add_to(frame, pull);
            }
        }
    }
}

struct Muscle {
    rng: ChaCha8Rng,
    rate: f64,
    muscle_uv: f64,
    swing_uv: f64,
    /// How strongly each electrode is affected.
    reach: Frame,
    fibres: [Rhythm; CHANNELS],
    /// No two pulls are alike: this one's strength, and each electrode's swing.
    effort: f64,
    drag: Frame,
    held: bool,
    tension: f64,
    /// What the headset's filter has come to take for zero.
    settled: f64,
}

impl Muscle {
    fn new(((x, y), muscle_uv, swing_uv): Anatomy, rng: ChaCha8Rng, rate: f64) -> Self {
        let (left, right) = (spread((-x, y), 0.65), spread((x, y), 0.65));
        Self {
            rng,
            rate,
            muscle_uv,
            swing_uv,
            reach: std::array::from_fn(|channel| left[channel].max(right[channel])),
            fibres: std::array::from_fn(|_| Rhythm::new(36.0, 20.0, rate)),
            effort: 1.0,
            drag: [0.0; CHANNELS],
            held: false,
            tension: 0.0,
            settled: 0.0,
        }
    }

    /// Whether its last swing is far below the headset's resolution.
    fn is_still(&self) -> bool {
        self.tension + self.settled < 1e-6
    }

    fn add_to(&mut self, frame: &mut Frame, pull: f64) {
        if pull > 0.0 && !self.held {
            self.effort = self.rng.random_range(0.7..1.3);
            // While the last swing is still fading, a new pattern would make the signal jump.
            if self.settled < 0.005 {
                self.drag = self.reach.map(|reach| reach * reach * (1.0 + 0.2 * noise(&mut self.rng)));
            }
        }
        self.held = pull > 0.0;
        self.tension += (pull * self.effort - self.tension) / (TENSION_S * self.rate);
        self.settled += (self.tension - self.settled) / (HIGH_PASS_S * self.rate);
        add(frame, self.swing_uv * (self.tension - self.settled), &self.drag);
        for ((value, fibres), reach) in frame.iter_mut().zip(&mut self.fibres).zip(self.reach) {
            *value += self.tension * self.muscle_uv * reach * fibres.next(&mut self.rng);
        }
    }
}
