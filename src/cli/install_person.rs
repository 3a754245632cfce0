//! `intentd install-person`

use super::output;
use crate::config::Config;
use crate::daemon::Daemon;
use crate::error::{Error, Result, fail};
use crate::people::archive;
use crate::people::installed::Installed;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The archive that the clinic's console downloaded, or the person's folder
    #[arg(value_name = "ARCHIVE_OR_FOLDER")]
    person: PathBuf,
    /// The chair's config file, whose person_dir says where they go
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let mut config = Config::load(&args.config)?;
    let scratch = tempfile::tempdir().map_err(Error::io("write in", &std::env::temp_dir()))?;
    let from = if args.person.is_dir() { args.person.clone() } else { scratch.path().join("person") };
    let Some(dir) = config.session.person_dir.replace(from.clone()) else {
        fail!(Config, "{} names no folder for a person; add person_dir to [session].", args.config.display())
    };
    if from != args.person {
        archive::unpack(&args.person, &from)?;
    }
    let Some(person) = Installed::read(&from)? else {
        fail!(Config, "{} holds no person.json; name a person's folder or their archive.", args.person.display())
    };
    let notes = Daemon::prepare(config)?.describe();
    person.copy_to(&dir)?;
    output::line(format!(
        "{}\nInstalled in {}. Restart the session when nobody is riding.",
        notes.join("\n"),
        dir.display()
    ))
}
