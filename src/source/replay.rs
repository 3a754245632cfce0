//! Plays a recording in real time.

use super::{Sink, Source};
use crate::error::Result;
use crate::os::clock;
use crate::recording::{self, LabelFrom, ReadOptions, Recording};
use crate::signal::{Chunk, StreamInfo};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

/// Samples go out this often.
const STEP_S: f64 = 1.0 / 32.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReplayConfig {
    /// The recording.
    pub path: PathBuf,
    /// Start again at the end.
    #[serde(default)]
    pub repeat: bool,
    /// Samples a second, for a file that does not say.
    pub rate: Option<f64>,
    /// The channels in order, for a file that does not name them.
    pub channel_names: Option<Vec<String>>,
    /// The unit of the values, for a file that does not say.
    pub units: Option<String>,
    /// The stream to play, if an XDF file has EEG from several.
    pub xdf_stream: Option<String>,
    /// The columns, marker streams or file that hold the cues, in place of those that are found.
    pub cues: Option<Vec<String>>,
    /// Makes the file one trial, of the class that its name or its folder's holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_from: Option<LabelFrom>,
}

impl ReplayConfig {
    pub fn open(&self) -> Result<Replay> {
        let Self { path, repeat, rate, channel_names, units, xdf_stream, cues, label_from } = self.clone();
        Replay::new(path, ReadOptions { rate, channel_names, units, xdf_stream, cues, label_from }, repeat)
    }
}

pub struct Replay {
    path: PathBuf,
    options: ReadOptions,
    repeat: bool,
    recording: Recording,
}

impl Replay {
    pub fn new(path: PathBuf, options: ReadOptions, repeat: bool) -> Result<Self> {
        Ok(Self { recording: recording::open(&path, &options)?, path, options, repeat })
    }

    pub fn stream(&self) -> &StreamInfo {
        &self.recording.stream
    }

    /// Returns whether it reached the end.
    fn play(&mut self, sink: &mut dyn Sink, after_gap: bool) -> Result<bool> {
        let Recording { stream, events, samples, .. } = &mut self.recording;
        let (width, step) = (stream.channels.len(), (stream.rate * STEP_S).ceil().max(1.0) as usize);
        let (start, mut events, mut gap_before) = (clock::now(), events.iter().peekable(), after_gap);
        while let Some(chunk) = samples.next_chunk()? {
            gap_before |= chunk.gap_before;
            for (values, times) in chunk.samples.chunks(step * width).zip(chunk.times.chunks(step)) {
                let times: Vec<f64> = times.iter().map(|time| start + time).collect();
                let due = times[times.len() - 1];
                if !sink.wait(Duration::try_from_secs_f64(due - clock::now()).unwrap_or_default()) {
                    return Ok(false);
                }
                while let Some(event) = events.next_if(|event| start + event.onset <= due) {
                    sink.event(start + event.onset, &event.label, event.duration);
                }
                let (contact, battery, gap_before) =
                    (chunk.contact.clone(), chunk.battery, std::mem::take(&mut gap_before));
                sink.samples(Chunk { contact, battery, gap_before, ..Chunk::new(values.to_vec(), times) });
            }
        }
        Ok(true)
    }
}

impl Source for Replay {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        sink.opened(self.stream().clone());
        let mut ended = self.play(sink, false)?;
        while ended && self.repeat && sink.wait(Duration::from_secs_f64(STEP_S)) {
            self.recording = recording::open(&self.path, &self.options)?;
            ended = self.play(sink, true)?;
        }
        sink.lost("The recording has ended.".into());
        Ok(())
    }
}
