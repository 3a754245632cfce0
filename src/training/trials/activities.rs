//! The rest trials in which the person was asked to talk, chew and so on. Only a face model has a use for them.

use super::corpus::Run;
use super::trial::Trial;
use crate::model::activity::Activity;
use crate::recording::Event;
use std::ops::Range;

/// Some formats round an event's onset to a sample.
const COINCIDING_S: f64 = 0.05;
/// The person takes this long to stop.
const LINGERS_S: f64 = 1.0;

pub fn of(events: &[Event], trial: &Trial) -> Option<Activity> {
    let mut coinciding = events.iter().filter(|event| (event.onset - trial.onset).abs() <= COINCIDING_S);
    coinciding.find_map(|event| Activity::labelled(&event.label))
}

/// Takes their trials out of a run.
pub fn leave_out(run: &mut Run) {
    run.trials.retain(|trial| of(&run.events, trial).is_none());
    run.origin.trials = run.trials.len();
}

/// When the signal may hold one.
pub fn spans(events: &[Event]) -> Vec<Range<f64>> {
    let cued = events.iter().filter(|event| Activity::labelled(&event.label).is_some());
    cued.map(|event| event.onset..event.onset + event.duration + LINGERS_S).collect()
}
