//! Passes other programs' LSL markers to the recorder.

use super::Entry;
use crate::daemon::session::Session;
use crate::daemon::spawn;
use crate::error::Result;
use crate::source::lsl::markers::MarkerListener;
use std::sync::Arc;
use std::time::Duration;

pub fn start(session: &Arc<Session>) -> Result<()> {
    if !session.config.recording.as_ref().is_some_and(|recording| recording.lsl_markers) {
        return Ok(());
    }
    let session = session.clone();
    let listen = move || {
        let Some(mut listener) = MarkerListener::new() else {
            return tracing::warn!("LSL did not start, so other programs' markers are not recorded.");
        };
        while session.wait(Duration::from_millis(100)) {
            listener.collect().into_iter().for_each(|marker| session.record(Entry::Marker(marker)));
        }
    };
    spawn("lsl-markers", listen).map(drop)
}
