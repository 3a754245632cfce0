//! `intentd clinic`

use super::network::NetworkArgs;
use crate::config::Config;
use crate::daemon::{Daemon, Launch};
use crate::error::{Error, Result};
use crate::os::desktop;
use crate::source::lsl::network::Scope;
use std::io::IsTerminal;
use std::net::SocketAddr;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds the people [default: intentd-clinic in your home folder; on Windows, in Documents]
    #[arg(long)]
    dir: Option<PathBuf>,
    /// Where the console listens [default: 127.0.0.1:7878]
    #[arg(long, value_name = "ADDRESS:PORT")]
    listen: Option<SocketAddr>,
    /// A config file for what the console does not set: its [server], [lsl], [engine], [pilot] and [chair] tables
    #[arg(long, value_name = "FILE", conflicts_with_all = ["lsl_scope", "lsl_peers"])]
    config: Option<PathBuf>,
    /// A serial port to offer for the chair besides those on USB, such as /dev/ttyAMA0; may be repeated
    #[arg(long, value_name = "PATH")]
    chair_port: Vec<PathBuf>,
    /// Do not open the console in a browser
    #[arg(long)]
    no_browser: bool,
    #[command(flatten)]
    network: NetworkArgs,
}

pub fn run(args: Args) -> Result<()> {
    let homeless = || Error::Config("There is no home folder to keep the people in; name a folder with --dir.".into());
    let dir = args.dir.or_else(|| desktop::place_for("intentd-clinic")).ok_or_else(homeless)?;
    let mut config = Config::for_clinic(&dir, args.config.as_deref())?;
    config.server.listen = args.listen.unwrap_or(config.server.listen);
    config.chair.get_or_insert_default().ports.extend(args.chair_port);
    if args.config.is_none() {
        (config.lsl.scope, config.lsl.peers) = (args.network.lsl_scope, args.network.lsl_peers);
    }
    if config.lsl.scope == Scope::Machine && config.lsl.peers.is_empty() {
        tracing::info!("Streams are looked for on this computer only. For EmotivPRO on another, add --lsl-scope link.");
    }
    let is_attended = desktop::is_present() && std::io::stderr().is_terminal() && !args.no_browser;
    let daemon = Daemon::prepare_clinic(config, &dir)?;
    tracing::info!("The people are kept in {}. Ctrl-C closes the clinic.", dir.display());
    daemon.run(Launch { on_ready: is_attended.then_some(desktop::open_in_browser), ..Launch::default() })
}
