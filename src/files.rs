//! Writing a file so that a crash leaves either the old one or the whole new one.

use crate::error::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

/// Replaces `path` with what `write` produces. Only the owner can read it: it derives from a person's EEG.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
    let failed = Error::io("write", path);
    let folder = folder_of(path);
    let draft = tempfile::Builder::new().prefix(".intentd-").tempfile_in(folder).map_err(&failed)?;
    let mut out = BufWriter::new(draft.as_file());
    write(&mut out)?;
    out.flush().map_err(&failed)?;
    drop(out);
    draft.as_file().sync_all().map_err(&failed)?;
    draft.persist(path).map_err(|error| failed(error.error))?;
    // The rename itself survives a power cut only once the folder is synced.
    File::open(folder).and_then(|folder| folder.sync_all()).map_err(&failed)
}

/// [`write_atomically`] for bytes that are already in memory.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |out| out.write_all(bytes).map_err(Error::io("write", path)))
}

/// The folder that a file is in; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
