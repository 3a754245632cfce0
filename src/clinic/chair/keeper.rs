//! Keeps one bridge running, as a process of its own.

use crate::error::Result;
use crate::live::Live;
use crate::os::threads::{self, lock};
use crate::os::{child, clock};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use serde::Deserialize;
use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStderr};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

const LOOK_EVERY: Duration = Duration::from_millis(50);
const RESTART_AFTER: Duration = Duration::from_secs(1);
/// A bridge that runs and stays away from the daemon for this long is hung.
const ABSENCE_S: f64 = 5.0;
/// For its last zeros.
const ENDING_S: f64 = 1.0;

/// Why the bridge last ended or could not start, as a sentence, until one has joined.
pub type Trouble = Arc<Mutex<Option<String>>>;

pub struct Keeper {
    /// Dropping it ends the bridge.
    wanted: Sender<()>,
    thread: JoinHandle<()>,
}

impl Keeper {
    /// `arguments` is asked before each start, and may refuse it.
    pub fn start(
        live: Live,
        trouble: Trouble,
        arguments: impl Fn() -> Result<Vec<OsString>> + Send + 'static,
    ) -> Result<Self> {
        let (wanted, unwanted) = crossbeam_channel::bounded(0);
        let watch = Watch { live, trouble, unwanted };
        Ok(Self { wanted, thread: threads::spawn("chair", move || watch.keep(arguments))? })
    }

    /// Blocks until the bridge has ended, and so has let go of its port.
    pub fn end(self) {
        drop(self.wanted);
        let _ = self.thread.join();
    }
}

struct Watch {
    live: Live,
    trouble: Trouble,
    unwanted: Receiver<()>,
}

impl Watch {
    fn keep(&self, arguments: impl Fn() -> Result<Vec<OsString>>) {
        loop {
            let ended = arguments().map_or_else(|error| Some(error.for_console()), |arguments| self.run(&arguments));
            let Some(sentence) = ended.filter(|_| self.waits(Duration::ZERO)) else { return };
            if lock(&self.trouble).replace(sentence.clone()).as_ref() != Some(&sentence) {
                tracing::warn!("No chair. {sentence}");
                self.live.changes.announce();
            }
            if !self.waits(RESTART_AFTER) {
                return;
            }
        }
    }

    /// Returns why the bridge ended, or `None` if it is no longer wanted.
    fn run(&self, arguments: &[OsString]) -> Option<String> {
        let mut bridge = match child::start(arguments) {
            Ok(bridge) => bridge,
            Err(error) => return Some(format!("Cannot start its bridge ({error}); check the limit on processes.")),
        };
        let (last_words, said) = crossbeam_channel::bounded(1);
        let log = bridge.stderr.take();
        let _ = threads::spawn("chair's log", move || drop(last_words.send(log.and_then(pass_on))));
        let mut seen_at = clock::now();
        let outcome = loop {
            if !self.waits(LOOK_EVERY) {
                break None;
            } else if !matches!(bridge.try_wait(), Ok(None)) {
                let error = said.recv_timeout(RESTART_AFTER).ok().flatten();
                break Some(error.unwrap_or("Its bridge ended, and is being started again.".into()));
            } else if self.live.drive.machines().count > 0 {
                (seen_at, *lock(&self.trouble)) = (clock::now(), None);
            } else if clock::now() - seen_at > ABSENCE_S {
                break Some("Its bridge does not answer, and is being started again.".into());
            }
        };
        end(bridge);
        outcome
    }

    /// Returns whether a bridge is still wanted.
    fn waits(&self, duration: Duration) -> bool {
        self.unwanted.recv_timeout(duration) == Err(RecvTimeoutError::Timeout) && self.live.shutdown.is_running()
    }
}

fn end(mut bridge: Child) {
    drop(bridge.stdin.take());
    let deadline = clock::now() + ENDING_S;
    while matches!(bridge.try_wait(), Ok(None)) && clock::now() < deadline {
        std::thread::sleep(LOOK_EVERY);
    }
    let _ = bridge.kill();
    let _ = bridge.wait();
}

#[derive(Deserialize)]
struct LogLine {
    level: String,
    message: String,
}

/// Copies the bridge's log into ours, but for the error that it ends with, which is returned.
fn pass_on(log: ChildStderr) -> Option<String> {
    let mut error = None;
    for line in BufReader::new(log).lines().map_while(std::io::Result::ok) {
        match serde_json::from_str(&line) {
            Ok(LogLine { level, message }) if level == "ERROR" => error = Some(message),
            Ok(LogLine { level, message }) if level == "INFO" => tracing::info!("Bridge: {message}"),
            Ok(LogLine { message, .. }) => tracing::warn!("Bridge: {message}"),
            Err(_) => tracing::warn!("Bridge: {line}"),
        }
    }
    error
}
