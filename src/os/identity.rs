//! What sets our streams' source ids apart from those of every other intentd.
//!
//! An inlet that loses its stream takes up any other with the same id, on any computer, so two chairs must never
//! share one. A cloned card carries the same host name, machine id and files, a stored random number included.
//! Only the hardware differs.

use super::system::identity as system;
use sha2::{Digest, Sha256};
use std::path::Path;

pub use system::host_name;

/// The same for one `place`, such as a state folder, on one computer, across restarts.
pub fn id(place: &Path) -> String {
    let marks = system::marks(&std::path::absolute(place).unwrap_or_default());
    let hash = marks.iter().fold(Sha256::new(), |hash, mark| hash.chain_update(mark).chain_update([0]));
    hex::encode(&hash.finalize()[..8])
}
