//! The daemon's clocks. Only [`now`] may drive a decision: the wall clock can be stepped.

use rustix::time::{ClockId, clock_gettime};

/// Seconds on the monotonic clock, which is also LSL's clock on this machine.
pub fn now() -> f64 {
    read(ClockId::Monotonic)
}

/// Seconds that the machine has spent suspended, which [`now`] does not count.
pub fn suspended() -> f64 {
    read(ClockId::Boottime) - now()
}

/// Unix time, for people and logs.
pub fn unix() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

fn read(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
