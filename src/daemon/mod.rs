//! A live session.
//!
//! `live` is the path from samples to decisions, on threads that nothing else can block. `recorder`
//! writes the disk, `clinic` calibrates and trains, and `http` serves clients and the console. They
//! meet in [`session::Session`]; `lifecycle` starts and ends them all, and `supervisor` watches the engine.

mod clinic;
pub mod config;
mod http;
mod latch;
mod lifecycle;
mod live;
mod metrics;
mod recorder;
mod session;
mod status;
mod supervisor;

pub use lifecycle::{Daemon, Launch};
pub use live::decider::Drill;

use crate::error::{Error, Result};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

/// What our mutexes guard stays usable after a panic, and the last `stopped` message depends on it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let thread = std::thread::Builder::new().name(name.into()).spawn(work);
    thread.map_err(|error| {
        Error::Output(format!("Cannot start the {name} thread ({error}); raise the limit on tasks or memory."))
    })
}
