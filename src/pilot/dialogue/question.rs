//! One question on the rider's screen, and the blank that follows it.

use super::pace::Pace;
use crate::pilot::{Asking, Choice};

#[derive(Debug, Clone, Copy)]
pub struct Question {
    /// `None` is the rest between two weighed cues to wake.
    pub asking: Option<Asking>,
    pub option: Option<Choice>,
    pub since: f64,
    /// The sum and the count of the log odds that weigh it, until it has been weighed.
    pub scores: Option<(f64, usize)>,
}

impl Question {
    pub fn new(asking: Option<Asking>, option: Option<Choice>, since: f64) -> Self {
        Self { asking, option, since, scores: Some((0.0, 0)) }
    }

    pub fn offers_break(&self) -> bool {
        (self.asking, self.option) == (Some(Asking::Offer), Some(Choice::Break))
    }

    pub fn is_shown(&self, pace: &Pace, now: f64) -> bool {
        now - self.since < pace.shown_s
    }

    /// Only a break can be had late.
    pub fn is_answered_at(&self, pace: &Pace, now: f64) -> bool {
        now - self.since >= pace.too_soon_s && (self.is_shown(pace, now) || self.offers_break())
    }

    pub fn words(&self) -> &'static str {
        match self.asking {
            Some(Asking::Offer) => "It is this option's turn.",
            Some(Asking::Confirm) => "Sure?",
            Some(Asking::Wake) => "A cue to end the break.",
            None => "A cue to rest.",
        }
    }
}
