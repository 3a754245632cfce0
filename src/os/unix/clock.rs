//! The clocks that [`crate::os::clock`] describes.

use rustix::time::{ClockId, clock_gettime};

#[cfg(target_os = "linux")]
pub fn now() -> f64 {
    read(ClockId::Monotonic)
}

#[cfg(target_os = "linux")]
pub fn since_boot() -> f64 {
    read(ClockId::Boottime)
}

#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
pub fn now() -> f64 {
    // SAFETY: it takes nothing, and only reads the clock.
    unsafe { lsl_sys::lsl_local_clock() }
}

/// Apple's monotonic clock counts sleep.
#[cfg(target_os = "macos")]
pub fn since_boot() -> f64 {
    read(ClockId::Monotonic)
}

pub fn suspended() -> f64 {
    since_boot() - now()
}

fn read(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
