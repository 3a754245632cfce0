//! The clocks that [`crate::os::clock`] describes.

use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
use windows_sys::Win32::System::SystemInformation::GetTickCount64;
use windows_sys::Win32::System::WindowsProgramming::QueryUnbiasedInterruptTime;

/// `Instant` reads the same counter, but hides its origin, which LSL's stamps count from.
pub fn now() -> f64 {
    let (mut count, mut frequency) = (0, 1);
    // SAFETY: each writes one number, and neither can fail.
    unsafe {
        QueryPerformanceCounter(&mut count);
        QueryPerformanceFrequency(&mut frequency);
    }
    count as f64 / frequency as f64
}

/// The counter runs on through standby and hibernation.
pub fn since_boot() -> f64 {
    now()
}

/// Good to a tick of 16 ms.
pub fn suspended() -> f64 {
    let mut awake = 0;
    // SAFETY: the first writes one number, and the second takes nothing.
    let all = unsafe {
        QueryUnbiasedInterruptTime(&mut awake);
        GetTickCount64()
    };
    all as f64 / 1e3 - awake as f64 / 1e7
}
