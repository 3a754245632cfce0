//! What a controller would have received on held-out signal, counted as `benches/accuracy.py` counts it.

use crate::engine::State;
use crate::engine::calibrator::Calibrator;
use crate::engine::evidence::Evidence;
use crate::model::card::figures::CommandFigures;
use crate::model::control::Control;
use crate::model::policy::{Calibration, Following, Policy, log_odds};
use crate::pilot::Reading;
use crate::training::holdout::{Step, TestBlock};
use crate::training::trials::dataset::{Dataset, NEARBY_S};

/// What every replay of one pipeline has in common.
#[derive(Debug, Clone, Copy)]
pub struct Setting {
    pub classes: usize,
    pub rest: Option<usize>,
    pub hop_s: f64,
    pub lag_s: f64,
    pub control: Control,
    /// If direction is to follow the running signal.
    pub following: Option<Following>,
}

impl Setting {
    pub fn of(dataset: &Dataset) -> Self {
        let (classes, control) = (&dataset.corpus.classes, dataset.corpus.control);
        let following = classes.left_right().filter(|_| dataset.pipeline.follows_drift()).map(Following::new);
        let (hop_s, lag_s) = (dataset.hop_s(), dataset.lag_s());
        Self { classes: classes.count(), rest: classes.rest(), hop_s, lag_s, control, following }
    }
}

/// A block under one calibration, ready to be played under any policy.
pub struct Replay<'a> {
    block: &'a TestBlock,
    calibration: &'a Calibration,
    setting: Setting,
}

/// What the engine makes of one step.
struct Moment<'a> {
    p: Option<&'a [f64]>,
    /// `None` where the engine would not be active.
    evidence: Option<&'a [f64]>,
    command: Option<usize>,
}

impl<'a> Replay<'a> {
    pub fn new(block: &'a TestBlock, calibration: &'a Calibration, setting: Setting) -> Self {
        Self { block, calibration, setting }
    }

    fn run(&self, policy: &Policy, mut visit: impl FnMut(&Step, Moment)) {
        let Setting { classes, rest, hop_s, control, .. } = self.setting;
        let (mut calibrator, mut p) = (Calibrator::new(self.calibration, hop_s), vec![0.0; classes]);
        let mut evidence = Evidence::new(policy, classes, hop_s).for_control(control);
        for step in &self.block.steps {
            if step.after_break {
                calibrator.forget_lean();
                evidence.reset();
            }
            if let Some(own) = &step.p {
                p.copy_from_slice(own);
                calibrator.apply(&mut p);
            }
            let mut class = None;
            if step.is_heeded() {
                class = evidence.update(&p);
                calibrator.heed(class);
            } else {
                calibrator.forget_lean();
                evidence.reset();
            }
            let (p, evidence) = (step.p.is_some().then_some(&p[..]), step.is_heeded().then(|| evidence.levels()));
            visit(step, Moment { p, evidence, command: class.filter(|&class| Some(class) != rest) });
        }
    }

    /// The block with the probabilities that the engine would send.
    pub fn as_sent(&self, policy: &Policy) -> TestBlock {
        let mut steps = Vec::with_capacity(self.block.steps.len());
        self.run(policy, |step, moment| steps.push(Step { p: moment.p.map(Vec::from), ..*step }));
        TestBlock { steps, ..self.block.clone() }
    }

    /// What a pilot would hear of a switch at each step.
    pub fn readings(&self, policy: &Policy) -> Vec<Reading> {
        let (mut readings, by_face) = (Vec::new(), self.setting.control == Control::Face);
        self.run(policy, |step, Moment { p, command, .. }| {
            let state = if step.is_heeded() { State::Active } else { State::PoorSignal };
            let (switch, log_odds) = (command.is_some(), p.map(|p| log_odds(p, [0, 1])));
            readings.push(Reading { switch, face: switch && by_face, log_odds, ..Reading::resting(state, 0.0) });
        });
        readings
    }

    /// The time and class of each new command.
    pub fn onsets(&self, policy: &Policy) -> Vec<(f64, usize)> {
        let (mut onsets, mut held) = (Vec::new(), None);
        self.run(policy, |step, Moment { command, .. }| {
            onsets.extend(command.filter(|_| command != held).map(|class| (step.end, class)));
            held = command;
        });
        onsets
    }

