//! An LSL stream as a source. It may appear late, stall or restart.

use super::reader::Reader;
use super::stamps::StampClock;
use super::{BUFFERED_S, CALL_TIMEOUT_S, OWN_ID_PREFIX, SEARCH_S, Sighting, description, search};
use crate::error::{Error, Result, fail};
use crate::signal::channels::EPOC;
use crate::signal::{Channel, Chunk, StreamInfo};
use crate::source::{Sink, Source, clock};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// After this much silence on an open socket, the outlet may have been replaced without closing it.
const ABANDON_S: f64 = 3.0;
const MAX_CHANNELS: i32 = 1024;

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
}

impl LslConfig {
    fn matches(&self, stream: &Sighting) -> bool {
        let named = self.name.is_some() || self.id.is_some();
        let pins = [(&self.name, &stream.name), (&self.id, &stream.id), (&self.host, &stream.host)];
        pins.iter().all(|(pin, found)| pin.as_ref().is_none_or(|pin| pin == *found))
            && (named || (stream.kind.eq_ignore_ascii_case("EEG") && !stream.id.starts_with(OWN_ID_PREFIX)))
    }

    fn describe(&self) -> String {
        let pins = [("called", &self.name), ("with the id", &self.id), ("on the host", &self.host)];
        let pins: String = pins.iter().filter_map(|(how, pin)| Some(format!(" {how} \"{}\"", pin.as_ref()?))).collect();
        if pins.is_empty() { " of type EEG".into() } else { pins }
    }
}

pub struct LslSource {
    config: LslConfig,
    has_connected: bool,
}

struct Connection {
    stream: StreamInfo,
    uid: String,
    reader: Reader,
}

impl Source for LslSource {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        while sink.is_running() {
            let outcome = self.find().and_then(|found| self.connect(&found)).and_then(|connection| {
                self.has_connected = true;
                connection.deliver(sink)
            });
            match outcome {
                Err(error @ Error::Signal(_)) if !self.has_connected => return Err(error),
                Err(error) => sink.lost(error.to_string()),
                Ok(()) => {}
            }
            sink.wait(Duration::from_millis(100));
        }
        Ok(())
    }
}

impl LslSource {
    pub fn new(config: &LslConfig) -> Self {
        Self { config: config.clone(), has_connected: false }
    }

    fn find(&self) -> Result<lsl::StreamInfo> {
        let mut found = search(SEARCH_S);
        found.retain(|info| self.config.matches(&Sighting::of(info)));
        let wanted = self.config.describe();
        if found.len() > 1 {
            let describe = |info: &lsl::StreamInfo| {
                format!("{} (id \"{}\" on {})", info.stream_name(), info.source_id(), info.hostname())
            };
            let mut all: Vec<String> = found.iter().map(describe).collect();
            all.sort();
            fail!(
                Source,
                "There are several LSL streams{wanted}: {}. Close all but one, or set name, id or host under [source].",
                all.join(", ")
            );
        }
        found.pop().ok_or_else(|| {
            Error::Source(format!(
                "No LSL stream{wanted} is in sight. Start it; `intentd devices` lists those that are."
            ))
        })
    }

    fn connect(&self, found: &lsl::StreamInfo) -> Result<Connection> {
        let (name, format, rate) = (found.stream_name(), found.channel_format(), found.nominal_srate());
        let numeric = !matches!(format, lsl::ChannelFormat::String | lsl::ChannelFormat::Undefined);
        if !(numeric && rate > 0.0 && (1..=MAX_CHANNELS).contains(&found.channel_count())) {
            fail!(
                Signal,
                "The LSL stream {name} is not regularly sampled numbers on up to {MAX_CHANNELS} channels; name the EEG stream instead."
            );
        }
        let unanswered = |why: &dyn std::fmt::Display| {
            Error::Source(format!("The LSL stream {name} does not answer ({why}). Trying again."))
        };
        let inlet = lsl::StreamInlet::new(found, BUFFERED_S, 0, false).map_err(|error| unanswered(&error))?;
        let description =
            inlet.info(CALL_TIMEOUT_S).and_then(|info| info.to_xml()).map_err(|error| unanswered(&error))?;
        let channels = self.channels(&name, &description, found.channel_count() as usize)?;
        let reader = Reader::open(found, inlet).map_err(|error| unanswered(&error))?;
        Ok(Connection { stream: StreamInfo { name, channels, rate }, uid: found.uid(), reader })
    }

