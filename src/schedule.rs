//! The cues of a calibration: balanced, in random order, with rests of varied length.

use crate::error::{Result, fail};
use crate::model::activity::Activity;
use crate::pilot::weigh::{BLANK_S, OFFER_S};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Each rest is longer than its nominal length by up to this share, so the next cue cannot be foreseen.
const REST_VARIATION: f64 = 0.5;
const GESTURE_S: f64 = 2.5;
/// An activity lasts this many times as long as a task.
const ACTIVITY_LENGTH: f64 = 1.4;
/// Trials of activities for every five of the gesture. Twenty gestures then come with the five and a half minutes of rest
/// that a face switch is graded on. Imagined tasks are rest to it too, so beside them fewer will do.
const ACTIVITIES_ALONE: usize = 6;
const ACTIVITIES_WITH_IMAGERY: usize = 4;

/// A way of timing the trials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    /// 30 trials of each task and of rest, at the pace of weighed offers: 4 s, after a break of 1 s or more.
    /// A gesture alone has 20, of 5 s after 2 s.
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
    /// The face gesture.
    Switch,
    /// The time before a trial, where rest is a trial too.
    Break,
}

impl Cue {
    /// The label in the recording. Only rest, left, right and switch are trained on.
    pub fn label(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Rest => "rest",
            Self::Left => "left",
            Self::Right => "right",
            Self::PrepareRest | Self::PrepareLeft | Self::PrepareRight => "prepare",
            Self::EyesClosed => "eyes_closed",
            Self::Switch => "switch",
            Self::Break => "break",
        }
    }

    /// The cue that announces this one.
    fn warning(self) -> Self {
        match self {
            Self::Left => Self::PrepareLeft,
            Self::Right => Self::PrepareRight,
            Self::Rest => Self::PrepareRest,
            _ => Self::Ready,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub cue: Cue,
    pub seconds: f64,
    /// What the person does during this rest.
    pub activity: Option<Activity>,
}

/// A preset, with any of its numbers changed.
#[derive(Debug, Clone)]
pub struct Plan {
    pub preset: Preset,
    /// For each task.
    pub trials: Option<usize>,
    pub task_s: Option<f64>,
    /// The shortest time between trials.
    pub rest_s: Option<f64>,
    /// Some of left, right and switch.
    pub tasks: Vec<Cue>,
    /// Makes rest a trial of the standard preset, so that a model cannot tell it from a task by the sight of the cue.
    /// Without this, as in a simulated file, rest is the 4 s or more between trials.
    pub cued_rest: bool,
    /// The person's gesture, if the standard preset is to cue every other activity as rest.
    pub activities_beside: Option<Activity>,
}

impl Default for Plan {
    fn default() -> Self {
        let tasks = vec![Cue::Left, Cue::Right];
        Self {
            preset: Preset::Standard,
            trials: None,
            task_s: None,
            rest_s: None,
            tasks,
            cued_rest: false,
            activities_beside: None,
        }
    }
}

impl Plan {
    /// Whether rest is a trial. Closed eyes raise alpha, so feature-bank's breaks cannot stand for it.
    pub fn cues_rest(&self) -> bool {
        self.preset == Preset::FeatureBank || (self.preset == Preset::Standard && self.cued_rest)
    }

    /// The trials of each task, their length, and the shortest time between them.
    pub fn timing(&self) -> (usize, f64, f64) {
        let (trials, task_s, rest_s) = match self.preset {
            Preset::Standard if self.cued_rest && self.tasks != [Cue::Switch] => (30, OFFER_S, BLANK_S),
            Preset::Standard => (20, 5.0, if self.cued_rest { 2.0 } else { 4.0 }),
            Preset::Iqsa | Preset::FeatureBank => (16, 5.0, 3.0),
        };
        (self.trials.unwrap_or(trials), self.task_s.unwrap_or(task_s), self.rest_s.unwrap_or(rest_s))
    }

    /// The steps of each trial.
    pub fn trials(&self, seed: u64) -> Result<Vec<Vec<Step>>> {
        let (trials, task_s, rest_s) = self.timing();
        if !(1..=200).contains(&trials) {
            fail!(Config, "{trials} trials a side is not possible; use 1 to 200.");
        }
        if let Some(seconds) = [task_s, rest_s].into_iter().find(|seconds| !(1.0..=30.0).contains(seconds)) {
            fail!(Config, "A task or rest of {seconds} s is not possible; use 1 to 30 s.");
        }
        let classes: Vec<Cue> = self.tasks.iter().copied().chain(self.cues_rest().then_some(Cue::Rest)).collect();
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut order = classes.repeat(trials);
        // Shuffled in blocks of three a task, so that a run cut short is still balanced.
        order.chunks_mut(3 * classes.len()).for_each(|block| block.shuffle(&mut rng));
        // A run that opened with rest would seem not to have begun.
        if let Some(first_task) = order.iter().position(|&cue| cue != Cue::Rest).filter(|_| self.cued_rest) {
            order.swap(0, first_task);
        }
        let mut order: Vec<(Cue, Option<Activity>)> = order.into_iter().map(|cue| (cue, None)).collect();
        let activities = self.activities(trials, &mut rng);
        let spacing = order.len() as f64 / activities.len() as f64;
        // Spread over the whole run, so that whichever part is held out, the others have them too.
        for (place, &activity) in activities.iter().enumerate().rev() {
            order.insert(1 + (spacing * (place as f64 + rng.random::<f64>())) as usize, (Cue::Rest, Some(activity)));
        }
        let step = |cue, seconds| Step { cue, seconds, activity: None };
        let trial = |(cue, activity): (Cue, Option<Activity>)| {
            let rest_s = rest_s * (1.0 + REST_VARIATION * rng.random::<f64>());
            let task = match (cue, activity) {
                (_, Some(_)) => Step { cue, seconds: ACTIVITY_LENGTH * task_s, activity },
                (Cue::Switch, _) => step(cue, GESTURE_S),
                _ => step(cue, task_s),
            };
            match self.preset {
                Preset::FeatureBank => vec![step(cue.warning(), 2.0), task, step(Cue::EyesClosed, rest_s)],
                _ => vec![step(if self.cues_rest() { Cue::Break } else { Cue::Rest }, rest_s), task],
            }
        };
        Ok(order.into_iter().map(trial).collect())
    }

    /// In shuffled rounds, so that none comes again before all have come.
    fn activities(&self, trials: usize, rng: &mut ChaCha8Rng) -> Vec<Activity> {
        let Some(own) = self.activities_beside.filter(|_| self.preset == Preset::Standard) else { return Vec::new() };
        let count = trials * if self.tasks == [Cue::Switch] { ACTIVITIES_ALONE } else { ACTIVITIES_WITH_IMAGERY } / 5;
        let mut round: Vec<Activity> = Activity::ALL.into_iter().filter(|&activity| activity != own).collect();
        // A short run has fewer kinds, since each must come twice to be both learnt and tested.
        round.shuffle(rng);
        round.truncate((count / 2).max(1));
        let mut all = round.repeat(count.div_ceil(round.len()));
        all.chunks_mut(round.len()).for_each(|round| round.shuffle(rng));
        all.truncate(count);
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cued_rest_is_as_long_and_as_frequent_as_a_task_and_follows_the_same_break() {
        let plan = Plan { tasks: vec![Cue::Right, Cue::Switch], cued_rest: true, ..Plan::default() };
        let trials = plan.trials(1).unwrap();
        let lengths =
            |cue| trials.iter().filter(|trial| trial[1].cue == cue).map(|trial| trial[1].seconds).collect::<Vec<_>>();
        assert_eq!(
            [Cue::Rest, Cue::Right, Cue::Switch, Cue::Left].map(lengths),
            [vec![4.0; 30], vec![4.0; 30], vec![2.5; 30], vec![]]
        );
        assert!(trials.iter().all(|trial| trial[0].cue == Cue::Break && (1.0..=1.5).contains(&trial[0].seconds)));
    }

    #[test]
    fn a_gesture_comes_with_every_other_activity_and_six_minutes_of_rest() {
        for tasks in [vec![Cue::Switch], vec![Cue::Left, Cue::Switch]] {
            for (seed, cued_rest) in (0..50).map(|seed| (seed, seed % 2 == 0)) {
                let activities_beside = Some(Activity::Smile);
                let plan = Plan { tasks: tasks.clone(), cued_rest, activities_beside, ..Plan::default() };
                let steps = plan.trials(seed).unwrap().concat();
                let times = |activity| steps.iter().filter(|step| step.activity == Some(activity)).count();
                let rounds = if cued_rest || tasks.len() == 1 { 3 } else { 2 };
                assert_eq!(
                    Activity::ALL.map(times),
                    Activity::ALL.map(|one| rounds * usize::from(one != Activity::Smile))
                );
                assert!(steps.iter().all(|step| step.activity.is_none() || step.cue == Cue::Rest));
                // The break after a gesture may still hold it.
                let is_rest = |pair: &&[Step]| match pair[1].cue {
                    Cue::Break => pair[0].cue != Cue::Switch,
                    cue => cue != Cue::Switch,
                };
                assert!(steps.windows(2).filter(is_rest).map(|pair| pair[1].seconds).sum::<f64>() > 360.0);
            }
        }
    }

    #[test]
    fn a_short_run_has_few_activities_and_each_twice_and_a_published_protocol_has_none() {
        let activities = |preset, trials| -> Vec<Activity> {
            let (tasks, activities_beside) = (vec![Cue::Switch], Some(Activity::Bite));
            let plan = Plan { preset, trials: Some(trials), tasks, activities_beside, ..Plan::default() };
            plan.trials(1).unwrap().concat().iter().filter_map(|step| step.activity).collect()
        };
        for trials in 2..20 {
            let all = activities(Preset::Standard, trials);
            assert_eq!(all.len(), 6 * trials / 5);
            assert!(all.iter().all(|one| all.iter().filter(|other| *other == one).count() >= 2));
        }
        assert_eq!([Preset::Iqsa, Preset::FeatureBank].map(|preset| activities(preset, 20)), [[], []]);
    }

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
