//! What marks out a Mac.

use std::path::Path;
use std::process::Command;

pub fn marks(place: &Path) -> Vec<Vec<u8>> {
    let answer = Command::new("/usr/sbin/ioreg").args(["-rd1", "-c", "IOPlatformExpertDevice"]).output();
    let answer = answer.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    // An id that does not outlast a restart is better than one that is shared.
    let random = || rand::random::<u128>().to_le_bytes().into();
    let hardware = answer.lines().find(|line| line.contains("IOPlatformUUID")).map_or_else(random, Vec::from);
    vec![hardware, place.as_os_str().as_encoded_bytes().into()]
}

pub fn host_name() -> Option<String> {
    Some(rustix::system::uname().nodename().to_str().ok()?.into())
}
