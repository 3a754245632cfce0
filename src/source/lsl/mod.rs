//! Lab Streaming Layer, in and out. The `lsl` crate is used nowhere else.

mod description;
mod inlet;
pub mod markers;
pub mod network;
pub mod outlet;
mod reader;
mod socket;
mod stamps;

pub use inlet::{LslConfig, LslSource};

use serde::Serialize;

/// Starts the source id of every stream that a session publishes, so that no session takes one for input.
pub const OWN_ID_PREFIX: &str = "intentd-session:";
/// How long to listen for streams. Outlets on this machine answer within milliseconds.
const SEARCH_S: f64 = 0.6;
const CALL_TIMEOUT_S: f64 = 2.0;
/// What an outlet may hold for us while we are stalled. It is recorded, but too old to act on.
const BUFFERED_S: i32 = 30;

/// A stream in sight.
#[derive(Debug, Serialize)]
pub struct Sighting {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub id: String,
    pub host: String,
    pub channels: i32,
    pub rate: f64,
}

impl Sighting {
    fn of(info: &lsl::StreamInfo) -> Self {
        Self {
            name: info.stream_name(),
            kind: info.stream_type(),
            id: info.source_id(),
            host: info.hostname(),
            channels: info.channel_count(),
            rate: info.nominal_srate(),
        }
    }
}

/// Every stream that answers within a moment.
pub fn list() -> Vec<Sighting> {
    search(2.0 * SEARCH_S).iter().map(Sighting::of).collect()
}

fn search(seconds: f64) -> Vec<lsl::StreamInfo> {
    lsl::resolve_streams(seconds).unwrap_or_default()
}
