//! Turns entries into XDF, across the session's files. Each file stands alone, with its own config and model.

use super::Entry;
use super::file::NewFile;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::live::input::Feed;
use crate::os::clock;
use crate::recording::folder;
use crate::recording::xdf::SessionWriter;
use crate::signal::StreamInfo;
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;

type Writer = SessionWriter<NewFile>;

pub struct Tape {
    config: Config,
    model_notes: Vec<String>,
    stream: Option<Arc<StreamInfo>>,
    /// The folder and the file, unless nothing is being recorded.
    current: Option<(PathBuf, Writer)>,
    /// Files that have ended, but that the disk has not taken whole.
    closing: Vec<Writer>,
}

impl Tape {
    pub fn new(config: Config, model_notes: Vec<String>) -> Self {
        let dir = config.recording.as_ref().map(|recording| recording.dir.clone());
        let mut tape = Self { config, model_notes, stream: None, current: None, closing: Vec::new() };
        tape.write(Entry::Folder(dir));
        tape
    }

    fn begin(&mut self, dir: Option<PathBuf>, stem: String) {
        self.closing.extend(self.current.take().map(|(_, writer)| writer));
        let Some(dir) = dir else { return };
        let mut writer = Writer::new(NewFile::new(&dir, stem));
        let clocks = json!({"type": "clock", "unix": clock::unix()});
        let config = json!({"type": "config", "version": env!("CARGO_PKG_VERSION"), "config": self.config});
        for note in [clocks.to_string(), config.to_string()].iter().chain(&self.model_notes) {
            writer.note(clock::now(), note);
        }
        self.stream.iter().for_each(|stream| writer.open_stream(stream));
        self.current = Some((dir, writer));
    }

    pub fn write(&mut self, entry: Entry) {
        match &entry {
            Entry::Signal(Feed::Opened(stream)) => self.stream = Some(stream.clone()),
            Entry::Models(notes) => self.model_notes.clone_from(notes),
            Entry::Source(source) => (self.config.source, self.stream) = (Some(source.clone()), None),
            Entry::Folder(dir) => self.begin(dir.clone(), folder::new_stem("session", "")),
            Entry::NewFile(stem) => self.begin(self.current.as_ref().map(|(dir, _)| dir.clone()), stem.clone()),
            _ => {}
        }
        let Some((_, writer)) = &mut self.current else { return };
        match entry {
            Entry::Signal(Feed::Opened(stream)) => writer.open_stream(&stream),
            Entry::Signal(Feed::Samples { chunk, .. }) => {
                let delay_ms = self.config.recording.as_ref().map_or(0, |recording| recording.source_delay_ms);
                let mut chunk = Arc::unwrap_or_clone(chunk);
                chunk.times.iter_mut().for_each(|time| *time -= f64::from(delay_ms) / 1000.0);
                writer.samples(&chunk);
            }
            Entry::Decision(message) => writer.decision(message.made_at, &message.json),
            Entry::Cue { time, label, duration } => writer.cue(time, &label, duration),
            Entry::CutCue(time) => writer.cut_cue(time),
            Entry::Marker(marker) => writer.marker(&marker.stream, marker.time, &marker.text),
            Entry::Note { time, json } => writer.note(time, &json),
            Entry::Models(notes) => notes.iter().for_each(|note| writer.note(clock::now(), note)),
            // The decisions already carry the reason.
            Entry::Signal(Feed::Lost(_)) => {}
            Entry::Source(_) | Entry::Folder(_) | Entry::NewFile(_) | Entry::Receipt(_) | Entry::Finish => {}
        }
    }

    /// Appends what has gathered. After a failure it is all still there for the next call.
    pub fn save(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for mut writer in std::mem::take(&mut self.closing) {
            match flush(&mut writer) {
                Ok(()) => outcome = outcome.and(close(writer)),
                Err(error) => {
                    outcome = Err(error);
                    self.closing.push(writer);
                }
            }
        }
        outcome.and(self.writer().map_or(Ok(()), flush))
    }

    pub fn sync(&mut self) -> Result<()> {
        let Some(file) = self.writer().map(Writer::output) else { return Ok(()) };
        file.sync().map_err(Error::io("write", &file.path()))
    }

    pub fn finish(mut self) -> Result<()> {
        self.save().and(self.current.map_or(Ok(()), |(_, writer)| close(writer)))
    }

    /// Whether so much is waiting for the disk that new samples are being dropped.
    pub fn is_overflowing(&self) -> bool {
        self.current.as_ref().is_some_and(|(_, writer)| writer.is_backlogged())
    }

    pub fn file_name(&mut self) -> Option<String> {
        Some(folder::name_of(&self.writer()?.output().path()))
    }

    fn writer(&mut self) -> Option<&mut Writer> {
        self.current.as_mut().map(|(_, writer)| writer)
    }
}

fn flush(writer: &mut Writer) -> Result<()> {
    writer.flush().map_err(|error| Error::io("write", &writer.output().path())(error))
}

fn close(mut writer: Writer) -> Result<()> {
    let path = writer.output().path();
    writer.finish().and_then(|mut file| file.sync()).map_err(Error::io("write", &path))
}