    fn channels(&self, name: &str, xml: &str, count: usize) -> Result<Vec<Channel>> {
        let mut channels = description::channels(xml);
        let unnamed = channels.iter().all(|channel| channel.label.is_empty());
        let epoc = (unnamed && count == EPOC.len()).then(|| EPOC.map(String::from).to_vec());
        if self.config.channel_names.is_none() && epoc.is_some() {
            tracing::warn!(
                "The LSL stream {name} does not name its 14 channels; taking them to be {}.",
                EPOC.join(" ")
            );
        }
        if let Some(names) = self.config.channel_names.clone().or(epoc) {
            let unit = |column: usize| channels.get(column).map(|channel| channel.unit.clone()).unwrap_or_default();
            channels =
                names.into_iter().enumerate().map(|(column, label)| Channel { label, unit: unit(column) }).collect();
        }
        let named = channels.iter().filter(|channel| !channel.label.is_empty()).count();
        if channels.len() != count || named == 0 {
            fail!(
                Signal,
                "The LSL stream {name} has {count} channels but {named} names; list them all in order as channel_names under [source]."
            );
        }
        if let Some(unit) = &self.config.units {
            channels.iter_mut().for_each(|channel| channel.unit.clone_from(unit));
        }
        Ok(channels)
    }
}

impl Connection {
    /// Until the session ends, or with an error, the stream.
    fn deliver(mut self, sink: &mut dyn Sink) -> Result<()> {
        sink.opened(self.stream.clone());
        let (mut outlet_clock, mut heard_at, mut started) = (StampClock::default(), clock::now(), false);
        while sink.is_running() {
            let mut chunk = Chunk::default();
            self.read(&mut chunk)?;
            if chunk.times.is_empty() {
                if clock::now() - heard_at > ABANDON_S {
                    if !self.still_there() {
                        fail!(
                            Source,
                            "The LSL stream {} has gone silent. Waiting for it to come back.",
                            self.stream.name
                        );
                    }
                    heard_at = clock::now();
                }
                continue;
            }
            if let Some(jump) = outlet_clock.find_jump(&chunk.times, clock::now()) {
                sink.wait(Duration::from_millis(50));
                self.read(&mut chunk)?;
                let after =
                    Chunk::new(chunk.samples.split_off(jump * self.stream.channels.len()), chunk.times.split_off(jump));
                outlet_clock.convert(&mut chunk.times, clock::now());
                sink.samples(chunk);
                chunk = Chunk { gap_before: started || jump > 0, ..after };
                outlet_clock.anchor(chunk.times[chunk.times.len() - 1], clock::now());
            }
            (heard_at, started) = (clock::now(), true);
            outlet_clock.convert(&mut chunk.times, heard_at);
            sink.samples(chunk);
        }
        Ok(())
    }

    fn read(&mut self, chunk: &mut Chunk) -> Result<()> {
        let gone =
            |error| format!("The LSL stream {} has closed ({error}). Waiting for it to come back.", self.stream.name);
        self.reader.read(&mut chunk.times, &mut chunk.samples).map_err(|error| Error::Source(gone(error)))
    }

    /// An idle outlet is kept, so that its next sample is not missed.
    fn still_there(&self) -> bool {
        // The id comes from the network, and goes into a query.
        let uid: String = self.uid.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').collect();
        lsl::resolve_byprop("uid", &uid, 1, SEARCH_S).is_ok_and(|found| !found.is_empty())
    }
}
