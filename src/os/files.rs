//! Files and folders that only their owner can read, since they derive from a person's EEG, and that outlast a crash.

use super::system::files as system;
use crate::error::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

#[cfg(any(test, fuzzing))]
pub use system::in_memory;
pub use system::{NOT_IN_A_NAME, create_new, give_to_owner_of, is_deleted, is_same, real_path, rename, sync_folder};

/// Replaces `path` with what `write` produces. A crash leaves either the old file or the whole new one.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
    let failed = Error::io("write", path);
    let folder = folder_of(path);
    let draft = tempfile::Builder::new().prefix(".intentd-").make_in(folder, create_new).map_err(&failed)?;
    let mut out = BufWriter::new(draft.as_file());
    write(&mut out)?;
    out.flush().map_err(&failed)?;
    drop(out);
    draft.as_file().sync_all().map_err(&failed)?;
    let mut draft = draft.into_temp_path();
    rename(&draft, path).map_err(&failed)?;
    draft.disable_cleanup(true);
    sync_folder(folder).map_err(&failed)
}

/// [`write_atomically`] for bytes that are already in memory.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |out| out.write_all(bytes).map_err(Error::io("write", path)))
}

/// The folder that a file is in; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// With any missing folders above it. One that exists is left as it is.
pub fn create_folder(dir: &Path) -> Result<()> {
    system::create_folder(dir).map_err(Error::io("create the folder", dir))
}
