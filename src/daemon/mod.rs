//! A live session.
//!
//! `live` is the path from samples to decisions, on threads that nothing else can block. `recorder`
//! writes the disk, `clinic` calibrates and trains, `drive` runs the pilot, and `http` serves clients and the console.
//! `lifecycle` gives each part its handles, starts and ends them all, and `supervisor` watches the engine.

mod changes;
mod clinic;
pub mod config;
mod drive;
mod ending;
mod holds;
mod http;
mod latch;
mod lifecycle;
mod live;
mod metrics;
mod recorder;
mod session;
mod status;
mod supervisor;
mod work;

pub use lifecycle::{Daemon, Launch};
pub use live::decider::Drill;
use work::spawn;
