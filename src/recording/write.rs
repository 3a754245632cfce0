//! Saves a recording in the format that the file's name asks for.

use super::Recording;
use super::formats::records::Number;
use super::formats::{csv, edf, xdf};
use crate::error::{Result, fail};
use crate::os::files::write_atomically;
use std::path::Path;

enum Format {
    Edf(Number),
    Csv,
    Xdf,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let name = path.display();
        Ok(match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("edf") => Self::Edf(Number::I16),
            Some("bdf") => Self::Edf(Number::I24),
            Some("csv") => Self::Csv,
            Some("xdf") => Self::Xdf,
            _ => fail!(Config, "{name} names no format that intentd writes; end it in .edf, .bdf, .csv or .xdf."),
        })
    }
}

/// Whether [`write`] knows the format, for a caller that has work to do first.
pub fn check_extension(path: &Path) -> Result<()> {
    Format::of(path).map(drop)
}

/// Replaces `path`, whole or not at all. Logs a warning for whatever the format cannot hold.
pub fn write(path: &Path, recording: Recording) -> Result<()> {
    let (format, mut warnings) = (Format::of(path)?, Vec::new());
    write_atomically(path, |out| match format {
        Format::Edf(number) => edf::write(out, path, recording, number).map(|lost| warnings = lost),
        Format::Csv => csv::write(out, path, recording),
        Format::Xdf => xdf::write(out, path, recording),
    })?;
    warnings.iter().for_each(|warning| tracing::warn!("{}: {warning}", path.display()));
    Ok(())
}