    pub fn play(&self, policy: &Policy, tally: &mut Tally) {
        let (onsets, trials) = (self.onsets(policy), &self.block.trials);
        let during = |from: f64, to: f64| {
            let until = |time: f64| onsets.partition_point(|(at, _)| at - self.setting.lag_s <= time + 1e-9);
            onsets.get(until(from)..until(to)).unwrap_or_default()
        };
        tally.classes.resize(self.setting.classes, (0, 0));
        for (index, trial) in trials.iter().enumerate() {
            let (is_rest, first) = (Some(trial.class) == self.setting.rest, during(trial.onset, trial.end).first());
            let is_correct = first.map_or(is_rest, |&(_, class)| class == trial.class);
            let (correct, all) = &mut tally.classes[trial.class];
            (*correct, *all) = (*correct + usize::from(is_correct), *all + 1);
            tally.trial_s +=
                trials.get(index + 1).map_or(trial.end, |next| next.onset.min(trial.end + NEARBY_S)) - trial.onset;
            tally.trials += usize::from(!is_rest);
            match first.filter(|_| !is_rest) {
                Some(&(at, _)) if is_correct => tally.delays.push(at - trial.onset),
                Some(_) => tally.wrong += 1,
                None => {}
            }
        }
        for rest in &self.block.rests {
            tally.false_commands += during(rest.start, rest.end).len();
            // Where the signal was flat, missing or refused, no command could have been false.
            let until = |time: f64| self.block.steps.partition_point(|step| step.end - self.setting.lag_s <= time);
            let steps = self.block.steps.get(until(rest.start)..until(rest.end)).unwrap_or_default();
            let usable_s = steps.iter().filter(|step| step.is_heeded()).count() as f64 * self.setting.hop_s;
            tally.rest_s += usable_s.min(rest.end - rest.start);
        }
    }

    /// For each moment of rest in which a command could have gone out, the evidence for every class.
    pub fn evidence_at_rest(&self, policy: &Policy) -> Vec<Vec<f64>> {
        let (mut found, resting) = (Vec::new(), |step: &Step| self.block.is_rest_at(step.end - self.setting.lag_s));
        self.run(policy, |step, moment| found.extend(moment.evidence.filter(|_| resting(step)).map(Vec::from)));
        found
    }
}

#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// Of every class but rest.
    trials: usize,
    /// One for each hit.
    delays: Vec<f64>,
    wrong: usize,
    pub false_commands: usize,
    rest_s: f64,
    /// For each class, rest included, the trials that came out correct and all of them; and the time they took.
    classes: Vec<(usize, usize)>,
    trial_s: f64,
}

impl Tally {
    pub fn add(&mut self, other: &Self) {
        self.trials += other.trials;
        self.delays.extend(&other.delays);
        self.wrong += other.wrong;
        self.false_commands += other.false_commands;
        self.rest_s += other.rest_s;
        self.classes.resize(other.classes.len(), (0, 0));
        self.classes.iter_mut().zip(&other.classes).for_each(|(own, other)| *own = (own.0 + other.0, own.1 + other.1));
        self.trial_s += other.trial_s;
    }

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
            bits_per_min: self.bits_per_min(),
            separation: None,
        }
    }

    fn bits_per_min(&self) -> Option<f64> {
        let cued: Vec<_> = self.classes.iter().filter(|(_, all)| *all > 0).collect();
        let accuracy = cued.iter().map(|&&(correct, all)| correct as f64 / all as f64).sum::<f64>() / cued.len() as f64;
        let per_min = 60.0 * cued.iter().map(|(_, all)| all).sum::<usize>() as f64 / self.trial_s;
        (cued.len() > 1).then(|| wolpaw_bits(cued.len() as f64, accuracy) * per_min)
    }
}

/// Bits a trial: log₂ N + P log₂ P + (1 − P) log₂ ((1 − P) / (N − 1)), and none at or below chance (Wolpaw et al. 2002).
fn wolpaw_bits(classes: f64, accuracy: f64) -> f64 {
    let term = |share: f64, among: f64| if share > 0.0 { share * (share / among).log2() } else { 0.0 };
    let bits = classes.log2() + term(accuracy, 1.0) + term(1.0 - accuracy, classes - 1.0);
    if accuracy * classes <= 1.0 { 0.0 } else { bits }
}

#[cfg(test)]
mod tests {
    use super::wolpaw_bits;

    #[test]
    fn bits_a_trial_are_a_symmetric_channels_capacity() {
        let found = [(2.0, 1.0), (2.0, 0.9), (4.0, 0.625), (3.0, 0.2)]
            .map(|(classes, accuracy)| wolpaw_bits(classes, accuracy));
        crate::testing::assert_close(&found, &[1.0, 0.531_004, 0.451_205, 0.0], 1e-6);
    }
}
