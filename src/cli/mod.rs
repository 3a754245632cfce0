//! The command line. One file a verb: it parses, calls and prints.

mod convert;
mod decode;
mod evaluate;
mod inspect;
mod learning;
mod options;
mod output;
mod train;

use crate::error::Result;
use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Decodes imagined movement from EEG into left, right or rest.
///
/// Research software, not a certified medical device.
#[derive(Parser)]
#[command(name = "intentd", version)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Train a model on recordings with cues, and test it
    Train(train::Args),
    /// Cross-validate pipelines on recordings with cues, and report
    Evaluate(evaluate::Args),
    /// Print a recording's decision messages, one a line
    Decode(decode::Args),
    /// Show what a recording or a model holds
    Inspect(inspect::Args),
    /// Write a recording or a packet capture as EDF+, BDF+, CSV or XDF
    Convert(convert::Args),
}

impl Verb {
    fn run(self) -> Result<()> {
        match self {
            Self::Train(args) => train::run(args),
            Self::Evaluate(args) => evaluate::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Convert(args) => convert::run(args),
        }
    }
}

/// Runs the `intentd` program with this process's arguments. Call it first thing in `main`.
pub fn run_cli() -> ExitCode {
    let cli = Cli::parse();
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
    match cli.verb.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
