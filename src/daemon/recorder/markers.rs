//! Passes other programs' LSL markers to the recorder.

use super::{Entry, Recorder};
use crate::daemon::ending::Ending;
use crate::daemon::spawn;
use crate::error::Result;
use crate::source::lsl::markers::MarkerListener;
use std::time::Duration;

pub fn start(chosen: Vec<String>, recorder: Recorder, ending: Ending) -> Result<()> {
    let listen = move || {
        let mut listener = match MarkerListener::new(chosen) {
            Ok(listener) => listener,
            Err(error) => return tracing::warn!("Other programs' markers are not recorded. {error}"),
        };
        while ending.wait(Duration::ZERO) {
            for marker in listener.collect(Duration::from_millis(100)) {
                recorder.send(match marker.duration {
                    duration if duration > 0.0 => Entry::Cue { time: marker.time, label: marker.text, duration },
                    _ => Entry::Marker(marker),
                });
            }
        }
    };
    spawn("lsl-markers", listen).map(drop)
}
