//! Records the session as XDF on a thread of its own. A full or slow disk raises an alarm and holds up nothing.

mod file;
pub mod markers;
mod tape;

use super::input::Feed;
use super::output::publisher::Message;
use crate::config::Config;
use crate::error::Result;
use crate::os::clock;
use crate::os::files;
use crate::os::threads::lock;
use crate::os::threads::spawn;
use crate::recording::folder;
use crate::source::config::SourceConfig;
use crate::source::lsl::markers::Marker;
use crossbeam_channel::{Receiver, Sender};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;
use tape::Tape;
use tokio::sync::oneshot;

/// The file is appended to this often, and sooner while samples come fast enough to pile up in memory.
const TURN: Duration = Duration::from_millis(250);
const BUSY_TURN: Duration = Duration::from_millis(10);
const BUSY_SAMPLES: usize = 600;
/// A little under a second, so that it falls on every fourth turn.
const SYNC_S: f64 = 0.9;
const SLOW_S: f64 = 3.0;
/// Entries that may wait for a stuck disk: a quarter of an hour of single samples at 256 Hz.
const MAX_QUEUED: usize = 250_000;

pub enum Entry {
    Signal(Feed),
    Decision(Arc<Message>),
    Cue {
        time: f64,
        label: String,
        duration: f64,
    },
    /// The running cue ended early, at this time.
    CutCue(f64),
    Marker(Marker),
    /// A JSON object, for this file alone.
    Note {
        time: f64,
        json: String,
    },
    /// The models now in use, as notes.
    Models(Vec<String>),
    /// The source has been changed.
    Source(SourceConfig),
    /// Goes on in another folder, or records nothing for now.
    Folder(Option<PathBuf>),
    /// Dropped once all before it has been handed to the disk.
    Receipt(oneshot::Sender<()>),
    /// Goes on in a new file whose name starts like this.
    NewFile(String),
    Finish,
}

#[derive(Default)]
struct Health {
    file_name: Option<String>,
    /// When the thread last finished a turn.
    turned_at: f64,
    /// Why the last turn left something unsaved.
    trouble: Option<String>,
    /// Whether anything has been thrown away for want of memory.
    overflowed: bool,
    finished: bool,
}

/// The default records nothing.
#[derive(Clone, Default)]
pub struct Recorder(Option<Running>);

#[derive(Clone)]
struct Running {
    entries: Sender<Entry>,
    health: Arc<Mutex<Health>>,
}

impl Recorder {
    /// Creates the first file now, so that a folder that cannot be written stops the session from starting.
    /// A clinic names its folders later.
    pub fn start(config: &Config, models: Vec<String>) -> Result<(Self, Option<JoinHandle<()>>)> {
        match &config.recording {
            Some(recording) => files::create_folder(&recording.dir)?,
            None if config.is_clinic => {}
            None => return Ok((Self::default(), None)),
        }
        let mut tape = Tape::new(config.clone(), models);
        tape.save()?;
        let health =
            Arc::new(Mutex::new(Health { file_name: tape.file_name(), turned_at: clock::now(), ..Health::default() }));
        let (entries, inbox) = crossbeam_channel::unbounded();
        let shared = health.clone();
        let thread = spawn("recorder", move || keep(tape, &inbox, &shared))?;
        Ok((Self(Some(Running { entries, health })), Some(thread)))
    }

    pub fn send(&self, entry: Entry) {
        let Some(Running { entries, health }) = &self.0 else { return };
        // Everything else is small, and gives the file its structure.
        let is_bulk = matches!(entry, Entry::Signal(Feed::Samples { .. }) | Entry::Decision(_) | Entry::Marker(_));
        if is_bulk && entries.len() >= MAX_QUEUED {
            lock(health).overflowed = true;
        } else {
            // If the thread has died, the alarm for a slow disk is already raised.
            let _ = entries.send(entry);
        }
    }

    /// Goes on in a new file, whose name says what `kind` of recording it is.
    pub fn new_file(&self, kind: &str, label: &str) {
        self.send(Entry::NewFile(folder::new_stem(kind, label)));
    }

    /// The file being written, if any.
    pub fn file_name(&self) -> Option<String> {
        lock(&self.0.as_ref()?.health).file_name.clone()
    }

    /// Waits until all that was sent is in its file, or the disk has proved slow. Gives the name of the file that is
    /// then being written, and any alarm.
    pub async fn saved(&self) -> (Option<String>, Option<String>) {
        let (receipt, handed_back) = oneshot::channel();
        self.send(Entry::Receipt(receipt));
        let _ = tokio::time::timeout(Duration::from_secs_f64(SLOW_S) + 2 * TURN, handed_back).await;
        (self.file_name(), self.alarm())
    }

    pub fn alarm(&self) -> Option<String> {
        let health = lock(&self.0.as_ref()?.health);
        let fate = if health.overflowed { " Part of it has been lost." } else { "" };
        if let Some(trouble) = &health.trouble {
            Some(format!("The recording is not being saved. {trouble}{fate}"))
        } else if clock::now() - health.turned_at > SLOW_S && !health.finished {
            Some(format!("The disk is too slow, and the recording is waiting for it in memory.{fate}"))
        } else {
            health.overflowed.then(|| "Part of this session's recording was lost while the disk was failing.".into())
        }
    }

    /// After [`Entry::Finish`]: what did not reach the disk.
    pub fn loss(&self) -> Option<String> {
        let health = lock(&self.0.as_ref()?.health);
        let cause = health.trouble.as_deref().unwrap_or("The disk did not keep up; check it.");
        let whole = health.finished && health.trouble.is_none() && !health.overflowed;
        let name = health.file_name.as_ref().map_or(String::new(), |name| format!(" {name}"));
        (!whole).then(|| format!("Part of the recording{name} could not be saved. {cause}"))
    }
}

fn keep(mut tape: Tape, inbox: &Receiver<Entry>, health: &Mutex<Health>) {
    let (mut unsynced, mut synced_at, mut samples) = (None, clock::now(), 0);
    loop {
        std::thread::sleep(if std::mem::take(&mut samples) > BUSY_SAMPLES { BUSY_TURN } else { TURN });
        let mut receipts = Vec::new();
        for entry in inbox.try_iter().take(MAX_QUEUED) {
            if matches!(entry, Entry::Finish) {
                let trouble = tape.finish().err().map(|error| error.to_string());
                let mut health = lock(health);
                (health.trouble, health.finished) = (trouble, true);
                return;
            }
            if let Entry::Signal(Feed::Samples { chunk, .. }) = &entry {
                samples += chunk.times.len();
            }
            match entry {
                Entry::Receipt(receipt) => receipts.push(receipt),
                entry => tape.write(entry),
            }
        }
        let unsaved = tape
            .save()
            .err()
            .map(|error| format!("{error} It is held in memory meanwhile, so do not end the session."));
        if clock::now() - synced_at > SYNC_S {
            synced_at = clock::now();
            unsynced = tape.sync().err().map(|error| error.to_string());
        }
        let mut health = lock(health);
        (health.file_name, health.turned_at) = (tape.file_name(), clock::now());
        health.trouble = unsaved.or(unsynced.clone());
        health.overflowed |= tape.is_overflowing();
    }
}
