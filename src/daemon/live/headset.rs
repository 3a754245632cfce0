//! What the rest of the session can see of the source, whether a headset or a stand-in for one.

use super::Feed;
use super::electrodes::{Electrodes, SignalStatus};
use crate::source::clock;
use crate::source::simulator::Mind;
use crate::sync::lock;
use std::sync::{Arc, Mutex, MutexGuard};
use tokio::sync::broadcast;

#[derive(Clone)]
pub struct Headset(Arc<Shared>);

struct Shared {
    electrodes: Mutex<Electrodes>,
    traces: broadcast::Sender<Feed>,
    mind: Option<Mind>,
}

impl Headset {
    pub fn new(mind: Option<Mind>) -> Self {
        Self(Arc::new(Shared { electrodes: Mutex::default(), traces: broadcast::Sender::new(256), mind }))
    }

    pub fn electrodes(&self) -> MutexGuard<'_, Electrodes> {
        lock(&self.0.electrodes)
    }

    /// `None` until the source has been found.
    pub fn signal(&self) -> Option<SignalStatus> {
        self.electrodes().status(clock::now())
    }

    /// The raw signal. Each console has a receiver.
    pub fn traces(&self) -> &broadcast::Sender<Feed> {
        &self.0.traces
    }

    /// The simulated person, when the source is the simulator.
    pub fn mind(&self) -> Option<Mind> {
        self.0.mind.clone()
    }
}
