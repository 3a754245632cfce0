//! Safe handles on `lsl-sys`, named and shaped as the `lsl` crate's.
//!
//! Every unsafe call here is sound for the same reasons: a handle is checked for null when it is made, has one
//! owner that destroys it, and is neither `Send` nor `Sync`; and liblsl copies whatever else it is passed.
#![allow(unsafe_code)]

mod info;
mod streams;

pub use info::{ChannelFormat, ContinuousResolver, StreamInfo, resolve_streams};
pub use streams::{ExPushable, Pullable, StreamInlet, StreamOutlet};

use std::ffi::CString;

pub const IRREGULAR_RATE: f64 = 0.0;

type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("operation timed out")]
    Timeout,
    #[error("stream has been lost")]
    StreamLost,
    #[error("incorrectly specified argument")]
    BadArgument,
    #[error("resource creation failed")]
    ResourceCreation,
    #[error("internal error in native library")]
    Internal,
}

pub fn protocol_version() -> i32 {
    unsafe { lsl_sys::lsl_protocol_version() }
}

/// liblsl's negative codes are errors.
fn checked(code: i32) -> Result<usize> {
    usize::try_from(code).map_err(|_| match code {
        -1 => Error::Timeout,
        -2 => Error::StreamLost,
        -3 => Error::BadArgument,
        _ => Error::Internal,
    })
}

/// For the calls that report an error through their last argument.
fn attempt<T>(call: impl FnOnce(&mut i32) -> T) -> Result<T> {
    let mut code = 0;
    let value = call(&mut code);
    checked(code).map(|_| value)
}

fn created<T>(handle: *mut T) -> Result<*mut T> {
    if handle.is_null() { Err(Error::ResourceCreation) } else { Ok(handle) }
}

fn c_text(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| Error::BadArgument)
}
