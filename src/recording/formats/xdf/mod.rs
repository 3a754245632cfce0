//! XDF 1.0 (<https://github.com/sccn/xdf/wiki/Specifications>): LabRecorder's files, and intentd's own sessions.

mod chunks;
mod clock;
mod events;
mod header;
mod index;
mod rate;
mod read;
mod segments;
mod session;
mod stream;
#[cfg(test)]
mod tests;

pub use header::{ChannelHeader, text};
pub use read::open;
pub use session::{SessionWriter, write};

pub const MAGIC: &[u8] = b"XDF:";

/// The kinds of chunk.
mod tag {
    pub const FILE_HEADER: u16 = 1;
    pub const STREAM_HEADER: u16 = 2;
    pub const SAMPLES: u16 = 3;
    pub const CLOCK_OFFSET: u16 = 4;
    pub const BOUNDARY: u16 = 5;
    pub const STREAM_FOOTER: u16 = 6;
}

/// The content of a boundary chunk, by which a reader finds its place again after damage.
const BOUNDARY: [u8; 16] = *b"\x43\xA5\x46\xDC\xCB\xF5\x41\x0F\xB3\x0E\xD5\x46\x73\x83\xCB\xE4";

/// What each of a session's streams is for, as stored in `desc/intentd/role`.
mod role {
    pub const EEG: &str = "eeg";
    pub const STATUS: &str = "status";
    pub const CUES: &str = "cues";
    pub const MARKERS: &str = "markers";
    pub const DECISIONS: &str = "decisions";
    pub const NOTES: &str = "notes";
}

/// Of the layout of a session's streams.
const SESSION_VERSION: u32 = 1;
/// The first columns of a status stream. A contact grade for each column of its EEG stream follows.
const STATUS_COLUMNS: [&str; 4] = ["sample", "gap", "lost", "battery"];
/// In place of a cue's duration: the cues that were running end here.
const CUT: &str = "cut";
