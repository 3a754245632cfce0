//! A trial, and what training asks of trials.

/// A window counts for a trial if it starts at least this long after the cue.
pub const REACTION_S: f64 = 0.5;
pub const MIN_TRIALS: usize = 5;

/// A span of time in which the person was asked for one class.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trial {
    pub onset: f64,
    pub end: f64,
    pub class: usize,
}
