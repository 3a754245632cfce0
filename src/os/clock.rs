//! The daemon's clocks. The wall clock can be stepped, so it never drives a decision.

use rustix::time::{ClockId, clock_gettime};

/// Seconds on the monotonic clock, which is also LSL's clock on this machine.
pub fn now() -> f64 {
    read(ClockId::Monotonic)
}

/// Like [`now`], but it runs on while the machine is suspended.
pub fn since_boot() -> f64 {
    read(ClockId::Boottime)
}

/// Seconds that the machine has spent suspended, which [`now`] does not count.
pub fn suspended() -> f64 {
    since_boot() - now()
}

/// Unix time, for people and logs.
pub fn unix() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

fn read(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
