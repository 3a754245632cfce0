//! How the program is started, scheduled and left.

use std::ffi::OsString;

/// The command line, whose wildcards the shell has expanded.
pub fn begin() -> Vec<OsString> {
    std::env::args_os().collect()
}

/// A terminal outlives the program, so an error stays in sight without this.
pub fn leave_time_to_read() {}

/// Puts this thread well below the live ones, but not so low that it never runs.
pub fn lower_priority() {
    // On macOS this would lower the whole process.
    if cfg!(target_os = "linux") {
        let _ = rustix::process::setpriority_process(None, 10);
    }
}
