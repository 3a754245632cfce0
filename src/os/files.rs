//! Files and folders that only their owner can read, since they derive from a person's EEG, and that outlast a crash.

use crate::error::{Error, Result};
use std::fs::{DirBuilder, File};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// Replaces `path` with what `write` produces. A crash leaves either the old file or the whole new one.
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

/// Never an existing file.
pub fn create_new(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
}

pub fn create_folder(dir: &Path) -> Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(dir).map_err(Error::io("create the folder", dir))
}

/// A new name survives a power cut only once its folder is synced.
pub fn sync_folder(dir: &Path) -> io::Result<()> {
    File::open(dir)?.sync_all()
}

/// Whether both exist, and are names of one file.
pub fn is_same(a: &Path, b: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some() && identity(a) == identity(b)
}

pub fn is_deleted(file: &File) -> io::Result<bool> {
    Ok(file.metadata()?.nlink() == 0)
}

/// A path that reads as `bytes` while the file is kept. It needs no writable folder, and no other user can swap it.
pub fn in_memory(bytes: &[u8]) -> io::Result<(PathBuf, File)> {
    let mut file = File::from(rustix::fs::memfd_create("intentd", rustix::fs::MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok((format!("/proc/self/fd/{}", file.as_raw_fd()).into(), file))
}
