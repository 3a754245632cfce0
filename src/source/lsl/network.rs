//! How far LSL reaches. liblsl's outlets answer the whole network unless a file says otherwise, so we write that file.

use crate::error::{Error, Result, fail};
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
        if std::fs::read(&path).is_err() {
            let path = path.display();
            fail!(Config, "{VARIABLE} names {path}, which cannot be read, so LSL would multicast; fix or unset it.");
        }
        return Ok(());
    }
    let failed = Error::io("write", Path::new("LSL's settings"));
    let (path, file) = crate::os::files::in_memory(settings(scope).as_bytes()).map_err(&failed)?;
    std::fs::read(&path).map_err(&failed)?;
    // liblsl reads it at its first use, whenever that is.
    std::mem::forget(file);
    // SAFETY: the only other thread so far writes the log, and never reads the environment.
    #[allow(unsafe_code)]
    unsafe {
        std::env::set_var(VARIABLE, path);
    }
    REACH.get_or_init(|| reach);
    Ok(())
}

fn settings(scope: Scope) -> String {
    let multicast = match scope {
        Scope::Machine => format!("ResolveScope = machine\nListenAddress = {LOOPBACK_BROADCAST}"),
        Scope::Link => "ResolveScope = link".into(),
        Scope::Site => "ResolveScope = site".into(),
    };
    format!("[ports]\nIPv6 = disable\n[multicast]\n{multicast}\n[log]\nlevel = -1\n")
}
