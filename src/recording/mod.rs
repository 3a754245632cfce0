//! Recordings on disk. Every format is read as a stream of chunks, so length costs no memory.

mod cues;
mod dates;
pub mod folder;
mod formats;
mod input;
mod layout;
mod limits;
mod rows;
#[cfg(test)]
pub mod tests;
pub mod text;
mod unit_check;
mod write;

use crate::error::{Result, fail};
use crate::signal::{Chunk, StreamInfo};
use cues::Outside;
use formats::{brainvision, csv, edf, foreign, gdf};
use input::Input;
use serde::Serialize;
use std::path::{Path, PathBuf};

pub use cues::{BESIDE, LabelFrom, is_cue_file};
pub use formats::records::Number;
pub use formats::xdf;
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

// What the user supplies when a file does not say. In a file that states several rates, `rate` chooses among them.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "For files that do not say")]
pub struct ReadOptions {
    /// The file's samples a second, if it states none or a wrong one
    #[arg(long, value_name = "HZ")]
    pub rate: Option<f64>,
    /// The names of the file's channels in order, or "epoc" for the Epoc's 14
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub channel_names: Option<Vec<String>>,
    /// The unit of the file's values: uV, mV or V
    #[arg(long, value_name = "UNIT")]
    pub units: Option<String>,
    /// The name, id, host or number of the stream to read, if an XDF file has EEG from several
    #[arg(long, value_name = "NAME")]
    pub xdf_stream: Option<String>,
    /// The columns or marker streams that hold the cues; or a file of them, such as OpenViBE's stimulations.csv, or "beside" for the one named like each recording [default: those that are found]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub cues: Option<Vec<String>>,
    /// Make each file one trial, of the class that its name or its folder's holds
    #[arg(long, value_enum, value_name = "WHERE", conflicts_with = "cues")]
    pub label_from: Option<LabelFrom>,
}

/// A column or a stream that is not read as EEG.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct LeftOut {
    pub name: String,
    pub reason: &'static str,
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
    /// What a session's pilot asked and did, and why. These are never cues.
    pub ride: Vec<Event>,
    pub samples: Box<dyn Samples>,
    /// Sentences on what in the file was doubtful or could not be used.
    pub warnings: Vec<String>,
    pub left_out: Vec<LeftOut>,
    /// What `--cues` could name, of all that looks like cues and is not used.
    pub offered_cues: Vec<String>,
    /// The file that its events come from, if that is another.
    pub cue_file: Option<PathBuf>,
    /// When it began, in Unix seconds, if the file gives a real date. One without a time zone is taken as local.
    pub started: Option<f64>,
}

impl Recording {
    /// `samples` may be any iterator over chunks.
    pub fn new(stream: StreamInfo, sample_count: u64, mut events: Vec<Event>, samples: impl Samples + 'static) -> Self {
        events.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Self {
            stream,
            sample_count,
            events,
            ride: Vec::new(),
            samples: Box::new(samples),
            warnings: Vec::new(),
            left_out: Vec::new(),
            offered_cues: Vec::new(),
            cue_file: None,
            started: None,
        }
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
    Ok(unit_check::add(recording))
}

/// Like [`open`], for a caller that shows the warnings itself. The content decides the format, not the name.
pub fn open_quietly(path: &Path, options: &ReadOptions) -> Result<Recording> {
    let mut input = Input::new(path, options).map_err(|error| foreign::folder(path).unwrap_or(error))?;
    let start = input.start()?;
    let (outside, options) = &Outside::choose(path, options)?;
    input = Input::new(path, options)?;
    let mut recording = if start.starts_with(xdf::MAGIC) {
        xdf::open(&mut input)?
    } else if start.starts_with(gdf::MAGIC) {
        gdf::open(&mut input)?
    } else if edf::recognises(&start) {
        edf::open(&mut input)?
    } else if let Some(header) = brainvision::header_of(path, &start) {
        input = Input::new(&header, options)?;
        brainvision::open(&mut input)?
    } else if let Some(error) = foreign::file(path, &start) {
        return Err(error);
    } else {
        csv::open(&mut input)?
    };
    if recording.sample_count == 0 {
        return Err(input.without_samples());
    }
    if let Some(name) = input.unfound_cues.first() {
        let offered = text::list(input.left_out.iter().map(|column| &column.name));
        let offered = if offered.is_empty() { "nothing".into() } else { offered };
        fail!(
            Config,
            "{input} has no column or stream of cues called \"{name}\" (beside its EEG it has {offered}); correct --cues."
        );
    }
    match outside {
        Some(outside) => outside.apply(&mut input, &mut recording)?,
        None if recording.events.is_empty() => cues::offer_file(path, &mut input),
        None => {}
    }
    input.warnings.splice(..0, layout::doubts(&input));
    if let Some(guess) = input.guess.take().filter(|_| options.channel_names.is_none()) {
        input.warn(format!("{guess}; --channel-names with a name for every column overrules that."));
    }
    let mut said = std::collections::HashSet::new();
    input.warnings.retain(|warning| said.insert(warning.clone()));
    (recording.warnings, recording.left_out, recording.started) = (input.warnings, input.left_out, input.started);
    recording.offered_cues = input.offered;
    Ok(recording)
}
