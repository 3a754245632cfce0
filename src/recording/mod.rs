//! Recordings on disk. Every format is read as a stream of chunks, so length costs no memory.

mod columns;
mod csv;
mod dates;
mod edf;
mod gdf;
mod input;
mod limits;
mod markers;
mod records;
mod rows;
mod side_files;
#[cfg(test)]
pub mod tests;
pub mod text;
mod write;
pub mod xdf;

use crate::error::{Result, fail};
use crate::signal::{Chunk, StreamInfo};
use input::Input;
use serde::Serialize;
use std::path::Path;

pub use input::describe_strays;
pub use write::{check_extension, write};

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
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ReadOptions {
    /// In a file that states several rates, this chooses among them.
    pub rate: Option<f64>,
    pub channel_names: Option<Vec<String>>,
    pub units: Option<String>,
    /// Which of an XDF file's streams is the EEG.
    pub xdf_stream: Option<String>,
}

/// Hands out a file's samples in order.
pub trait Samples: Send {
    /// The next chunk, or `None` at the end. Times count from the first sample and keep any gaps.
    fn next_chunk(&mut self) -> Result<Option<Chunk>>;
}

impl<Chunks: Iterator<Item = Chunk> + Send> Samples for Chunks {
    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        Ok(self.next())
    }
}

/// An open recording.
pub struct Recording {
    /// The EEG channels only, in microvolts wherever the file's unit is a voltage.
    pub stream: StreamInfo,
    pub sample_count: u64,
    /// In order of onset.
    pub events: Vec<Event>,
    pub samples: Box<dyn Samples>,
    /// Sentences on what in the file was doubtful or could not be used.
    pub warnings: Vec<String>,
    /// When it began, in Unix seconds, if the file gives a real date. One without a time zone is taken as local.
    pub started: Option<f64>,
}

impl Recording {
    /// `samples` may be any iterator over chunks.
    pub fn new(stream: StreamInfo, sample_count: u64, mut events: Vec<Event>, samples: impl Samples + 'static) -> Self {
        events.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Self { stream, sample_count, events, samples: Box::new(samples), warnings: Vec::new(), started: None }
    }

    /// A recording that is already in memory.
    pub fn from_chunks(stream: StreamInfo, events: Vec<Event>, chunks: Vec<Chunk>) -> Self {
        let sample_count = chunks.iter().map(|chunk| chunk.times.len() as u64).sum();
        Self::new(stream, sample_count, events, chunks.into_iter())
    }
}

/// Opens a recording in any supported format, and logs its warnings.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Recording> {
    let recording = open_quietly(path, options)?;
    for warning in &recording.warnings {
        tracing::warn!("{}: {warning}", path.display());
    }
    Ok(recording)
}

/// Like [`open`], for a caller that shows the warnings itself. The content decides the format, not the name.
pub fn open_quietly(path: &Path, options: &ReadOptions) -> Result<Recording> {
    let mut input = Input::new(path, options)?;
    let start = input.start()?;
    let mut recording = if start.starts_with(xdf::MAGIC) {
        xdf::open(&mut input)?
    } else if start.starts_with(gdf::MAGIC) {
        gdf::open(&mut input)?
    } else if edf::recognises(&start) {
        edf::open(&mut input)?
    } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hex")) {
        fail!(Recording, "{input} is a packet capture; make a recording of it with `intentd convert` and --serial.")
    } else if text::is_text(&start) {
        csv::open(&mut input)?
    } else if start.starts_with(b"PK") || start.starts_with(b"\x1F\x8B") {
        fail!(Recording, "{input} is compressed, or a spreadsheet; unpack it, or save it as CSV.")
    } else {
        fail!(Recording, "{input} is not a recording that intentd can read; use an XDF, EDF, BDF, GDF or CSV file.")
    };
    if recording.sample_count == 0 {
        return Err(input.without_samples());
    }
    input.warnings.dedup();
    (recording.warnings, recording.started) = (input.warnings, input.started);
    Ok(recording)
}
