//! Linux, and macOS as far as type-checking.

pub mod advice;
pub mod clock;
pub mod desktop;
pub mod files;
#[cfg_attr(target_os = "macos", path = "identity_macos.rs")]
pub mod identity;
pub mod lsl;
pub mod net;
pub mod ports;
pub mod program;
pub mod signals;
