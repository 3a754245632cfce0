//! What a controller would have received on held-out signal, counted as `benches/accuracy.py` counts it.

use crate::engine::evidence::Evidence;
use crate::model::card::CommandFigures;
use crate::model::control::Control;
use crate::model::policy::{Calibration, Policy};
use crate::training::holdout::TestBlock;
use crate::training::trials::dataset::Dataset;

/// What every replay of one pipeline has in common.
#[derive(Debug, Clone, Copy)]
pub struct Setting {
    pub classes: usize,
    pub rest: Option<usize>,
    pub hop_s: f64,
    pub lag_s: f64,
    pub control: Control,
}

impl Setting {
    pub fn of(dataset: &Dataset) -> Self {
        let (classes, control) = (&dataset.corpus.classes, dataset.corpus.control);
        Self { classes: classes.count(), rest: classes.rest(), hop_s: dataset.hop_s(), lag_s: dataset.lag_s(), control }
    }
}

/// A block with calibrated probabilities, ready to be played under any policy.
pub struct Replay<'a> {
    block: &'a TestBlock,
    /// For each step, `None` where the engine would not be active.
    p: Vec<Option<Vec<f64>>>,
    setting: Setting,
}

impl<'a> Replay<'a> {
    pub fn new(block: &'a TestBlock, calibration: &Calibration, setting: Setting) -> Self {
        let mut p: Vec<_> = block.steps.iter().map(|step| step.p.clone().filter(|_| !step.unfamiliar)).collect();
        p.iter_mut().flatten().for_each(|p| calibration.apply(p));
        Self { block, p, setting }
    }

    /// The time and class of each new command.
    pub fn onsets(&self, policy: &Policy) -> Vec<(f64, usize)> {
        let Setting { classes, hop_s, control, .. } = self.setting;
        let mut evidence = Evidence::new(policy, classes, hop_s).for_control(control);
        let (mut onsets, mut held) = (Vec::new(), None);
        for (step, p) in self.block.steps.iter().zip(&self.p) {
            if step.after_break || p.is_none() {
                evidence.reset();
                held = None;
            }
            let command = p.as_ref().and_then(|p| evidence.update(p)).filter(|&class| Some(class) != self.setting.rest);
            onsets.extend(command.filter(|_| command != held).map(|class| (step.end, class)));
            held = command;
        }
        onsets
    }

    pub fn play(&self, policy: &Policy, tally: &mut Tally) {
        let onsets = self.onsets(policy);
        let during = |from: f64, to: f64| {
            let until = |time: f64| onsets.partition_point(|(at, _)| at - self.setting.lag_s <= time + 1e-9);
            onsets.get(until(from)..until(to)).unwrap_or_default()
        };
        for trial in self.block.trials.iter().filter(|trial| Some(trial.class) != self.setting.rest) {
            tally.trials += 1;
            match during(trial.onset, trial.end).first() {
                Some(&(at, class)) if class == trial.class => tally.delays.push(at - trial.onset),
                Some(_) => tally.wrong += 1,
                None => {}
            }
        }
        for rest in &self.block.rests {
            tally.false_commands += during(rest.start, rest.end).len();
            tally.rest_s += rest.end - rest.start;
        }
    }

    /// Seconds of rest in which a command could have gone out.
    pub fn active_rest_s(&self) -> f64 {
        let resting = |time: f64| self.block.rests.iter().any(|rest| rest.contains(&(time - self.setting.lag_s)));
        let active = self.block.steps.iter().zip(&self.p).filter(|(step, p)| p.is_some() && resting(step.end));
        active.count() as f64 * self.setting.hop_s
    }
}

#[derive(Debug, Clone, Default)]
pub struct Tally {
    trials: usize,
    /// One for each hit.
    delays: Vec<f64>,
    wrong: usize,
    pub false_commands: usize,
    rest_s: f64,
}

impl Tally {
    pub fn figures(mut self) -> CommandFigures {
        self.delays.sort_by(f64::total_cmp);
        let (hits, share) = (self.delays.len(), |count: usize| count as f64 / self.trials.max(1) as f64);
        CommandFigures {
            trials: self.trials,
            hit: share(hits),
            wrong: share(self.wrong),
            delay_s: (hits > 0).then(|| f64::midpoint(self.delays[(hits - 1) / 2], self.delays[hits / 2])),
            rest_minutes: self.rest_s / 60.0,
            false_per_min: (self.rest_s >= 1.0).then(|| 60.0 * self.false_commands as f64 / self.rest_s),
        }
    }
}
