//! The command line. One file a verb: it parses, calls and prints.

mod bridge;
mod check;
mod clinic;
mod convert;
mod decode;
mod demo;
mod destination;
mod devices;
mod evaluate;
mod inspect;
mod install_person;
mod learning;
mod logging;
mod network;
mod output;
mod rehearse;
mod replay;
mod run;
mod simulate;
mod train;

use crate::config::Config;
use crate::error::Result;
use crate::os::program;
use clap::{CommandFactory, Parser, Subcommand};
use logging::{Log, LogFormat};
use std::process::ExitCode;

/// Decodes imagined movement from EEG into left, right or rest.
///
/// Research software, not a certified medical device.
#[derive(Parser)]
#[command(
    name = "intentd",
    version,
    after_help = "To begin, run `intentd clinic`. It opens the console, and needs no config file."
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// The form of the log on standard error
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text", help_heading = "Logging")]
    log_format: LogFormat,
}

#[derive(Subcommand)]
enum Verb {
    /// Open the console for a clinic: headsets, people, training and practice
    Clinic(clinic::Args),
    /// Try intentd with a simulated headset
    Demo(demo::Args),
    /// Run a session from a config file
    Run(run::Args),
    /// Check a config file and its model, starting nothing
    Check(check::Args),
    /// Put a person's models and settings on a chair's own computer
    InstallPerson(install_person::Args),
    /// Pass a session's motion on to a robot or a chair
    Bridge(bridge::Args),
    /// List the headsets and LSL streams in sight
    Devices(devices::Args),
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
    /// Publish a recording as an LSL stream, with its markers
    Replay(replay::Args),
    /// Write a simulated calibration
    Simulate(simulate::Args),
    /// Run the pilot on recordings, or on the practice course with a simulated rider
    Rehearse(rehearse::Args),
    /// Print the config file's JSON Schema
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Verb {
    fn run(self) -> Result<()> {
        match self {
            Self::Clinic(args) => clinic::run(args),
            Self::Demo(args) => demo::run(args),
            Self::Run(args) => run::run(args),
            Self::Check(args) => check::run(args),
            Self::InstallPerson(args) => install_person::run(args),
            Self::Bridge(args) => bridge::run(args),
            Self::Devices(args) => devices::run(args),
            Self::Train(args) => train::run(args),
            Self::Evaluate(args) => evaluate::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Replay(args) => replay::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Rehearse(args) => rehearse::run(args),
            Self::Schema => output::line(format!("{:#}", schemars::schema_for!(Config).to_value())),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "intentd", &mut script);
                output::line(String::from_utf8_lossy(&script))
            }
        }
    }
}

/// Runs the `intentd` program with this process's arguments. Call it first thing in `main`.
pub fn run_cli() -> ExitCode {
    let status = match Cli::try_parse_from(program::begin()) {
        Ok(cli) => run(cli),
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    };
    if status != 0 {
        program::leave_time_to_read();
    }
    status.into()
}

/// Gives the exit status.
fn run(cli: Cli) -> u8 {
    let log = Log::start(cli.log_format);
    let outcome = cli.verb.run();
    if let Err(error) = &outcome {
        log.report(error);
    }
    log.finish();
    outcome.is_err().into()
}
