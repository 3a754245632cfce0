//! How far LSL looks for streams. liblsl multicasts unless a file says otherwise, so we write that file.

use crate::error::{Error, Result, fail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::net::Ipv4Addr;
use std::os::fd::AsRawFd;
use std::path::Path;

const VARIABLE: &str = "LSLAPICFG";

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

/// Sets liblsl's reach for the whole process. Call it before starting any thread that does more than log.
/// Where the defaults are asked for and the user has set `LSLAPICFG`, their file stands.
pub fn configure(scope: Scope, peers: &[Ipv4Addr]) -> Result<()> {
    if let Some(path) = std::env::var_os(VARIABLE).filter(|_| scope == Scope::Machine && peers.is_empty()) {
        if std::fs::read(&path).is_err() {
            fail!(
                Config,
                "{VARIABLE} names {}, which cannot be read, so LSL would multicast; fix or unset it.",
                path.display()
            );
        }
        return Ok(());
    }
    // A file in memory needs no writable folder, and no other user can swap it.
    let failed = Error::io("write", Path::new("LSL's settings"));
    let memory = rustix::fs::memfd_create("lsl_api.cfg", rustix::fs::MemfdFlags::CLOEXEC)
        .map_err(|error| failed(error.into()))?;
    let mut file = std::fs::File::from(memory);
    file.write_all(settings(scope, peers).as_bytes()).map_err(&failed)?;
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    std::fs::read(&path).map_err(&failed)?;
    // liblsl reads it at its first use, whenever that is.
    std::mem::forget(file);
    // SAFETY: the only other thread so far writes the log, and never reads the environment.
    #[allow(unsafe_code)]
    unsafe {
        std::env::set_var(VARIABLE, path);
    }
    Ok(())
}

fn settings(scope: Scope, peers: &[Ipv4Addr]) -> String {
    let multicast = match scope {
        Scope::Machine => "ResolveScope = machine\nListenAddress = 127.0.0.1\nInterfaces = {127.0.0.1}",
        Scope::Link => "ResolveScope = link",
        Scope::Site => "ResolveScope = site",
    };
    let peers: String = peers.iter().map(|peer| format!(", {peer}")).collect();
    format!(
        "[ports]\nIPv6 = disable\n[multicast]\n{multicast}\n[lab]\nKnownPeers = {{127.0.0.1{peers}}}\n[log]\nlevel = -1\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_the_loopback_file_that_the_peers_use() {
        assert_eq!(settings(Scope::Machine, &[]), include_str!("../../../tests/python/lsl_api.cfg"));
        assert!(settings(Scope::Link, &[Ipv4Addr::new(127, 0, 0, 2)]).contains("{127.0.0.1, 127.0.0.2}"));
    }
}
