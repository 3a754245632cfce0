//! All that depends on the operating system.
//!
//! `unix/` and `windows/` give the same items from files of the same names. The files here are what is the same on
//! both, and pass on the rest. Linux and macOS share `unix/`.

pub mod child;
pub mod clock;
pub mod files;
pub mod identity;
pub mod threads;

#[cfg_attr(target_os = "linux", path = "unix/systemd.rs")]
pub mod service;

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub use system::{advice, desktop, lsl, net, ports, program, signals};
