//! An LSL stream as a source. It may appear late, stall or restart.

use super::choice::{self, Chosen, LslConfig};
use super::discovery::{Found, Lookout};
use super::library::{ChannelFormat, StreamInlet};
use super::reader::Reader;
use super::stamps::StampClock;
use super::{BUFFERED_S, CALL_TIMEOUT_S, description};
use crate::error::{Error, Result, fail};
use crate::signal::channels::EPOC;
use crate::signal::{Channel, Chunk, StreamInfo};
use crate::source::{Sink, Source, clock};
use std::time::Duration;

/// After this much silence on an open socket, the outlet may have been replaced without closing it.
const ABANDON_S: f64 = 3.0;
const MAX_CHANNELS: i32 = 1024;

pub struct LslSource {
    config: LslConfig,
    chosen: Option<Chosen>,
}

struct Connection {
    stream: StreamInfo,
    uid: String,
    reader: Reader,
}

impl Source for LslSource {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        while sink.is_running() {
            match self.read_once(sink) {
                Err(error @ Error::Signal(_)) if self.chosen.is_none() => return Err(error),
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
        Self { config: config.clone(), chosen: None }
    }

    /// Finds the stream, and reads it for as long as it lasts.
    fn read_once(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let found = choice::find(&self.config, self.chosen.as_ref())?;
        let connection = self.connect(&found)?;
        let chosen = self.chosen.get_or_insert_with(|| Chosen::new(&found));
        chosen
            .resume(&found, found.info.created_at() + connection.reader.clock_offset().unwrap_or(f64::NEG_INFINITY))?;
        connection.deliver(sink, &mut chosen.heard_at)
    }

    fn connect(&self, found: &Found) -> Result<Connection> {
        let (name, format, rate) = (found.sighting.name.clone(), found.info.channel_format(), found.sighting.rate);
        let numeric = !matches!(format, ChannelFormat::String | ChannelFormat::Undefined);
        if !(numeric && rate > 0.0 && (1..=MAX_CHANNELS).contains(&found.sighting.channels)) {
            fail!(
                Signal,
                "The LSL stream {name} is not regularly sampled numbers on up to {MAX_CHANNELS} channels; name the EEG stream instead."
            );
        }
        let unanswered = |why: &dyn std::fmt::Display| {
            Error::Source(format!("The LSL stream {name} does not answer ({why}). Trying again."))
        };
        let inlet = StreamInlet::new(&found.info, BUFFERED_S, 0, false).map_err(|error| unanswered(&error))?;
        let description =
            inlet.info(CALL_TIMEOUT_S).and_then(|info| info.to_xml()).map_err(|error| unanswered(&error))?;
        let channels = self.channels(&name, &description, found.sighting.channels as usize)?;
        let reader = Reader::open(found, inlet).map_err(|error| unanswered(&error))?;
        Ok(Connection { stream: StreamInfo { name, channels, rate }, uid: found.info.uid(), reader })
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
    fn deliver(mut self, sink: &mut dyn Sink, heard_at: &mut f64) -> Result<()> {
        sink.opened(self.stream.clone());
        let (mut outlet_clock, mut seen_at, mut started) = (StampClock::default(), clock::now(), false);
        while sink.is_running() {
            let mut chunk = Chunk::default();
            self.read(&mut chunk)?;
            if chunk.times.is_empty() {
                if clock::now() - seen_at > ABANDON_S {
                    if !self.still_there() {
                        fail!(
                            Source,
                            "The LSL stream {} has gone silent. Waiting for it to come back.",
                            self.stream.name
                        );
                    }
                    seen_at = clock::now();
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
            (seen_at, started) = (clock::now(), true);
            *heard_at = seen_at;
            outlet_clock.convert(&mut chunk.times, seen_at);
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
        let is_ours = |found: &Found| found.info.uid() == self.uid;
        Lookout::new().is_ok_and(|mut lookout| lookout.search(is_ours).iter().any(is_ours))
    }
}
