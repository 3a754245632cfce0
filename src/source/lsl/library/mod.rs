//! The one seam between intentd and liblsl.
//!
//! The `lsl` crate does not compile where C's `char` is unsigned, as on ARM. There [`sys`] gives the few items that
//! we use the same shape, on the same liblsl. The feature `arm-lsl` picks it anywhere, so that it can be tested.

#[cfg(not(any(target_arch = "aarch64", feature = "arm-lsl")))]
use lsl as bindings;
#[cfg(any(target_arch = "aarch64", feature = "arm-lsl"))]
use sys as bindings;
#[cfg(any(target_arch = "aarch64", feature = "arm-lsl"))]
mod sys;

pub use bindings::{
    ChannelFormat, ContinuousResolver, Error, ExPushable, IRREGULAR_RATE, Pullable, StreamInfo, StreamInlet,
    StreamOutlet, protocol_version, resolve_streams,
};
