//! A simulated facial gesture: a burst of muscle noise, and the swing of skin that moves under the electrodes.

use super::scalp::{CHANNELS, Frame, Place, Rhythm, add, noise, spread};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The time constants of the muscles' tension, and of the headset's high-pass filter.
const TENSION_S: f64 = 0.06;
const HIGH_PASS_S: f64 = 1.0;

/// What the simulated person does for the face switch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Gesture {
    #[default]
    Eyebrows,
    Smile,
    Bite,
}

impl Gesture {
    /// Where its muscle on the right lies, and the µV of its noise and of its swing.
    fn anatomy(self) -> (Place, f64, f64) {
        match self {
            Self::Eyebrows => ((0.4, 0.85), 35.0, 1800.0),
            Self::Smile => ((0.95, 0.35), 25.0, 400.0),
            Self::Bite => ((0.95, 0.05), 60.0, 150.0),
        }
    }
}

pub struct Face {
    rng: ChaCha8Rng,
    rate: f64,
    muscle_uv: f64,
    swing_uv: f64,
    /// How strongly each electrode is affected.
    reach: Frame,
    fibres: [Rhythm; CHANNELS],
    /// No two gestures are alike: this one's strength, and each electrode's swing.
    effort: f64,
    pull: Frame,
    held: bool,
    tension: f64,
    /// What the headset's filter has come to take for zero.
    settled: f64,
}

impl Face {
    pub fn new(gesture: Gesture, seed: u64, rate: f64) -> Self {
        let ((x, y), muscle_uv, swing_uv) = gesture.anatomy();
        let (left, right) = (spread((-x, y), 0.65), spread((x, y), 0.65));
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(1);
        Self {
            rng,
            rate,
            muscle_uv,
            swing_uv,
            reach: std::array::from_fn(|channel| left[channel].max(right[channel])),
            fibres: std::array::from_fn(|_| Rhythm::new(36.0, 20.0, rate)),
            effort: 1.0,
            pull: [0.0; CHANNELS],
            held: false,
            tension: 0.0,
            settled: 0.0,
        }
    }

    /// Adds the next sample's share to `frame`.
    pub fn add_to(&mut self, frame: &mut Frame, held: bool) {
        if held && !self.held {
            self.effort = self.rng.random_range(0.7..1.3);
            // While the last swing is still fading, a new pattern would make the signal jump.
            if self.settled < 0.005 {
                self.pull = self.reach.map(|reach| reach * reach * (1.0 + 0.2 * noise(&mut self.rng)));
            }
        }
        self.held = held;
        self.tension += (if held { self.effort } else { 0.0 } - self.tension) / (TENSION_S * self.rate);
        self.settled += (self.tension - self.settled) / (HIGH_PASS_S * self.rate);
        add(frame, self.swing_uv * (self.tension - self.settled), &self.pull);
        for ((value, fibres), reach) in frame.iter_mut().zip(&mut self.fibres).zip(self.reach) {
            *value += self.tension * self.muscle_uv * reach * fibres.next(&mut self.rng);
        }
    }
}
