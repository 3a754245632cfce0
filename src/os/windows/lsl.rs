//! How liblsl is given its settings.

use std::ffi::{c_char, c_int};
use std::{env, fs, io};

/// Keeps outlets' ears off the network, by giving them none: Windows cannot listen on a broadcast address.
/// Our relay passes each query on to the outlets' own ports.
pub const LISTEN_ON_LOOPBACK: &str = "MachineAddresses = {}";
/// liblsl reads a path in the legacy code page, which may lack the letters of the user's name.
pub const OPENS_ANY_PATH: bool = false;
/// What liblsl looks for in the working folder, if `LSLAPICFG` is not set.
const FILE: &str = "lsl_api.cfg";

unsafe extern "C" {
    /// C keeps a copy of the environment, which `std::env` does not reach.
    fn _putenv(assignment: *const c_char) -> c_int;
}

/// Runs `load`, which has liblsl read its settings for good, so that it reads these.
/// No other thread may be using the environment or a relative path.
pub fn with_settings(settings: &[u8], load: impl FnOnce()) -> io::Result<()> {
    let (scratch, back) = (tempfile::Builder::new().prefix("intentd-").tempdir()?, env::current_dir()?);
    fs::write(scratch.path().join(FILE), settings)?;
    // SAFETY: the text ends in a zero, and the only other thread so far writes the log.
    if unsafe { _putenv(c"LSLAPICFG=".as_ptr()) } != 0 {
        return Err(io::Error::other("LSLAPICFG cannot be unset"));
    }
    env::set_current_dir(&scratch)?;
    // liblsl would pass over a file that it cannot read, and multicast.
    let loaded = fs::read(FILE).map(|_| load());
    env::set_current_dir(back).and(loaded)
}
