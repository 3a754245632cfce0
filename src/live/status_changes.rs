//! Tells the consoles that the status has changed in a way that they should show at once.

use tokio::sync::watch;

/// Holds how often the stored things have changed.
#[derive(Clone, Default)]
pub struct Changes(watch::Sender<u64>);

impl Changes {
    pub fn announce(&self) {
        self.0.send_modify(|_| {});
    }

    /// People, recordings, models or results have changed, so lists of them are out of date.
    pub fn announce_stored(&self) {
        self.0.send_modify(|count| *count += 1);
    }

    pub fn stored(&self) -> u64 {
        *self.0.borrow()
    }

    pub fn subscribe(&self) -> watch::Receiver<u64> {
        self.0.subscribe()
    }
}
