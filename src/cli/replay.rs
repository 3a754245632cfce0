//! `intentd replay`

use super::network::NetworkArgs;
use crate::error::Result;
use crate::os::identity;
use crate::recording::ReadOptions;
use crate::signal::{Chunk, StreamInfo};
use crate::source::lsl::outlet::Outlet;
use crate::source::replay::Replay;
use crate::source::{Sink, Source};
use std::path::{Path, PathBuf};
use std::time::Duration;

const MOMENT: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Args {
    /// The recording
    file: PathBuf,
    /// The stream's name; its markers go out as NAME-markers
    #[arg(long, default_value = "intentd-replay")]
    name: String,
    /// Start again at the end
    #[arg(long)]
    repeat: bool,
    /// Start only when something has subscribed, so that it misses no sample
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    read: ReadOptions,
}

pub fn run(args: Args) -> Result<()> {
    args.network.apply()?;
    let mut replay = Replay::new(args.file, args.read, args.repeat)?;
    let (name, markers) = (args.name.as_str(), format!("{}-markers", args.name));
    let id = |name| format!("{name}:{}", identity::id(Path::new("/")));
    let mut outlets = Outlets {
        eeg: Outlet::eeg(name, &id(name), replay.stream())?,
        markers: Outlet::markers(&markers, &id(&markers))?,
    };
    tracing::info!("Publishing the LSL streams {name} and {markers}.");
    while args.wait && !outlets.eeg.has_consumers() {
        std::thread::sleep(MOMENT);
    }
    replay.run(&mut outlets)
}

struct Outlets {
    eeg: Outlet,
    markers: Outlet,
}

impl Sink for Outlets {
    fn opened(&mut self, _: StreamInfo) {}

    fn samples(&mut self, chunk: Chunk) {
        self.eeg.push_chunk(&chunk);
    }

    fn event(&mut self, time: f64, label: &str, _: f64) {
        self.markers.push_marker(label, time);
    }

    fn lost(&mut self, reason: String) {
        tracing::info!("{reason}");
        // Closing an outlet discards what it has not sent yet.
        std::thread::sleep(5 * MOMENT);
    }

    fn wait(&mut self, duration: Duration) -> bool {
        std::thread::sleep(duration);
        true
    }
}
