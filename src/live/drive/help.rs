//! The rider's call for help. It is kept in a file too, so that a restart does not answer it.

use crate::os::clock;
use crate::os::threads::{self, lock};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::UNIX_EPOCH;

#[derive(Clone)]
pub struct Call {
    /// Unix time, until someone answers.
    made_at: Arc<Mutex<Option<u64>>>,
    /// Locked while the file changes, so that it ends up matching the last request.
    file: Arc<Mutex<PathBuf>>,
}

impl Call {
    /// The file is beside the stop's, whose folder is known to be writable or has raised an alarm.
    pub fn beside(stop_file: &Path) -> Self {
        let file = stop_file.with_extension("help");
        let modified = file.metadata().and_then(|file| file.modified()).ok();
        let made_at = modified.map(|at| at.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs());
        Self { made_at: Arc::new(made_at.into()), file: Arc::new(file.into()) }
    }

    pub fn made_at(&self) -> Option<u64> {
        *lock(&self.made_at)
    }

    pub fn make(&self) {
        lock(&self.made_at).get_or_insert(clock::unix() as u64);
        self.keep();
    }

    /// Whether there was one.
    pub fn answer(&self) -> bool {
        let was_made = lock(&self.made_at).take().is_some();
        self.keep();
        was_made
    }

    /// On a thread of its own: the pilot must not wait for a disk.
    fn keep(&self) {
        let call = self.clone();
        let _ = threads::spawn("help", move || {
            let file = lock(&call.file);
            let _ =
                if call.made_at().is_some() { fs::File::create_new(&*file).map(drop) } else { fs::remove_file(&*file) };
        });
    }
}
