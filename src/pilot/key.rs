//! The attendant's hold-to-drive key.

use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::VecDeque;

/// A key counts as released when it has not been reported for this long.
const LAPSE_S: f64 = 0.3;
const REMEMBERED: usize = 64;

/// A report of the attendant's key. Repeat it every 100 ms while the key is down.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "AttendantKey")]
pub struct Key {
    /// A number that is new each time the key goes down, and the same for as long as it stays down.
    pub key: u64,
    pub held: bool,
    /// With steering alone: the key only lets the rider turn, and does not go forward.
    #[serde(default)]
    pub turns_only: bool,
}

/// Each number goes down once at most, so a report that comes late, or from a key that has been down since before
/// arming, holds nothing.
#[derive(Default)]
pub struct Hold {
    seen: VecDeque<u64>,
    /// The number that is down, and when it lapses.
    down: Option<(u64, f64)>,
}

impl Hold {
    /// Returns whether the key has just gone down.
    pub fn report(&mut self, Key { key, held, .. }: Key, now: f64) -> bool {
        let known = self.seen.iter().position(|&seen| seen == key).and_then(|at| self.seen.remove(at));
        self.seen.truncate(REMEMBERED);
        self.seen.push_front(key);
        let goes_down = held && known.is_none() && self.down.is_none();
        match &mut self.down {
            Some((_, lapses)) if !held => *lapses = now,
            Some((number, lapses)) if *number == key => *lapses = now + LAPSE_S,
            down if goes_down => *down = Some((key, now + LAPSE_S)),
            _ => {}
        }
        goes_down
    }

    /// Returns whether the key has just come up.
    pub fn lapse(&mut self, now: f64) -> bool {
        self.down.take_if(|(_, lapses)| now >= *lapses).is_some()
    }

    pub fn let_go(&mut self) {
        self.down = None;
    }

    pub fn is_down(&self) -> bool {
        self.down.is_some()
    }
}
