//! A live session.
//!
//! `live` is the path from samples to decisions, on threads that nothing else can block. `recorder`
//! writes the signal to disk, and `people` keeps each person's folder. `clinic` calibrates and trains, `drive` runs
//! the pilot, and `http` serves clients and the console. `prepared` gives each part its handles, `lifecycle` starts and
//! ends them all, and `supervisor` watches the engine.

mod changes;
mod clinic;
pub mod config;
mod drive;
mod ending;
mod folder;
mod holds;
mod http;
mod latch;
mod lifecycle;
mod live;
mod metrics;
mod people;
mod plain;
mod prepared;
mod recorder;
mod session;
mod status;
mod supervisor;
mod work;

pub use lifecycle::Launch;
pub use live::decider::Drill;
pub use prepared::Daemon;
use work::spawn;
