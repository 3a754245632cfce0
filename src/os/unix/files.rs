//! Files that are private by their mode.

use std::fs::{DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

pub use std::fs::{canonicalize as real_path, rename};

/// What would make a name into a path.
pub const NOT_IN_A_NAME: &[char] = &['/', '\\', '\0'];

/// Never an existing file.
pub fn create_new(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
}

pub fn create_folder(dir: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(dir)
}

/// Only root can give a file away. For anyone else this does nothing.
pub fn give_to_owner_of(other: &Path, path: &Path) -> io::Result<()> {
    let (owner, is_roots) = (other.metadata()?, path.symlink_metadata()?.uid() == 0);
    if is_roots { std::os::unix::fs::lchown(path, Some(owner.uid()), Some(owner.gid())) } else { Ok(()) }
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
#[cfg(target_os = "linux")]
pub fn in_memory(bytes: &[u8]) -> io::Result<(PathBuf, File)> {
    use std::os::fd::AsRawFd;
    let mut file = File::from(rustix::fs::memfd_create("intentd", rustix::fs::MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok((format!("/proc/self/fd/{}", file.as_raw_fd()).into(), file))
}

/// A path that reads as `bytes` while the file is kept.
#[cfg(target_os = "macos")]
pub fn in_memory(bytes: &[u8]) -> io::Result<(PathBuf, tempfile::NamedTempFile)> {
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(bytes)?;
    Ok((file.path().into(), file))
}
