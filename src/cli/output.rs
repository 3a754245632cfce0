//! Results on standard output.

use crate::error::{Result, fail};
use serde::Serialize;
use std::io::{ErrorKind, Write};

/// Prints a line, and returns whether anyone is still reading: `| head` is no error.
pub fn try_line(text: impl std::fmt::Display) -> Result<bool> {
    match writeln!(std::io::stdout().lock(), "{text}") {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => fail!(Output, "Cannot write the result: {error}; check where the output goes."),
    }
}

pub fn line(text: impl std::fmt::Display) -> Result<()> {
    try_line(text).map(drop)
}

pub fn json(value: &impl Serialize) -> Result<()> {
    match serde_json::to_string(value) {
        Ok(text) => line(text),
        Err(error) => fail!(Output, "Cannot write the result as JSON: {error}."),
    }
}
