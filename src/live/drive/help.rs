//! The rider's call for help. It is kept in a file too, so that a restart does not answer it.

use crate::os::clock;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

pub struct Call {
    file: PathBuf,
    /// Unix time, until someone answers.
    pub made_at: Option<u64>,
}

impl Call {
    /// The file is beside the stop's, whose folder is known to be writable or has raised an alarm.
    pub fn beside(stop_file: &Path) -> Self {
        let file = stop_file.with_extension("help");
        let modified = file.metadata().and_then(|file| file.modified()).ok();
        Self { made_at: modified.map(|at| at.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()), file }
    }

    pub fn make(&mut self) {
        if self.made_at.is_none() {
            self.made_at = Some(clock::unix() as u64);
            let _ = fs::write(&self.file, "");
        }
    }

    /// Whether there was one.
    pub fn answer(&mut self) -> bool {
        self.made_at.take().inspect(|_| drop(fs::remove_file(&self.file))).is_some()
    }
}
