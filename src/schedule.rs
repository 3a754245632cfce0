//! The cues of a calibration: balanced, in random order, with rests of varied length.

use crate::engine::Command;
use crate::error::{Result, fail};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Each rest is longer than its nominal length by up to this share, so the next cue cannot be foreseen.
const REST_VARIATION: f64 = 0.5;

/// A way of timing the trials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    /// 4 s or more of rest, then 5 s of imagery; 20 trials a side.
    #[default]
    Standard,
    /// Batres-Mendoza et al. 2017: a cross for 3 s or more, then an arrow for 5 s; 32 arrows.
    Iqsa,
    /// Kaya and Saritas 2023: a 2 s cue, a 5 s task, then 3 s or more with the eyes closed.
    FeatureBank,
}

/// What the person is asked to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Cue {
    Ready,
    Rest,
    Left,
    Right,
    PrepareRest,
    PrepareLeft,
    PrepareRight,
    EyesClosed,
}

impl Cue {
    /// The label in the recording. Only rest, left and right are trained on.
    pub fn label(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Rest => "rest",
            Self::Left => "left",
            Self::Right => "right",
            Self::PrepareRest | Self::PrepareLeft | Self::PrepareRight => "prepare",
            Self::EyesClosed => "eyes_closed",
        }
    }

    pub fn intent(self) -> Command {
        match self {
            Self::Left => Command::Left,
            Self::Right => Command::Right,
            _ => Command::Rest,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub cue: Cue,
    pub seconds: f64,
}

/// A preset, with any of its numbers changed.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    pub preset: Preset,
    /// For each side.
    pub trials: Option<usize>,
    pub task_s: Option<f64>,
    /// The shortest rest.
    pub rest_s: Option<f64>,
}

impl Plan {
    /// The steps of each trial.
    pub fn trials(&self, seed: u64) -> Result<Vec<Vec<Step>>> {
        let (trials, rest_s) = match self.preset {
            Preset::Standard => (20, 4.0),
            Preset::Iqsa | Preset::FeatureBank => (16, 3.0),
        };
        let (trials, rest_s, task_s) =
            (self.trials.unwrap_or(trials), self.rest_s.unwrap_or(rest_s), self.task_s.unwrap_or(5.0));
        if !(1..=200).contains(&trials) {
            fail!(Config, "{trials} trials a side is not possible; use 1 to 200.");
        }
        if let Some(seconds) = [task_s, rest_s].into_iter().find(|seconds| !(1.0..=30.0).contains(seconds)) {
            fail!(Config, "A task or rest of {seconds} s is not possible; use 1 to 30 s.");
        }
        let mut tasks = vec![(Cue::PrepareLeft, Cue::Left), (Cue::PrepareRight, Cue::Right)];
        if self.preset == Preset::FeatureBank {
            // Closed eyes raise alpha, so its breaks cannot stand for rest; rest becomes a third task.
            tasks.push((Cue::PrepareRest, Cue::Rest));
        }
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut order = tasks.repeat(trials);
        // Shuffled in blocks of three a task, so that a run cut short is still balanced.
        order.chunks_mut(3 * tasks.len()).for_each(|block| block.shuffle(&mut rng));
        let step = |cue, seconds| Step { cue, seconds };
        let trial = |(prepare, task)| {
            let rest_s = rest_s * (1.0 + REST_VARIATION * rng.random::<f64>());
            match self.preset {
                Preset::FeatureBank => vec![step(prepare, 2.0), step(task, task_s), step(Cue::EyesClosed, rest_s)],
                _ => vec![step(Cue::Rest, rest_s), step(task, task_s)],
            }
        };
        Ok(order.into_iter().map(trial).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_is_balanced_shuffled_and_varied() {
        for (preset, sides) in [(Preset::Standard, 20), (Preset::Iqsa, 16), (Preset::FeatureBank, 16)] {
            let steps = |seed| Plan { preset, ..Plan::default() }.trials(seed).unwrap().concat();
            let count = |cue| steps(1).iter().filter(|step| step.cue == cue).count();
            assert_eq!((count(Cue::Left), count(Cue::Right)), (sides, sides));
            assert!(count(Cue::Rest) >= sides);
            assert!(steps(1).iter().zip(steps(2)).any(|(one, other)| one.cue != other.cue));
            assert!(steps(1).iter().filter(|step| step.seconds.fract() != 0.0).count() >= 2 * sides);
        }
    }
}
