//! The system's requests that a program should end.

use std::io;
use tokio::signal::unix::{SignalKind, signal};

/// Catches them from now on. The future ends at the first.
pub fn catch() -> io::Result<impl Future<Output = ()>> {
    // Once caught, a file that outgrows its limit is an error for the recorder instead of the end of us all.
    drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
    let [terminate, interrupt, hang_up] =
        [SignalKind::terminate(), SignalKind::interrupt(), SignalKind::hangup()].map(signal);
    let (mut terminate, mut interrupt, mut hang_up) = (terminate?, interrupt?, hang_up?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
            _ = hang_up.recv() => {}
        }
    })
}
