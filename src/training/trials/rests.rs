//! Tells rest that was cued like a task from rest that is only the pause between tasks.
//!
//! Against a pause, a task also differs by the cue on the screen, which the back of the head responds to.

use super::corpus::Run;
use super::labels::Classes;
use super::trial::{MIN_TRIALS, Trial};
use std::ops::Range;

/// Our own calibration puts this uncued gap before every trial, rest included.
const BREAK: &str = "break";
/// In a random order a third or more of the tasks follow a task; between pauses none does.
const RANDOM_ORDER: f64 = 0.15;
/// A cued rest lasts as long as a task, within this factor.
const AS_LONG: f64 = 1.3;
/// A break this soon after a trial is the one that follows it.
const ADJOINING_S: f64 = 0.25;
/// With fewer cued rests than this, task against rest is judged on the pauses too.
const FEWEST_CUED: usize = 5;

/// For each trial, whether it is a rest that was not cued like the tasks.
pub fn pauses(run: &Run, rest: Option<usize>) -> Vec<bool> {
    if 2 * run.events.iter().filter(|event| event.label == BREAK).count() >= run.trials.len() {
        return vec![false; run.trials.len()];
    }
    // A task that is not learnt leaves rests in a row, which would pass for cued ones.
    let leads_to_unlearnt_task = |trial: &Trial| {
        let mut next = run.events.iter().filter(|event| (event.onset - trial.end).abs() <= ADJOINING_S);
        let is_learnt = |onset: f64| run.trials.iter().any(|other| (other.onset - onset).abs() <= ADJOINING_S);
        next.any(|event| event.duration * AS_LONG >= trial.end - trial.onset && !is_learnt(event.onset))
    };
    let is_pause =
        |(pause, trial): (bool, &Trial)| pause || (Some(trial.class) == rest && leads_to_unlearnt_task(trial));
    pauses_by_order(&run.trials, rest).into_iter().zip(&run.trials).map(is_pause).collect()
}

/// Whether enough of the rest was cued like the tasks to go by that alone. Each trial comes with its [`pauses`] entry.
pub fn are_cued<'a>(trials: impl Iterator<Item = (&'a Trial, &'a bool)>, rest: Option<usize>) -> bool {
    trials.filter(|&(trial, &is_pause)| Some(trial.class) == rest && !is_pause).count() >= FEWEST_CUED
}

/// Takes the class rest away if a window `fits` in few of its trials, and in enough of two tasks'. Returns whether it did.
pub fn drop_short(runs: &mut Vec<Run>, classes: &mut Classes, fits: impl Fn(&Trial) -> bool) -> bool {
    let Some(rest) = classes.rest().filter(|_| classes.count() > 2) else { return false };
    let count = |class: usize, is_long: bool| {
        runs.iter().flat_map(|run| &run.trials).filter(|trial| trial.class == class && fits(trial) == is_long).count()
    };
    let is_only_rest = (0..classes.count()).all(|class| (count(class, true) < MIN_TRIALS) == (class == rest));
    if !is_only_rest || count(rest, false) <= count(rest, true) {
        return false;
    }
    // Rest is the last class, so the others keep their numbers.
    classes.0.truncate(rest);
    for run in runs.iter_mut() {
        run.trials.retain(|trial| trial.class != rest);
        run.origin.trials = run.trials.len();
    }
    runs.retain(|run| !run.trials.is_empty());
    true
}

fn pauses_by_order(trials: &[Trial], rest: Option<usize>) -> Vec<bool> {
    let is_rest = |trial: &Trial| Some(trial.class) == rest;
    let tasks: Vec<f64> = trials.iter().filter(|trial| !is_rest(trial)).map(|task| task.end - task.onset).collect();
    let task_s = tasks.iter().sum::<f64>() / tasks.len() as f64;
    let in_a_row = trials.windows(2).filter(|pair| !pair.iter().any(is_rest)).count();
    let takes_turns = in_a_row as f64 > RANDOM_ORDER * tasks.len() as f64;
    let of_streak = |streak: &[Trial]| -> Vec<bool> {
        let is_pause = |(place, trial): (usize, &Trial)| {
            // Where a pause comes before every trial, a cued rest lies between two.
            let is_trial = takes_turns || (place % 2 == 1 && place + 1 < streak.len());
            is_rest(trial) && !(is_trial && (task_s / AS_LONG..=task_s * AS_LONG).contains(&(trial.end - trial.onset)))
        };
        streak.iter().enumerate().map(is_pause).collect()
    };
    trials.chunk_by(|a, b| is_rest(a) == is_rest(b)).flat_map(of_streak).collect()
}

/// The uncued gap after a trial, in which the person was told to relax.
pub fn break_after(run: &Run, trial: &Trial) -> Option<Range<f64>> {
    let follows = |onset: f64| (onset - trial.end).abs() <= ADJOINING_S;
    let gap = run.events.iter().find(|event| event.label == BREAK && follows(event.onset))?;
    Some(gap.onset.max(trial.end)..gap.onset + gap.duration).filter(|gap| !gap.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `T` is a task, `r` a rest as long, and `.` a short rest.
    fn found(order: &str) -> String {
        let trial =
            |cue: char| Trial { onset: 0.0, end: if cue == '.' { 2.0 } else { 4.0 }, class: usize::from(cue != 'T') };
        let pauses = pauses_by_order(&order.chars().map(trial).collect::<Vec<_>>(), Some(1));
        pauses.into_iter().map(|pause| if pause { 'p' } else { '-' }).collect()
    }

    #[test]
    fn rest_between_every_two_tasks_is_a_pause() {
        assert_eq!(found("rTrTrTrr"), "p-p-p-pp");
    }

    #[test]
    fn rest_in_a_random_order_is_cued_unless_it_is_shorter() {
        assert_eq!(found("TTrTrrTT.T"), "--------p-");
    }

    #[test]
    fn cued_rest_is_found_between_pauses_of_the_same_name() {
        assert_eq!(found(".T.r.T.r.r.T"), "p-p-p-p-p-p-");
    }
}
