//! `intentd check`

use super::output;
use crate::config::Config;
use crate::daemon::Daemon;
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The config file to check
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let notes = Daemon::prepare(Config::load(&args.config)?)?.describe();
    if args.json {
        return output::json(&serde_json::json!({"valid": true, "notes": notes}));
    }
    output::line(format!("{} is valid.\n{}", args.config.display(), notes.join("\n")))
}
