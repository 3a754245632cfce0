//! Windows 10 and later.
#![allow(unsafe_code, reason = "the standard library does not reach these parts of Windows")]

pub mod advice;
pub mod clock;
pub mod desktop;
pub mod files;
pub mod identity;
pub mod lsl;
pub mod net;
mod owner;
pub mod ports;
pub mod program;
pub mod signals;

use std::ffi::OsStr;
use std::io;
use std::os::windows::ffi::OsStrExt;

/// Text as Windows takes it: UTF-16, ended by a zero.
fn wide(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

/// For the calls that return zero when they fail.
fn checked(outcome: i32) -> io::Result<()> {
    if outcome == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
