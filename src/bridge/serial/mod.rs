//! A board on a serial port, which is held against other bridges and opened again after a replug.

mod board;
mod line;

use super::report::{Contact, Report};
use super::{Output, PERIOD, Speeds};
use crate::error::{Error, Result};
use crate::os::ports;
use board::Board;
use serial2::{IntoSettings, SerialPort};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Below this a line takes too long, and lines would queue.
pub const SLOWEST_BAUD: u32 = 9600;
/// In per cent.
pub const DEFAULT_LIMIT: u8 = 30;
const RETRY_S: f64 = 0.25;

pub struct Serial {
    /// Or why there is none, as a sentence.
    port: Result<SerialPort, String>,
    /// A name that the board keeps when it is plugged in again.
    path: PathBuf,
    /// As the user gave it.
    name: String,
    baud: u32,
    board: Board,
    /// When a line was last sent, or the port tried.
    used_at: f64,
}

impl Serial {
    pub fn open(path: &Path, baud: u32) -> Result<Self> {
        let port = Ok(open(path, baud).map_err(Error::Output)?);
        let (name, path) = (path.display().to_string(), ports::lasting_name(path));
        Ok(Self { port, path, name, baud, board: Board::default(), used_at: f64::NEG_INFINITY })
    }

    fn lose(&mut self, error: &io::Error) {
        let sentence = format!("The board on {} is gone ({error}). Check its cable.", self.name);
        if let Ok(port) = std::mem::replace(&mut self.port, Err(sentence)) {
            // Closing would wait for what has not left.
            let _ = port.discard_output_buffer();
        }
    }
}

fn open(path: &Path, baud: u32) -> Result<SerialPort, String> {
    let opened = ports::open_alone(path).and_then(|mut port| {
        let mut settings = port.get_configuration()?;
        baud.apply_to_settings(&mut settings)?;
        port.set_configuration(&settings)?;
        port.set_write_timeout(PERIOD)?;
        ports::keep_reads_brief(&mut port)?;
        port.discard_buffers().map(|()| port)
    });
    opened.map_err(|error| {
        let (path, advice) = (path.display(), ports::advice(error.kind()));
        match error.kind() {
            ErrorKind::ResourceBusy => format!("Another bridge or program is using {path}; {advice}."),
            _ => format!("Cannot open {path} at {baud} baud ({error}); {advice}."),
        }
    })
}

impl Output for Serial {
    fn sense(&mut self, now: f64) -> Result<Report> {
        if self.port.is_err() && now - self.used_at >= RETRY_S {
            (self.port, self.used_at) = (open(&self.path, self.baud), now);
            self.port.iter().for_each(|_| self.board.note_replug());
        }
        let mut bytes = [0; 4096];
        match self.port.as_ref().map(|port| port.read(&mut bytes)) {
            Ok(Ok(0)) => self.lose(&ErrorKind::UnexpectedEof.into()),
            Ok(Ok(count)) => self.board.hear(&bytes[..count]),
            Ok(Err(error)) if !matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) => self.lose(&error),
            _ => {}
        }
        Ok(match &self.port {
            Ok(_) => self.board.report(&self.name, now),
            Err(trouble) => Report::new(Contact::Lost, trouble),
        })
    }

    fn send(&mut self, speeds: Speeds, now: f64) -> Result<()> {
        let Ok(port) = &self.port else { return Ok(()) };
        // The last line has had time to leave. If it is still here, it is old.
        let is_old = now - std::mem::replace(&mut self.used_at, now) >= PERIOD.as_secs_f64();
        let cleared = if is_old { port.discard_output_buffer() } else { Ok(()) };
        match cleared.and_then(|()| port.write_all(line::line(speeds).as_bytes())) {
            Ok(()) => self.board.note_line(now),
            Err(error) => self.lose(&error),
        }
        Ok(())
    }
}
