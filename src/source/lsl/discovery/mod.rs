//! Finds the streams in sight, and tells the computers that they are on apart.

mod query;
pub mod relay;

use super::library::{ContinuousResolver, StreamInfo, resolve_streams};
use super::network;
use crate::error::{Error, Result};
use crate::os::clock;
use query::Asker;
use serde::Serialize;
use std::mem::ManuallyDrop;
use std::net::Ipv4Addr;
use std::time::Duration;

/// Outlets on this computer answer within milliseconds. Others get time for a slow link and a lost packet.
const SEARCH_HERE_S: f64 = 0.6;
const SEARCH_AFAR_S: f64 = 1.0;
/// A stream that has not answered for this long is out of sight.
const FORGET_S: f64 = 3.0;

/// What a stream says of itself.
#[derive(Debug, Clone, Serialize)]
pub struct Sighting {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub id: String,
    pub host: String,
    pub channels: i32,
    pub rate: f64,
}

/// A stream that can be opened.
#[derive(Clone)]
pub struct Found {
    pub info: StreamInfo,
    pub sighting: Sighting,
    /// Where it answered from, the quickest first; loopback if that is this computer. None if liblsl found it.
    pub addresses: Vec<Ipv4Addr>,
}

impl Found {
    fn new(info: StreamInfo, addresses: Vec<Ipv4Addr>) -> Self {
        let sighting = Sighting {
            name: info.stream_name(),
            kind: info.stream_type(),
            id: info.source_id(),
            host: info.hostname(),
            channels: info.channel_count(),
            rate: info.nominal_srate(),
        };
        Self { info, sighting, addresses }
    }

    pub fn computer(&self) -> Computer {
        Computer { host: self.sighting.host.clone(), addresses: self.addresses.clone() }
    }

    /// Enough for a person to tell it from another of its name.
    pub fn describe(&self) -> String {
        let Sighting { name, id, host, .. } = &self.sighting;
        let address = self.addresses.first().filter(|address| !address.is_loopback());
        format!("{name} (id \"{id}\" on {host}{})", address.map_or(String::new(), |address| format!(" at {address}")))
    }
}

/// Cloned computers share a name, so the address counts too.
#[derive(Clone)]
pub struct Computer {
    host: String,
    addresses: Vec<Ipv4Addr>,
}

impl Computer {
    pub fn publishes(&self, stream: &Found) -> bool {
        self.host == stream.sighting.host
            && (self.addresses.is_empty() || self.addresses.iter().any(|address| stream.addresses.contains(address)))
    }
}

fn without_addresses(streams: Option<Vec<StreamInfo>>) -> Vec<Found> {
    streams.into_iter().flatten().map(|info| Found::new(info, Vec::new())).collect()
}

/// Keeps asking which streams there are.
pub enum Lookout {
    Ours(Asker),
    /// Only liblsl knows what the user's own settings file asks for.
    /// Destroying its resolver races with that one's thread and can corrupt the heap, so it is never destroyed.
    Library(Option<ManuallyDrop<ContinuousResolver>>),
}

impl Lookout {
    pub fn new() -> Result<Self> {
        let failed = |why| Error::Source(format!("Cannot look for LSL streams ({why}); check that the network is up."));
        match network::reach() {
            Some(reach) => Asker::new(reach).map(Self::Ours).map_err(failed),
            None => Ok(Self::Library(None)),
        }
    }

    /// Listens for `time`, then gives every stream that has answered lately. Only for a lookout that lasts as long as
    /// the session; others [`search`](Self::search).
    pub fn look(&mut self, time: Duration) -> Vec<Found> {
        match self {
            Self::Ours(asker) => asker.listen(time),
            Self::Library(resolver) => {
                *resolver = resolver.take().or_else(|| ContinuousResolver::new(FORGET_S).ok().map(ManuallyDrop::new));
                std::thread::sleep(time);
                without_addresses(resolver.as_ref().and_then(|resolver| resolver.results().ok()))
            }
        }
    }

    /// Listens until every stream has had time to answer, or one has that is `awaited`.
    pub fn search(&mut self, awaited: impl Fn(&Found) -> bool) -> Vec<Found> {
        let Self::Ours(asker) = self else {
            // Callers search again at once, so a failure must take its time too.
            let wait = |_: &_| std::thread::sleep(Duration::from_secs_f64(SEARCH_AFAR_S));
            return without_addresses(resolve_streams(SEARCH_AFAR_S).inspect_err(wait).ok());
        };
        let end = clock::now() + if asker.reach.is_local() { SEARCH_HERE_S } else { SEARCH_AFAR_S };
        loop {
            let found = asker.listen(Duration::from_millis(50));
            if clock::now() >= end || found.iter().any(&awaited) {
                return found;
            }
        }
    }

    /// What to try when a stream is not in sight.
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Library(_) => "Start it; `intentd devices` lists those that are.",
            Self::Ours(asker) if asker.reach.is_local() => {
                "intentd looks only on this computer. Start it here; or if it runs on another, as EmotivPRO usually does, set scope = \"link\" under [lsl]."
            }
            Self::Ours(asker) if asker.is_forbidden => {
                "This computer forbids intentd to ask the network. Under systemd, add the drop-in lsl-network.conf to the service; otherwise check the firewall."
            }
            Self::Ours(_) => {
                "Start it, and let it through its computer's firewall. If that computer is on another network, list its address as peers under [lsl]."
            }
        }
    }
}
