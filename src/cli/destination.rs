//! What every verb checks before it writes a file.

use crate::error::{Result, fail};
use crate::os::files::is_same;
use crate::recording::folder::has_extension;
use std::path::{Path, PathBuf};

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

/// Fails before any work is done if writing to `output`, given as `option`, would fail or destroy a recording.
pub fn check_output(option: &str, output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let shown = output.display();
    if inputs.iter().any(|input| is_same(input, output)) {
        fail!(Config, "{option} names {shown}, one of the recordings, which would be lost; choose another name.");
    }
    let endings = ["edf", "bdf", "gdf", "xdf", "csv", "tsv", "vhdr", "vmrk", "ahdr", "amrk", "eeg"];
    if output.exists() && has_extension(output, &endings) {
        fail!(Config, "{option} names {shown}, which looks like a recording and would be lost; choose another name.");
    }
    if output.is_dir() {
        fail!(Config, "{option} names the folder {shown}; name a file.");
    }
    if let Some(folder) = output.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        fail!(Config, "{option} names a file in {}, which is not a folder; create it first.", folder.display());
    }
    Ok(())
}
