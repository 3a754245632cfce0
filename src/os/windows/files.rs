//! Files that are private by their access list.

use super::owner::OwnerOnly;
use super::{checked, wide};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::FromRawHandle;
use std::path::{Path, PathBuf};
use std::time::Duration;
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, GENERIC_WRITE, INVALID_HANDLE_VALUE,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateDirectoryW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_FLAG_BACKUP_SEMANTICS, FILE_SHARE_READ,
    FILE_SHARE_WRITE,
};

/// What would make a name into a path. `C:a` is on another drive, and `a:b` is hidden inside `a`.
pub const NOT_IN_A_NAME: &[char] = &['/', '\\', '\0', ':'];
/// Starts a path that may be of any length.
const VERBATIM: &str = r"\\?\";
const RENAME_TRIES: u32 = 20;
const RENAME_PAUSE: Duration = Duration::from_millis(50);

/// Never an existing file. It cannot be deleted or moved while it is open.
pub fn create_new(path: &Path) -> io::Result<File> {
    let (path, owner) = (of_any_length(path)?, OwnerOnly::for_file()?);
    let (sharing, template) = (FILE_SHARE_READ | FILE_SHARE_WRITE, std::ptr::null_mut());
    // SAFETY: the path ends in a zero, the attributes outlive the call, and a valid handle has no other owner.
    unsafe {
        let access = owner.attributes();
        match CreateFileW(path.as_ptr(), GENERIC_WRITE, sharing, access, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, template) {
            INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
            handle => Ok(File::from_raw_handle(handle)),
        }
    }
}

pub fn create_folder(dir: &Path) -> io::Result<()> {
    if dir.as_os_str().is_empty() || dir.is_dir() {
        return Ok(());
    }
    dir.parent().map_or(Ok(()), create_folder)?;
    let (path, owner) = (of_any_length(dir)?, OwnerOnly::for_folder()?);
    // SAFETY: the path ends in a zero, and the attributes outlive the call.
    let created = checked(unsafe { CreateDirectoryW(path.as_ptr(), owner.attributes()) });
    created.or_else(|error| if dir.is_dir() { Ok(()) } else { Err(error) })
}

/// Tries for a second, since virus scanners and indexers hold new files open for a moment.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let is_held = |code| [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION].contains(&(code as u32));
    for _ in 1..RENAME_TRIES {
        match std::fs::rename(from, to) {
            Err(error) if error.raw_os_error().is_some_and(is_held) => std::thread::sleep(RENAME_PAUSE),
            outcome => return outcome,
        }
    }
    std::fs::rename(from, to)
}

/// Only NTFS is sure to let a folder be synced, so a refusal is no failure.
pub fn sync_folder(dir: &Path) -> io::Result<()> {
    match File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(dir).and_then(|dir| dir.sync_all())
    {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// Whether both exist, and are names of one file.
pub fn is_same(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b).unwrap_or(false)
}

/// Here intentd runs as whoever is at the computer, so what they make is already theirs.
pub fn give_to_owner_of(_other: &Path, _path: &Path) -> io::Result<()> {
    Ok(())
}

/// A file from [`create_new`] cannot be, but its disk can be pulled out.
pub fn is_deleted(file: &File) -> io::Result<bool> {
    file.metadata().map(|_| false)
}

/// With links followed, and written as a person would write it.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    // Some virtual drives cannot say where a file really is.
    let real = path.canonicalize().or_else(|_| path.metadata().and_then(|_| std::path::absolute(path)))?;
    Ok(match real.to_str().and_then(|text| text.strip_prefix(VERBATIM)) {
        Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}").into(),
        Some(rest) if rest.get(1..2) == Some(":") => rest.into(),
        _ => real,
    })
}

/// A path that reads as `bytes` while the file is kept.
#[cfg(any(test, fuzzing))]
pub fn in_memory(bytes: &[u8]) -> io::Result<(PathBuf, tempfile::TempPath)> {
    let file = tempfile::NamedTempFile::new()?.into_temp_path();
    std::fs::write(&file, bytes).map(|()| (file.to_path_buf(), file))
}

/// As the standard library passes paths on. Without the prefix they end at 260 characters.
fn of_any_length(path: &Path) -> io::Result<Vec<u16>> {
    let path = wide(std::path::absolute(path)?);
    let after = |start: &str| path.strip_prefix(start.encode_utf16().collect::<Vec<_>>().as_slice());
    let (prefix, rest) = match after(r"\\") {
        _ if after(r"\\.\").is_some() => return Err(ErrorKind::InvalidFilename.into()),
        _ if let Some(rest) = after(VERBATIM) => ("", rest),
        Some(share) => (r"UNC\", share),
        None => ("", path.as_slice()),
    };
    Ok(VERBATIM.encode_utf16().chain(prefix.encode_utf16()).chain(rest.iter().copied()).collect())
}
