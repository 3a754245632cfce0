//! How liblsl is given its settings.

use std::io;

/// Keeps outlets' ears off the network. Every socket that listens here gets each datagram sent here.
pub const LISTEN_ON_LOOPBACK: &str = "ListenAddress = 127.255.255.255";
/// Whether liblsl can be left to open a file that the user names.
pub const OPENS_ANY_PATH: bool = true;

/// Runs `load`, which has liblsl read its settings for good, so that it reads these.
/// No other thread may be using the environment.
#[allow(unsafe_code)]
pub fn with_settings(settings: &[u8], load: impl FnOnce()) -> io::Result<()> {
    let (path, _file) = super::files::in_memory(settings)?;
    // liblsl would pass over a file that it cannot read, and multicast.
    std::fs::read(&path)?;
    // SAFETY: the only other thread so far writes the log, and never reads the environment.
    unsafe { std::env::set_var("LSLAPICFG", path) };
    load();
    // SAFETY: as above; loading starts no thread.
    unsafe { std::env::remove_var("LSLAPICFG") };
    Ok(())
}
