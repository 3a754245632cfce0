//! `intentd devices`

use super::network::NetworkArgs;
use super::output;
use crate::error::Result;
use crate::source::{emotiv, lsl};

#[derive(clap::Args)]
pub struct Args {
    /// Print the lists as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkArgs,
}

pub fn run(args: Args) -> Result<()> {
    args.network.apply()?;
    let (streams, emotiv::Listing { headsets, problems }) = rayon::join(lsl::list, emotiv::list);
    let streams = streams?;
    if args.json {
        return output::json(&serde_json::json!({"headsets": headsets, "streams": streams, "problems": problems}));
    }
    // Names come from outside, so they are quoted as they would be in a config.
    let headsets = headsets.iter().map(|found| {
        let absent = if found.in_sight { "" } else { " (remembered, but not in sight)" };
        format!("kind = {:?}, id = {:?}: {}{absent}", found.kind, found.id, found.name.escape_debug())
    });
    let streams = streams.iter().map(|found| {
        let lsl::Sighting { name, kind, id, host, channels, rate } = found;
        let kind = kind.escape_debug();
        format!("name = {name:?}, id = {id:?}, host = {host:?}: {kind}, {channels} channels at {rate} Hz")
    });
    section("Headsets", headsets.collect())?;
    problems.iter().try_for_each(|problem| output::line(format!("  {problem}")))?;
    section("LSL streams", streams.collect())
}

fn section(title: &str, rows: Vec<String>) -> Result<()> {
    let rows = if rows.is_empty() { " none in sight.".into() } else { format!("\n  {}", rows.join("\n  ")) };
    output::line(format!("{title}:{rows}"))
}
