//! `intentd demo`

use super::output;
use crate::config::{Config, ModelConfig, RecordingConfig, ServerConfig};
use crate::daemon::{Daemon, Launch};
use crate::engine::{Command, Decision};
use crate::error::{Error, Result};
use crate::source::config::SourceConfig;
use crate::source::simulator::SimulatorConfig;
use std::net::SocketAddr;
use std::path::PathBuf;

/// One round of rest, left, rest and right.
const WARM_UP_S: f64 = 24.0;

#[derive(clap::Args)]
pub struct Args {
    /// Where the console listens
    #[arg(long, value_name = "ADDRESS:PORT", default_value_t = ServerConfig::default().listen)]
    listen: SocketAddr,
    /// Start as a new person would, with no model
    #[arg(long)]
    no_model: bool,
    /// Keep recordings and models in this folder, rather than deleting them at the end
    #[arg(long)]
    dir: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("intentd-demo-").tempdir();
    let scratch = scratch.map_err(Error::io("create a folder in", &std::env::temp_dir()))?;
    let mut config = Config::new(SourceConfig::Simulator(SimulatorConfig::default()));
    config.model = (!args.no_model).then(|| ModelConfig { path: "builtin:demo".into(), switch: None });
    config.recording = Some(RecordingConfig::new("recordings".into()));
    config.pilot = Some(Default::default());
    config.server.listen = args.listen;
    config.place_beside(&args.dir.unwrap_or(scratch.path().into()).join("demo"));
    tracing::info!(
        "A simulated person imagines left and right, and then drives the practice course. Ctrl-C ends the demo."
    );
    let show_course_after_s = (!args.no_model).then_some(WARM_UP_S);
    Daemon::prepare(config)?.run(Launch { observer: Some(Box::new(print)), show_course_after_s, ..Launch::default() })
}

fn print(decision: &Decision, imagined: Option<Command>) {
    let (imagined, command) = (imagined.map_or("", Command::as_str), decision.command.as_str());
    let scores: Vec<_> = decision.p.iter().flat_map(|p| p.iter()).map(|(class, p)| format!("{class} {p:.2}")).collect();
    let (t, state, detail) =
        (decision.t, decision.state.as_str(), decision.reason.clone().unwrap_or(scores.join("  ")));
    let _ = output::line(format!("{t:6.1} s  imagined: {imagined:5}  command: {command:5}  {state}  {detail}"));
}
