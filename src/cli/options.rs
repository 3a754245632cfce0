//! What every verb checks before it writes a recording.

use crate::error::{Result, fail};
use std::path::Path;

/// Fails unless a recording can be written at `path` without losing one.
pub fn check_new_recording(path: &Path, force: bool) -> Result<()> {
    crate::recording::check_extension(path)?;
    match path.metadata() {
        Ok(existing) if !existing.is_file() => {
            fail!(Config, "{} is a folder or a device; name a file to write.", path.display())
        }
        Ok(existing) if existing.len() > 0 && !force => {
            fail!(Config, "{} already exists; choose another name, or replace it with --force.", path.display())
        }
        _ => Ok(()),
    }
}
