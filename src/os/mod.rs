//! All that depends on the operating system.

pub mod child;
pub mod clock;
pub mod desktop;
pub mod files;
pub mod identity;
pub mod ports;
pub mod service;
pub mod signals;
pub mod threads;
