//! The stop button's memory. It is a file, so that a restart does not set a stopped chair going.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const ROUTINE: &[u8] = b"routine\n";

pub struct StopFile {
    path: PathBuf,
}

impl StopFile {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into() }
    }

    /// A file that cannot be looked for counts as there.
    pub fn is_set(&self) -> bool {
        self.path.try_exists().unwrap_or(true)
    }

    /// Finds out now, rather than at the first stop, whether it can be kept.
    pub fn rehearse(&self) -> Result<()> {
        let tried = fs::create_dir_all(self.folder()).and_then(|()| tempfile::tempfile_in(self.folder()));
        tried.map(drop).map_err(Error::io("write in", self.folder()))
    }

    /// The file is empty, so that it usually fits on a full disk too.
    pub fn set(&self) -> Result<()> {
        let written = File::create(&self.path).and_then(|_| crate::os::files::sync_folder(self.folder()));
        written.map_err(Error::io("write", &self.path))
    }

    /// If the word cannot be written, the stop is remembered as a real one.
    pub fn set_routinely(&self) -> Result<()> {
        self.set().inspect(|()| drop(fs::write(&self.path, ROUTINE)))
    }

    pub fn is_routine(&self) -> bool {
        fs::read(&self.path).is_ok_and(|text| text == ROUTINE)
    }

    pub fn clear(&self) -> Result<()> {
        if self.is_set() { fs::remove_file(&self.path).map_err(Error::io("remove", &self.path)) } else { Ok(()) }
    }

    fn folder(&self) -> &Path {
        crate::os::files::folder_of(&self.path)
    }
}
