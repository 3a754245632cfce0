//! Serial ports: which there are, and having one to oneself.

use serial2::{KeepSettings, SerialPort};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// `COM3` and the like, from the registry. None is opened, since that resets an Arduino.
pub fn list() -> Vec<PathBuf> {
    let mut ports = SerialPort::available_ports().unwrap_or_default();
    ports.sort_by_key(|port| (port.as_os_str().len(), port.clone()));
    ports
}

/// Windows gives a board its old number again after a replug.
pub fn lasting_name(path: &Path) -> PathBuf {
    path.into()
}

pub fn title(path: &Path) -> String {
    path.display().to_string()
}

/// Any user may open a port that is there.
pub fn check_access(path: &Path) -> io::Result<()> {
    let is_listed = list().iter().any(|port| port.as_os_str().eq_ignore_ascii_case(path));
    if is_listed { Ok(()) } else { Err(ErrorKind::NotFound.into()) }
}

/// Windows lets one program have a port, and denies it to the next.
pub fn open_alone(path: &Path) -> io::Result<SerialPort> {
    SerialPort::open(path, KeepSettings).map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => ErrorKind::ResourceBusy.into(),
        _ => error,
    })
}

/// For a millisecond at most. Under Wine, a read with serial2's own timeouts, or with none, never ends.
pub fn keep_reads_brief(port: &mut SerialPort) -> io::Result<()> {
    let mut timeouts = port.get_windows_timeouts()?;
    timeouts.read_interval_timeout = 0;
    (timeouts.read_total_timeout_multiplier, timeouts.read_total_timeout_constant) = (0, 1);
    port.set_windows_timeouts(&timeouts)
}

/// What to do about a port that cannot be opened, as a clause.
pub fn advice(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "plug the board in, and look for its COM port in Device Manager",
        ErrorKind::ResourceBusy => "end that one first",
        _ => "check that it is a serial port, and that no other program has it open",
    }
}
