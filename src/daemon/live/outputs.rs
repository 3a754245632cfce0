//! Everywhere that a decision goes.

use super::outlets::Outlets;
use super::publisher::Publisher;
use crate::daemon::metrics::Metrics;
use crate::daemon::plain::without_flags;
use crate::daemon::recorder::{Entry, Recorder};
use crate::engine::Decision;
use std::sync::Arc;

pub struct Outputs {
    pub publisher: Publisher,
    pub outlets: Outlets,
    pub metrics: Metrics,
    pub recorder: Recorder,
}

impl Outputs {
    pub fn new(outlets: Outlets, recorder: Recorder) -> Arc<Self> {
        Arc::new(Self { publisher: Publisher::new(), outlets, metrics: Metrics::new(), recorder })
    }

    pub fn publish(&self, mut decision: Decision, made_at: f64) {
        decision.reason = decision.reason.as_deref().map(without_flags);
        if let Some(message) = self.publisher.publish(decision, made_at) {
            self.outlets.publish(&message);
            self.metrics.count(&message.decision);
            self.recorder.send(Entry::Decision(message));
        }
    }
}
