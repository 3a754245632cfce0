//! The clinic's chair: `choice` is what was chosen, `keeper` runs its bridge, and `status` says how it is.

pub mod choice;
mod keeper;
pub mod status;

use crate::bridge::ros2;
use crate::config::ServerConfig;
use crate::error::{Error, Result};
use crate::live::Live;
use crate::os::ports;
use crate::os::threads::lock;
use choice::ChairChoice;
use keeper::{Keeper, Trouble};
use schemars::JsonSchema;
use serde::Serialize;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

#[derive(Serialize, JsonSchema)]
pub struct ChairsInSight {
    ports: Vec<SerialPort>,
    /// Whether this intentd can publish to ROS 2.
    ros2: bool,
    /// A sentence for each way of connecting that is missing.
    problems: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct SerialPort {
    /// What to send to /v1/chair.
    path: String,
    name: String,
    /// Why it cannot be used.
    problem: Option<String>,
}

#[derive(Clone)]
pub struct Chair(Arc<Shared>);

struct Shared {
    live: Live,
    dir: PathBuf,
    /// How a bridge reaches this clinic.
    way_in: Vec<OsString>,
    choice: Mutex<Option<ChairChoice>>,
    trouble: Trouble,
    /// Held for the whole of a change, which the status must not wait for.
    keeper: Mutex<Option<Keeper>>,
}

impl Chair {
    /// Connects the chair that was chosen last in `dir`. The clinic listens at `address`.
    pub fn open(live: Live, dir: PathBuf, address: SocketAddr) -> Self {
        let (way_in, remembered) = (way_in(&live.config.server, address), choice::recall(&dir));
        let (choice, trouble, keeper) = Default::default();
        let chair = Self(Arc::new(Shared { live, dir, way_in, choice, trouble, keeper }));
        *lock(&chair.0.keeper) = chair.take_up(remembered);
        chair
    }

    pub fn in_sight(&self) -> ChairsInSight {
        let describe = |path: PathBuf| SerialPort {
            name: ports::title(&path),
            problem: ports::check_access(&path).err().map(|error| match error.kind() {
                ErrorKind::NotFound => "It is not plugged in.".into(),
                kind => format!("It cannot be opened ({kind}); {}.", ports::advice(kind)),
            }),
            path: path.display().to_string(),
        };
        let ports: Vec<_> = listed_ports(&self.0.live).into_iter().map(describe).collect();
        let problems = [
            ports.is_empty().then_some("No serial port was found. Plug the chair's board in by USB."),
            (!ros2::IS_BUILT).then_some(choice::NO_ROS2),
        ];
        ChairsInSight {
            ports,
            ros2: ros2::IS_BUILT,
            problems: problems.into_iter().flatten().map(Into::into).collect(),
        }
    }

    /// Blocks until the last bridge has ended. A chair that cannot be remembered is not connected, but one that
    /// cannot be forgotten is still disconnected.
    pub fn choose(&self, choice: Option<ChairChoice>) -> Result<()> {
        let Shared { live, dir, keeper, .. } = &*self.0;
        choice.iter().try_for_each(|choice| choice.check(&listed_ports(live)))?;
        let mut keeper = lock(keeper);
        let remembered = choice::remember(dir, choice.clone());
        if remembered.is_ok() || choice.is_none() {
            live.drive.disarm();
            keeper.take().into_iter().for_each(Keeper::end);
            live.drive.forget_bridges();
            *keeper = self.take_up(choice);
            live.changes.announce();
        }
        remembered
    }

    /// The choice, and why its bridge is not running.
    fn chosen(&self) -> (Option<ChairChoice>, Option<String>) {
        (lock(&self.0.choice).clone(), lock(&self.0.trouble).clone())
    }

    fn take_up(&self, choice: Option<ChairChoice>) -> Option<Keeper> {
        let Shared { live, way_in, trouble, .. } = &*self.0;
        lock(&self.0.choice).clone_from(&choice);
        *lock(trouble) = None;
        let (choice, way_in, session) = (choice?, way_in.clone(), live.clone());
        let arguments = move || {
            // Again at each start, since a remembered port may be gone, or the file edited.
            choice.check(&listed_ports(&session))?;
            let flags = ["--live-only", "--child", "--log-format=json"].map(String::from);
            let words = ["bridge".into()].into_iter().chain(choice.arguments()).chain(flags);
            Ok(words.map(OsString::from).chain(way_in.iter().cloned()).collect())
        };
        let failed = |error: &Error| *lock(trouble) = Some(error.for_console());
        Keeper::start(live.clone(), trouble.clone(), arguments).inspect_err(failed).ok()
    }
}

fn listed_ports(live: &Live) -> Vec<PathBuf> {
    let mut all = ports::list();
    for named in live.config.chair.iter().flat_map(|chair| &chair.ports) {
        all.extend((!all.contains(named)).then(|| named.clone()));
    }
    all
}

/// The token stays in its file, since other users can read a command line.
fn way_in(server: &ServerConfig, mut address: SocketAddr) -> Vec<OsString> {
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    let scheme = if server.tls_certificate.is_some() { "wss" } else { "ws" };
    let token = server.watch_token_file.as_ref().or(server.control_token_file.as_ref());
    let files = [("--token-file", token), ("--certificate", server.tls_certificate.as_ref())];
    let files = files.into_iter().filter_map(|(flag, path)| Some([OsString::from(flag), path?.into()]));
    [format!("--url={scheme}://{address}").into()].into_iter().chain(files.flatten()).collect()
}
