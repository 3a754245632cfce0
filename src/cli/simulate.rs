//! `intentd simulate`

use crate::error::Result;
use crate::recording::{self, Recording};
use crate::schedule::Plan;
use crate::source::simulator::SimulatorConfig;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The recording to write: .xdf, .edf or .csv
    out: PathBuf,
    /// Trials for each side
    #[arg(long, default_value_t = 20)]
    trials: usize,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    simulator: SimulatorConfig,
}

pub fn run(args: Args) -> Result<()> {
    super::options::check_new_recording(&args.out, args.force)?;
    let (chunk, events) = args.simulator.calibration(&Plan { trials: Some(args.trials), ..Plan::default() })?;
    recording::write(&args.out, Recording::from_chunks(args.simulator.stream(), events, vec![chunk]))
}
