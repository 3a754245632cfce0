//! Which stream a session reads: the one that its config names, and from then on no other.

use super::discovery::{Computer, Found, Lookout, Sighting};
use crate::error::{Result, fail};
use crate::os::clock;
use crate::signal::markers::OWN_ID_PREFIX;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A program that restarts may open its new outlet just before it closes the old one.
const OVERLAP_S: f64 = 1.0;

/// A stream must match every key that is given. With none, the only stream of type EEG is taken.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LslConfig {
    /// The stream's name.
    pub name: Option<String>,
    /// The stream's source id.
    pub id: Option<String>,
    /// The name of the computer that publishes it.
    pub host: Option<String>,
    /// The channels in order, for a stream that does not name them. Fourteen unnamed ones are taken for an Epoc's.
    pub channel_names: Option<Vec<String>>,
    /// The unit of the values, in place of what the stream says.
    pub units: Option<String>,
    /// Samples a second, in place of what the stream says and its timestamps show.
    pub rate: Option<f64>,
}

impl LslConfig {
    fn matches(&self, stream: &Sighting) -> bool {
        let named = self.name.is_some() || self.id.is_some();
        let pins = [(&self.name, &stream.name), (&self.id, &stream.id), (&self.host, &stream.host)];
        pins.iter().all(|(pin, found)| pin.as_ref().is_none_or(|pin| pin == *found)) && (named || stream.is_eeg())
    }

    fn describe(&self) -> String {
        let pins = [("called", &self.name), ("with the id", &self.id), ("on the host", &self.host)];
        let pins: String = pins.iter().filter_map(|(how, pin)| Some(format!(" {how} \"{}\"", pin.as_ref()?))).collect();
        if pins.is_empty() { " of type EEG".into() } else { pins }
    }
}

impl Sighting {
    /// A headset's signal, and not a session's copy of it.
    pub fn is_eeg(&self) -> bool {
        self.kind.eq_ignore_ascii_case("EEG") && !self.id.starts_with(OWN_ID_PREFIX)
    }
}

/// The stream that a session has read. Another of the same name may be another person's.
pub struct Chosen {
    name: String,
    id: String,
    uid: String,
    computer: Computer,
    /// When its samples last came.
    pub heard_at: f64,
    /// Uids of streams that pass for it, but ran beside it.
    twins: Vec<String>,
}

impl Chosen {
    pub fn new(found: &Found) -> Self {
        let Sighting { name, id, .. } = found.sighting.clone();
        Self { name, id, uid: found.info.uid(), computer: found.computer(), heard_at: clock::now(), twins: Vec::new() }
    }

    fn may_be(&self, found: &Found) -> bool {
        (&self.name, &self.id) == (&found.sighting.name, &found.sighting.id)
            && self.computer.publishes(found)
            && !self.twins.contains(&found.info.uid())
    }

    /// Takes `found`, which began at `created_at` on our clock, for the same source again. Without an id, only its age
    /// tells a restart from a second headset on that computer.
    pub fn resume(&mut self, found: &Found, created_at: f64) -> Result<()> {
        let uid = found.info.uid();
        if self.id.is_empty() && uid != self.uid && created_at < self.heard_at - OVERLAP_S {
            self.twins.push(uid);
            return self.refuse(found);
        }
        self.uid = uid;
        Ok(())
    }

    fn refuse<T>(&self, other: &Found) -> Result<T> {
        fail!(
            Source,
            "This session's LSL stream {} is gone. {} is in sight, but may be another person's; start a new session to use it.",
            self.name,
            other.describe()
        );
    }
}

/// Searches once.
pub fn find(config: &LslConfig, chosen: Option<&Chosen>) -> Result<Found> {
    let mut lookout = Lookout::new()?;
    let mut found = lookout.search(|_| false);
    found.retain(|stream| config.matches(&stream.sighting));
    if let Some(chosen) = chosen {
        if let Some(other) = found.first().filter(|_| !found.iter().any(|stream| chosen.may_be(stream))) {
            return chosen.refuse(other);
        }
        found.retain(|stream| chosen.may_be(stream));
        if found.iter().any(|stream| stream.info.uid() == chosen.uid) {
            found.retain(|stream| stream.info.uid() == chosen.uid);
        }
    }
    let wanted = config.describe();
    match found.as_slice() {
        [only] => Ok(only.clone()),
        [] if chosen.is_some() => fail!(Source, "No LSL stream{wanted} is in sight. Waiting for it to come back."),
        [] => fail!(Source, "No LSL stream{wanted} is in sight. {}", lookout.advice()),
        several => {
            let mut all: Vec<String> = several.iter().map(Found::describe).collect();
            all.sort();
            fail!(
                Source,
                "There are several LSL streams{wanted}: {}. Close all but one, or set name, id or host under [source].",
                all.join(", ")
            );
        }
    }
}
