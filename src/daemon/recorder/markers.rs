//! Passes other programs' LSL markers to the recorder.

use super::{Entry, Recorder};
use crate::daemon::ending::Ending;
use crate::daemon::spawn;
use crate::error::Result;
use crate::source::lsl::markers::MarkerListener;
use std::time::Duration;

pub fn start(recorder: Recorder, ending: Ending) -> Result<()> {
    let listen = move || {
        let Some(mut listener) = MarkerListener::new() else {
            return tracing::warn!("LSL did not start, so other programs' markers are not recorded.");
        };
        while ending.wait(Duration::from_millis(100)) {
            listener.collect().into_iter().for_each(|marker| recorder.send(Entry::Marker(marker)));
        }
    };
    spawn("lsl-markers", listen).map(drop)
}
