//! Options for reading and writing a recording, shared by every verb that does.

use crate::error::{Result, fail};
use crate::recording::{LabelFrom, ReadOptions};
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "For files that do not say")]
pub struct FileArgs {
    /// The file's samples a second, if it states none or a wrong one
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// The names of the file's channels in order, or "epoc" for the Epoc's 14
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    channel_names: Option<Vec<String>>,
    /// The unit of the file's values: uV, mV or V
    #[arg(long, value_name = "UNIT")]
    units: Option<String>,
    /// The name, id, host or number of the stream to read, if an XDF file has EEG from several
    #[arg(long, value_name = "NAME")]
    xdf_stream: Option<String>,
    /// The columns or marker streams that hold the cues; or a file of them, such as OpenViBE's stimulations.csv, or "beside" for the one named like each recording [default: those that are found]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    cues: Option<Vec<String>>,
    /// Make each file one trial, of the class that its name or its folder's holds
    #[arg(long, value_enum, value_name = "WHERE", conflicts_with = "cues")]
    label_from: Option<LabelFrom>,
}

impl From<FileArgs> for ReadOptions {
    fn from(FileArgs { rate, channel_names, units, xdf_stream, cues, label_from }: FileArgs) -> Self {
        Self { rate, channel_names, units, xdf_stream, cues, label_from }
    }
}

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
