//! Turns entries into XDF, across the session's files. Each file stands alone, with its own config and model.

use super::Entry;
use super::file::NewFile;
use crate::daemon::clinic::folder;
use crate::daemon::config::RecordingConfig;
use crate::daemon::live::Feed;
use crate::error::{Error, Result};
use crate::recording::xdf::SessionWriter;
use crate::signal::StreamInfo;
use crate::source::clock;
use std::path::PathBuf;
use std::sync::Arc;

type Writer = SessionWriter<NewFile>;

pub struct Tape {
    dir: PathBuf,
    delay_s: f64,
    config_note: String,
    model_note: Arc<str>,
    stream: Option<Arc<StreamInfo>>,
    current: Writer,
    /// Files that have ended, but that the disk has not taken whole.
    closing: Vec<Writer>,
}

impl Tape {
    pub fn new(config: &RecordingConfig, config_note: String, model_note: Arc<str>) -> Self {
        let current = Writer::new(NewFile::new(&config.dir, folder::new_stem("session", "")));
        let delay_s = f64::from(config.source_delay_ms) / 1000.0;
        let mut tape = Self {
            dir: config.dir.clone(),
            delay_s,
            config_note,
            model_note,
            stream: None,
            current,
            closing: Vec::new(),
        };
        tape.introduce();
        tape
    }

    fn introduce(&mut self) {
        let clocks = serde_json::json!({"type": "clock", "unix": clock::unix()}).to_string();
        for note in [clocks.as_str(), &self.config_note, &self.model_note] {
            self.current.note(clock::now(), note);
        }
        self.stream.iter().for_each(|stream| self.current.open_stream(stream));
    }

    pub fn write(&mut self, entry: Entry) {
        match entry {
            Entry::Signal(Feed::Opened(stream)) => self.current.open_stream(self.stream.insert(stream)),
            Entry::Signal(Feed::Samples { chunk, .. }) => {
                let mut chunk = Arc::unwrap_or_clone(chunk);
                chunk.times.iter_mut().for_each(|time| *time -= self.delay_s);
                self.current.samples(&chunk);
            }
            // The decisions already carry the reason.
            Entry::Signal(Feed::Lost(_)) | Entry::Finish => {}
            Entry::Decision(message) => self.current.decision(message.made_at, &message.json),
            Entry::Cue { time, label, duration } => self.current.cue(time, &label, duration),
            Entry::CutCue(time) => self.current.cut_cue(time),
            Entry::Marker(marker) => self.current.marker(&marker.stream, marker.time, &marker.text),
            Entry::Model(note) => {
                self.current.note(clock::now(), &note);
                self.model_note = note;
            }
            Entry::NewFile(stem) => {
                let next = Writer::new(NewFile::new(&self.dir, stem));
                self.closing.push(std::mem::replace(&mut self.current, next));
                self.introduce();
            }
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
        outcome.and(flush(&mut self.current))
    }

    pub fn sync(&mut self) -> Result<()> {
        let file = self.current.output();
        file.sync().map_err(Error::io("write", &file.path()))
    }

    pub fn finish(mut self) -> Result<()> {
        self.save().and(close(self.current))
    }

    /// Whether so much is waiting for the disk that new samples are being dropped.
    pub fn is_overflowing(&self) -> bool {
        self.current.is_backlogged()
    }

    pub fn file_name(&mut self) -> String {
        self.current.output().path().file_name().unwrap_or_default().to_string_lossy().into()
    }
}

fn flush(writer: &mut Writer) -> Result<()> {
    writer.flush().map_err(|error| Error::io("write", &writer.output().path())(error))
}

fn close(mut writer: Writer) -> Result<()> {
    let path = writer.output().path();
    writer.finish().and_then(|mut file| file.sync()).map_err(Error::io("write", &path))
}
