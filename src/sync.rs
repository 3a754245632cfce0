//! Locking that outlives a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What our mutexes guard stays usable after a panic, and the last `stopped` message depends on it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
