//! Recordings on disk. Every format is read as a stream of chunks, so length costs no memory.

use crate::error::{Result, fail};
use crate::signal::{Chunk, StreamInfo};
use serde::Serialize;
use std::path::Path;

/// A cue, marker or annotation.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Event {
    /// Seconds from the first sample, on the same scale as the chunks' times.
    pub onset: f64,
    /// Seconds; 0 for an instant.
    pub duration: f64,
    pub label: String,
}

/// What the user supplies when a file does not say.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub rate: Option<f64>,
    pub channel_names: Option<Vec<String>>,
    pub units: Option<String>,
}

/// Hands out a file's samples in order.
pub trait Samples: Send {
    /// The next chunk, or `None` at the end. Times count from the first sample and keep any gaps.
    fn next_chunk(&mut self) -> Result<Option<Chunk>>;
}

/// An open recording.
pub struct Recording {
    /// The EEG channels only.
    pub stream: StreamInfo,
    pub sample_count: u64,
    /// In order of onset.
    pub events: Vec<Event>,
    pub samples: Box<dyn Samples>,
}

/// Opens a recording in any supported format.
pub fn open(path: &Path, _options: &ReadOptions) -> Result<Recording> {
    fail!(Recording, "{} is not a recording that intentd can read.", path.display())
}
