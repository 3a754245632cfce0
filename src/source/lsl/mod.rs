//! Lab Streaming Layer, in and out. liblsl is reached only through `library`.

mod choice;
mod connection;
mod contact;
mod description;
mod discovery;
mod inlet;
mod library;
pub mod markers;
pub mod network;
pub mod outlet;
mod reader;
mod socket;
mod stamps;

pub use choice::LslConfig;
pub use discovery::Sighting;
pub use inlet::LslSource;

const MAX_CHANNELS: i32 = 1024;
const CALL_TIMEOUT_S: f64 = 2.0;
/// What an outlet may hold for us while we are stalled. It is recorded, but too old to act on.
const BUFFERED_S: i32 = 30;
/// In samples. At a very low rate those seconds hold none, and liblsl then never returns.
const LEAST_BUFFERED: f64 = 100.0;

/// Every stream that answers within a second.
pub fn list() -> crate::error::Result<Vec<Sighting>> {
    Ok(discovery::Lookout::new()?.search(|_| false).into_iter().map(|found| found.sighting).collect())
}
