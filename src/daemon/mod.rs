//! The program that runs a session: `setup` checks it, `lifecycle` starts and ends it, `supervisor` watches the
//! engine, and `http` serves clients and the console.

mod http;
mod lifecycle;
mod pairing;
mod session;
mod setup;
mod status;
mod supervisor;

pub use crate::live::decider::Drill;
pub use lifecycle::Launch;
pub use setup::Daemon;
