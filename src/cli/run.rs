//! `intentd run`

use crate::config::Config;
use crate::daemon::{Daemon, Drill, Launch};
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The session's config file
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Break the engine on purpose after five seconds, to prove that a controller stops
    #[arg(long, value_name = "FAULT")]
    drill: Option<Drill>,
}

pub fn run(args: Args) -> Result<()> {
    Daemon::prepare(Config::load(&args.config)?)?.run(Launch { drill: args.drill, ..Launch::default() })
}
