//! Feeds the pilot's rehearsals: `recorded` with files through the real engine, for `intentd rehearse`, and `held_out`
//! with the folds' decisions, for the grade.

pub mod held_out;
pub mod recorded;
mod splice;

use super::thresholds::weighing::TASK;
use super::trials::trial::Trial;
use crate::pilot::rehearsal::Reel;

pub const UNCUED_REST: &str = "Rest was not cued like the tasks, so part of what looks like imagery may be the sight of the cue, and the figures for choosing may flatter. Offers all look alike; calibrate in the clinic, which cues rest in the same way.";
/// Less than this of a trial is no answer to anything.
const SHORTEST_S: f64 = 1.0;

/// A switch's trials, less those that `is_left_out`. Each plays on from its cue for as long as the signal
/// `lasts_until`, but not so far into the next task that this could press.
fn reel(trials: &[Trial], is_left_out: impl Fn(usize) -> bool, lag_s: f64, lasts_until: impl Fn(f64) -> f64) -> Reel {
    let mut reel = Reel::default();
    for (place, trial) in trials.iter().enumerate().filter(|(place, _)| !is_left_out(*place)) {
        let next_task = trials[place + 1..].iter().find(|later| later.class == TASK);
        let end = lasts_until(trial.onset).min(next_task.map_or(f64::INFINITY, |task| task.onset + lag_s));
        let kind = if trial.class == TASK { &mut reel.tasks } else { &mut reel.rests };
        kind.extend((end - trial.onset >= SHORTEST_S).then_some(trial.onset..end));
    }
    reel
}
