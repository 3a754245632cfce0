//! What the rest of the session can see of the source, whether a headset or a stand-in for one.

use super::Feed;
use super::electrodes::{Electrodes, SignalStatus};
use crate::os::clock;
use crate::os::threads::lock;
use crate::source::Source;
use crate::source::config::{Prepared, SourceKind};
use crate::source::simulator::Mind;
use std::sync::{Arc, Mutex, MutexGuard};
use tokio::sync::broadcast;

#[derive(Clone)]
pub struct Headset(Arc<Shared>);

struct Shared {
    electrodes: Mutex<Electrodes>,
    traces: broadcast::Sender<Feed>,
    kind: Mutex<SourceKind>,
    mind: Mutex<Option<Mind>>,
    /// The source that is to take over.
    next: Mutex<Option<Box<dyn Source>>>,
}

impl Headset {
    pub fn new(source: Option<Prepared>) -> Self {
        let (electrodes, kind, mind, next) = Default::default();
        let headset = Self(Arc::new(Shared { electrodes, traces: broadcast::Sender::new(256), kind, mind, next }));
        source.into_iter().for_each(|source| headset.replace(source));
        headset
    }

    /// From now on the old source is not heard, though it may take a moment to end.
    pub fn replace(&self, Prepared { source, kind, mind, .. }: Prepared) {
        *lock(&self.0.next) = Some(source);
        (*lock(&self.0.kind), *lock(&self.0.mind)) = (kind, mind);
        *self.electrodes() = Electrodes::default();
    }

    pub(super) fn is_being_replaced(&self) -> bool {
        lock(&self.0.next).is_some()
    }

    pub(super) fn take_source(&self) -> Option<Box<dyn Source>> {
        lock(&self.0.next).take()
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

    pub fn kind(&self) -> SourceKind {
        *lock(&self.0.kind)
    }

    /// The simulated person, when the source is the simulator.
    pub fn mind(&self) -> Option<Mind> {
        lock(&self.0.mind).clone()
    }
}
