//! Everywhere that a decision goes.

mod metrics;
pub mod outlets;
pub mod publisher;

use super::recorder::{Entry, Recorder};
use crate::engine::Decision;
use metrics::Metrics;
use outlets::Outlets;
use publisher::Publisher;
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

    pub fn publish(&self, decision: Decision, made_at: f64) {
        if let Some(message) = self.publisher.publish(decision, made_at) {
            self.outlets.publish(&message);
            self.metrics.count(&message.decision);
            self.recorder.send(Entry::Decision(message));
        }
    }
}
