//! The attendant's hold-to-drive key.

use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::VecDeque;

/// A key counts as released when it has not been reported for this long.
pub const LAPSE_S: f64 = 0.3;
const REMEMBERED: usize = 64;

/// A report of the attendant's key. Repeat it every 100 ms while the key is down.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "AttendantKey")]
pub struct Key {
    /// A number that is new each time the key goes down, and the same for as long as it stays down.
    pub key: u64,
    pub held: bool,
}

/// The numbers seen so far. Each starts one run at most, so a report that comes late, or from a key that has been
/// down since before arming, starts nothing.
#[derive(Default)]
pub struct SeenKeys(VecDeque<u64>);

impl SeenKeys {
    /// Whether the number is new.
    pub fn insert(&mut self, key: u64) -> bool {
        let known = self.0.iter().position(|&seen| seen == key).and_then(|at| self.0.remove(at));
        self.0.truncate(REMEMBERED);
        self.0.push_front(key);
        known.is_none()
    }
}
