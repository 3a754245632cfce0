//! Passes other programs' LSL markers to the recorder.

use super::Entry;
use super::Recorder;
use crate::error::Result;
use crate::live::shutdown::Shutdown;
use crate::os::threads::spawn;
use crate::source::lsl::markers::MarkerListener;
use std::time::Duration;

pub fn start(chosen: Vec<String>, recorder: Recorder, shutdown: Shutdown) -> Result<()> {
    let listen = move || {
        let mut listener = match MarkerListener::new(chosen) {
            Ok(listener) => listener,
            Err(error) => return tracing::warn!("Other programs' markers are not recorded. {error}"),
        };
        while shutdown.wait(Duration::ZERO) {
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
