//! How far LSL reaches. liblsl's outlets answer the whole network unless a file says otherwise, so we write that file.

use crate::error::{Error, Result, fail};
use crate::os::lsl::{LISTEN_ON_LOOPBACK, OPENS_ANY_PATH, with_settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::net::Ipv4Addr;
use std::path::Path;
use std::sync::OnceLock;

const VARIABLE: &str = "LSLAPICFG";
/// Every socket on this computer that listens here gets each datagram, and none comes from the network.
pub(super) const LOOPBACK_BROADCAST: Ipv4Addr = Ipv4Addr::new(127, 255, 255, 255);

static REACH: OnceLock<Reach> = OnceLock::new();

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    /// This computer only.
    #[default]
    Machine,
    /// The local network, by broadcast and multicast.
    Link,
    /// The site, by multicast.
    Site,
}

pub(super) struct Reach {
    pub scope: Scope,
    pub peers: Vec<Ipv4Addr>,
}

impl Reach {
    pub fn is_local(&self) -> bool {
        self.scope == Scope::Machine && self.peers.is_empty()
    }
}

/// What was configured; `None` if the user's own file stands.
pub(super) fn reach() -> Option<&'static Reach> {
    REACH.get()
}

/// Sets LSL's reach for the whole process. Call it before starting any thread that does more than log.
/// Where the defaults are asked for and the user has set `LSLAPICFG`, their file stands.
pub fn configure(scope: Scope, peers: &[Ipv4Addr]) -> Result<()> {
    let reach = Reach { scope, peers: peers.to_vec() };
    if let Some(path) = std::env::var_os(VARIABLE).filter(|_| reach.is_local()) {
        let Ok(theirs) = std::fs::read(&path) else {
            fail!(
                Config,
                "{VARIABLE} names {}, which cannot be read, so LSL would multicast; fix or unset it.",
                path.display()
            );
        };
        return if OPENS_ANY_PATH { Ok(()) } else { load(&theirs) };
    }
    load(settings(scope).as_bytes())?;
    REACH.get_or_init(|| reach);
    Ok(())
}

fn load(settings: &[u8]) -> Result<()> {
    // liblsl reads them at its first use, and this is its cheapest.
    let first_use = || _ = super::library::protocol_version();
    with_settings(settings, first_use).map_err(Error::io("write", Path::new("LSL's settings")))
}

fn settings(scope: Scope) -> String {
    let multicast = match scope {
        Scope::Machine => format!("ResolveScope = machine\n{LISTEN_ON_LOOPBACK}"),
        Scope::Link => "ResolveScope = link".into(),
        Scope::Site => "ResolveScope = site".into(),
    };
    format!("[ports]\nIPv6 = disable\n[multicast]\n{multicast}\n[log]\nlevel = -1\n")
}
