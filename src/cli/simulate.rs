//! `intentd simulate`

use crate::error::{Result, fail};
use crate::model::control::SWITCH;
use crate::recording::{self, Recording};
use crate::schedule::{Cue, Plan};
use crate::source::simulator::SimulatorConfig;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The recording to write: .xdf, .edf or .csv
    out: PathBuf,
    /// Trials for each task
    #[arg(long, default_value_t = 20)]
    trials: usize,
    /// One or two imagined tasks by any name, or "switch" for the face gesture (which brings talking, chewing and so on as rest), or both
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = "left,right")]
    tasks: Vec<String>,
    /// Cue rest as a trial like the others, with a break before each
    #[arg(long)]
    cued_rest: bool,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    simulator: SimulatorConfig,
}

pub fn run(args: Args) -> Result<()> {
    super::destination::check_new_recording(&args.out, args.force)?;
    let names: Vec<&str> = args.tasks.iter().map(|name| name.trim()).collect();
    let imagined: Vec<&str> = names.iter().copied().filter(|&name| name != SWITCH).collect();
    let is_usable = |at: usize| !["", "rest"].contains(&names[at]) && !names[..at].contains(&names[at]);
    if imagined.len() > 2 || !(0..names.len()).all(is_usable) {
        let names = names.join(",");
        fail!(Config, "--tasks {names} is not possible; name up to two different tasks besides switch, and not rest.");
    }
    let sides = [Cue::Left, Cue::Right].into_iter().take(imagined.len());
    let tasks = sides.chain(names.contains(&SWITCH).then_some(Cue::Switch)).collect();
    let activities_beside = names.contains(&SWITCH).then(|| args.simulator.gesture.into());
    let plan =
        Plan { trials: Some(args.trials), tasks, cued_rest: args.cued_rest, activities_beside, ..Plan::default() };
    let (chunk, events) = args.simulator.calibration(&plan, &imagined)?;
    recording::write(&args.out, Recording::from_chunks(args.simulator.stream(), events, vec![chunk]))
}
