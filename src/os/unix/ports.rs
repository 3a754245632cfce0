//! Serial ports: which there are, and having one to oneself.

use rustix::fs::{Access, FlockOperation};
use serial2::{KeepSettings, SerialPort};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Links that are named after the device, wherever and whenever it is plugged in.
const BY_ID: &str = "/dev/serial/by-id";

/// Those on USB, each by its lasting name. The others are mostly unwired, or the system's console. None is opened,
/// since that resets an Arduino.
pub fn list() -> Vec<PathBuf> {
    let is_usb =
        |path: &PathBuf| ["/dev/ttyACM", "/dev/ttyUSB"].iter().any(|start| path.to_string_lossy().starts_with(start));
    let others = SerialPort::available_ports().unwrap_or_default().into_iter().filter(is_usb);
    let mut ports: Vec<_> = by_id().chain(others.map(|path| lasting_name(&path))).collect();
    ports.sort();
    ports.dedup();
    ports
}

/// The number in `/dev/ttyACM0` can change with a replug. A link that the user chose is left as it is.
pub fn lasting_name(path: &Path) -> PathBuf {
    by_id().find(|link| !path.is_symlink() && super::files::is_same(link, path)).unwrap_or(path.into())
}

/// What to call it on a screen: `usb-Arduino_Uno_123-if00` is "Arduino Uno 123".
pub fn title(path: &Path) -> String {
    let Some(id) = path.strip_prefix(BY_ID).ok().and_then(Path::to_str) else { return path.display().to_string() };
    let id = id.trim_start_matches("usb-");
    id.strip_suffix("-if00").or(id.strip_suffix("-if00-port0")).unwrap_or(id).replace('_', " ")
}

/// Whether this user could open it.
pub fn check_access(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, Access::READ_OK | Access::WRITE_OK)?)
}

/// With its settings as they were, so that a refusal does not disturb whoever has it. The lock ends with the process.
pub fn open_alone(path: &Path) -> io::Result<SerialPort> {
    let port = SerialPort::open(path, KeepSettings)?;
    match rustix::fs::flock(&port, FlockOperation::NonBlockingLockExclusive) {
        Ok(()) => Ok(port),
        Err(rustix::io::Errno::WOULDBLOCK) => Err(ErrorKind::ResourceBusy.into()),
        Err(error) => Err(error.into()),
    }
}

pub fn keep_reads_brief(port: &mut SerialPort) -> io::Result<()> {
    port.set_read_timeout(std::time::Duration::ZERO)
}

/// What to do about a port that cannot be opened, as a clause.
pub fn advice(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "plug the board in, and look for it in /dev/serial/by-id",
        ErrorKind::PermissionDenied => "add this user to the group that owns it, usually dialout, and log in again",
        ErrorKind::ResourceBusy => "end that one first",
        _ => "check that it is a serial port, and that no other program has it open",
    }
}

fn by_id() -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(BY_ID).into_iter().flatten().flatten().map(|entry| entry.path())
}
