//! Turns held-out blocks into figures, each fold under thresholds that were set without it.

use crate::model::card::figures::{CommandFigures, Figures};
use crate::model::card::grade::Grounds;
use crate::model::card::riding::Riding;
use crate::model::card::summary::AsSwitch;
use crate::model::control::Control;
use crate::model::policy::{Calibration, Policy};
use crate::training::figures::windows::{Testing, score_windows};
use crate::training::holdout::TestBlock;
use crate::training::holdout::scheme::Plan;
use crate::training::rehearsal::held_out::{self, Heard};
use crate::training::thresholds::commands::{Replay, Setting, Tally};
use crate::training::thresholds::tuning::Tuner;
use crate::training::thresholds::weighing::Offers;
use crate::training::trials::labels::Classes;
use crate::training::trials::reading::control;
use rayon::prelude::*;

/// A fold's blocks, with the means to set thresholds from the other folds alone.
pub type Tuned<'a> = (&'a [TestBlock], Tuner);

/// Every block, with its fold's tuner and that tuner's choice for a budget.
pub fn each_block<'a>(folds: &'a [Tuned], budget: f64) -> impl Iterator<Item = (&'a TestBlock, &'a Tuner, Policy)> {
    folds.iter().flat_map(move |(blocks, tuner)| {
        let policy = tuner.policy(budget);
        blocks.iter().map(move |block| (block, tuner, policy.clone()))
    })
}

/// Scores blocks that have been played under a calibration and a policy.
pub struct Scorer<'a> {
    pub classes: &'a Classes,
    pub setting: Setting,
    pub testing: Testing,
    pub pilot: crate::pilot::Settings,
}

/// A block with the probabilities that the engine would have sent, and its commands.
pub struct Played {
    pub block: TestBlock,
    tally: Tally,
}

impl Scorer<'_> {
    pub fn play(&self, block: &TestBlock, calibration: &Calibration, policy: &Policy) -> Played {
        let (replay, mut tally) = (Replay::new(block, calibration, self.setting), Tally::default());
        replay.play(policy, &mut tally);
        Played { block: replay.as_sent(policy), tally }
    }

    /// Plays each fold under its tuner's choice for a budget.
    pub fn play_folds(&self, folds: &[Tuned], false_budget: f64) -> Vec<Played> {
        each_block(folds, false_budget)
            .map(|(block, tuner, policy)| self.play(block, &tuner.calibration, &policy))
            .collect()
    }

    pub fn figures(&self, played: &[&Played]) -> Figures {
        let blocks: Vec<&TestBlock> = played.iter().map(|played| &played.block).collect();
        Figures { commands: self.commands(played), ..score_windows(&blocks, self.classes, self.testing) }
    }

    pub fn commands(&self, played: &[&Played]) -> CommandFigures {
        let mut total = Tally::default();
        played.iter().for_each(|played| total.add(&played.tally));
        let blocks: Vec<&TestBlock> = played.iter().map(|played| &played.block).collect();
        let offers = (self.setting.control == Control::Switch).then(|| Offers::of(&blocks, self.setting.lag_s));
        CommandFigures { separation: offers.and_then(|offers| offers.separation()), ..total.figures() }
    }

    /// What reaches the wheels from a switch, and whether its rest was cued.
    pub fn riding(&self, folds: &[Tuned], false_budget: f64, commands: &CommandFigures) -> Option<(Riding, bool)> {
        self.setting.control.way_to_choose()?;
        let heard = each_block(folds, false_budget).map(|(block, tuner, policy)| {
            let readings = Replay::new(block, &tuner.calibration, self.setting).readings(&policy);
            Heard { block, readings, weighing: tuner.weighing }
        });
        held_out::rehearse(&heard.collect::<Vec<_>>(), self.setting, commands, &self.pilot)
    }

    /// One for each scored fold.
    pub fn tune<'b>(&self, plan: &Plan, held_out: &'b [Vec<TestBlock>]) -> Vec<Tuned<'b>> {
        let folds = plan.with_others(held_out);
        folds.into_par_iter().map(|(own, others)| (own, Tuner::new(&others, self.setting))).collect()
    }

    /// How the same folds of a steering model do with every task as one. `None` without a class called rest.
    pub fn as_switch(&self, plan: &Plan, held_out: &[Vec<TestBlock>], false_budget: f64) -> Option<AsSwitch> {
        let rest = self.classes.rest().filter(|_| self.setting.control == Control::Steer)?;
        let merge = |block: &TestBlock| {
            let mut block = block.clone();
            block.trials.iter_mut().for_each(|trial| control::merge(trial, self.classes));
            for p in block.steps.iter_mut().filter_map(|step| step.p.as_mut()) {
                // A switch weighs all its tasks together as much as rest.
                let task = (0..p.len()).filter(|&class| class != rest).map(|class| p[class]).sum::<f64>()
                    / (p.len() - 1) as f64;
                *p = vec![task / (task + p[rest]), p[rest] / (task + p[rest])];
            }
            block
        };
        let held_out: Vec<Vec<TestBlock>> = held_out.iter().map(|fold| fold.iter().map(merge).collect()).collect();
        let setting = Setting { classes: 2, rest: Some(1), control: Control::Switch, following: None, ..self.setting };
        let scorer = Scorer { classes: &control::merged(), setting, testing: self.testing, pilot: self.pilot.clone() };
        let folds = scorer.tune(plan, &held_out);
        let figures = scorer.figures(&scorer.play_folds(&folds, false_budget).iter().collect::<Vec<_>>());
        let (control, proven, commands) = (Control::Switch, figures.prove(Control::Switch), figures.commands);
        let (riding, _) = scorer.riding(&folds, false_budget, &commands)?;
        let grounds =
            Grounds { control, proven, false_budget, commands: &commands, usable: 1.0, riding: Some(&riding) };
        Some(AsSwitch { proven, grade: grounds.grade(), commands, choosing: Some(riding.choosing) })
    }
}
