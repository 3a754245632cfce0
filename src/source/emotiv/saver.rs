//! Saves raw packets as a capture, on a thread of its own so that a slow disk holds nothing up.

use crate::error::{Error, Result};
use crossbeam_channel::{Receiver, Sender, TrySendError, bounded};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Half a minute at the highest packet rate.
const QUEUE: usize = 16384;
const CLOSE_WAIT: Duration = Duration::from_secs(1);

pub struct Saver {
    packets: Option<Sender<Vec<u8>>>,
    /// Disconnects when the writer has finished.
    finished: Receiver<()>,
    overflowed: bool,
}

impl Saver {
    pub fn create(wanted: &Path) -> Result<Self> {
        let (path, file) = create_beside(wanted)?;
        tracing::info!("Saving raw packets to {}.", path.display());
        let ((packets, queue), (writing, finished)) = (bounded(QUEUE), bounded(0));
        let writer = move || {
            if let Err(error) = write_lines(&queue, file) {
                tracing::warn!("{} No more packets are saved.", Error::io("write", &path)(error));
            }
            drop(writing);
        };
        std::thread::Builder::new().name("packets".into()).spawn(writer).map_err(Error::io("write", wanted))?;
        Ok(Self { packets: Some(packets), finished, overflowed: false })
    }

    pub fn save(&mut self, packet: &[u8]) {
        let sent = self.packets.as_ref().map(|packets| packets.try_send(packet.into()));
        if matches!(sent, Some(Err(TrySendError::Full(_)))) && !std::mem::replace(&mut self.overflowed, true) {
            tracing::warn!("The disk is too slow for the raw packets, so the capture will lack some.");
        }
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        self.packets = None;
        let _ = self.finished.recv_timeout(CLOSE_WAIT);
    }
}

/// `name.hex`, or else `name-2.hex` and so on: a restart neither fails nor costs the capture of what caused it.
fn create_beside(wanted: &Path) -> Result<(PathBuf, File)> {
    let (mut path, mut number) = (wanted.to_owned(), 1);
    loop {
        match crate::os::files::create_new(&path) {
            Err(_) if path.is_dir() => return Err(Error::io("write", &path)(ErrorKind::IsADirectory.into())),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            opened => return opened.map_err(Error::io("write", &path)).map(|file| (path.clone(), file)),
        }
        let mut name = wanted.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        path = wanted.with_file_name(name).with_added_extension(wanted.extension().unwrap_or_default());
    }
}

fn write_lines(queue: &Receiver<Vec<u8>>, file: File) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    for packet in queue {
        writeln!(out, "{}", hex::encode(packet))?;
        if queue.is_empty() {
            out.flush()?;
        }
    }
    out.flush()
}
