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
        format!(
            "name = {name:?}, id = {id:?}, host = {host:?}: {}, {channels} channels at {rate} Hz",
            kind.escape_debug()
        )
    });
    section("Headsets", headsets.collect())?;
    problems.iter().try_for_each(|problem| output::line(format!("  {problem}")))?;
    section("LSL streams", streams.collect())
}

fn section(title: &str, rows: Vec<String>) -> Result<()> {
    output::line(if rows.is_empty() {
        format!("{title}: none in sight.")
    } else {
        format!("{title}:\n  {}", rows.join("\n  "))
    })
}
