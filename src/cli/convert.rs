//! `intentd convert`

use super::destination::check_new_recording;
use crate::error::{Result, fail};
use crate::recording::folder::has_extension;
use crate::recording::{self, ReadOptions};
use crate::source::emotiv::open_capture;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A recording, or a packet capture ending in .hex
    input: PathBuf,
    /// The file to write, ending in .edf, .bdf, .csv or .xdf
    output: PathBuf,
    /// For a packet capture: the dongle's serial number or the headset's id
    #[arg(long, conflicts_with_all = ["rate", "channel_names", "units", "xdf_stream", "cues", "label_from"])]
    serial: Option<String>,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    read: ReadOptions,
}

pub fn run(Args { input, output, serial, force, read }: Args) -> Result<()> {
    let (from, to) = (input.display(), output.display());
    if crate::os::files::is_same(&input, &output) {
        fail!(Config, "{to} is the recording itself; give the output another name.");
    }
    check_new_recording(&output, force)?;
    let recording = match has_extension(&input, &["hex"]) {
        true if read == ReadOptions::default() => open_capture(&input, serial.as_deref())?,
        true => fail!(Config, "{from} is a packet capture, which shows its own rate and channels; give only --serial."),
        false if serial.is_none() => recording::open(&input, &read)?,
        false => fail!(Config, "--serial is for packet captures and {from} does not end in .hex; leave it out."),
    };
    let (channels, samples, events) = (recording.stream.channels.len(), recording.sample_count, recording.events.len());
    recording::write(&output, recording)?;
    super::output::line(format!("Wrote {to}: {channels} channels, {samples} samples, {events} events."))
}
