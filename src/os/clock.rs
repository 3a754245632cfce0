//! The clocks, in seconds.

use super::system::clock as system;

/// The monotonic clock that is also LSL's on this machine.
pub fn now() -> f64 {
    system::now()
}

/// Like [`now`], but sure to run on while the machine is suspended.
pub fn since_boot() -> f64 {
    system::since_boot()
}

/// The time that the machine has spent suspended.
pub fn suspended() -> f64 {
    system::suspended()
}

/// Unix time, for people and logs.
pub fn unix() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}
