//! An LSL stream as a source. It may appear late, stall or restart.

use super::MAX_CHANNELS;
use super::choice::{self, Chosen, LslConfig};
use super::connection::Connection;
use super::discovery::{Found, Sighting};
use super::library::ChannelFormat;
use super::reader::{Description, Reader};
use crate::error::{Error, Result, fail};
use crate::signal::channels::EPOC;
use crate::signal::{Channel, StreamInfo};
use crate::source::{Sink, Source};
use std::time::Duration;

pub struct LslSource {
    config: LslConfig,
    chosen: Option<Chosen>,
}

impl Source for LslSource {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        while sink.is_running() {
            match self.read_once(sink) {
                Err(error @ Error::Signal(_)) if self.chosen.is_none() => return Err(error),
                Err(error) => sink.lost(error.for_console()),
                Ok(()) => {}
            }
            sink.wait(Duration::from_millis(100));
        }
        Ok(())
    }
}

impl LslSource {
    pub fn new(config: &LslConfig) -> Result<Self> {
        if let Some(rate) = config.rate.filter(|rate| !(rate.is_finite() && *rate > 0.0)) {
            fail!(Config, "The rate under [source] is {rate}; give the stream's samples a second, such as 128.");
        }
        Ok(Self { config: config.clone(), chosen: None })
    }

    /// Finds the stream, and reads it for as long as it lasts.
    fn read_once(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let found = choice::find(&self.config, self.chosen.as_ref())?;
        let (name, rate) = (found.sighting.name.clone(), self.rate(&found)?);
        let unanswered = |why| Error::Source(format!("The LSL stream {name} does not answer ({why}). Trying again."));
        let Description { inlet, channels } = Description::ask(&found).map_err(unanswered)?;
        let channels = self.channels(&name, channels, found.sighting.channels as usize)?;
        let reader = Reader::open(&found, inlet).map_err(unanswered)?;
        let created_at = found.info.created_at() + reader.clock_offset().map_err(unanswered)?;
        let chosen = self.chosen.get_or_insert_with(|| Chosen::new(&found));
        chosen.resume(&found, created_at)?;
        Connection::new(&found, StreamInfo { name, channels, rate }, reader, self.config.rate.is_some())
            .deliver(sink, &mut chosen.heard_at)
    }

    /// An error if the stream cannot be EEG.
    fn rate(&self, found: &Found) -> Result<f64> {
        let Sighting { name, channels, rate, .. } = &found.sighting;
        let is_numeric = !matches!(found.info.channel_format(), ChannelFormat::String | ChannelFormat::Undefined);
        if !(is_numeric && (1..=MAX_CHANNELS).contains(channels)) {
            fail!(
                Signal,
                "The LSL stream {name} is not numbers on up to {MAX_CHANNELS} channels; name the EEG stream instead."
            );
        }
        match self.config.rate.unwrap_or(*rate) {
            rate if rate.is_finite() && rate > 0.0 => Ok(rate),
            rate => fail!(
                Signal,
                "The LSL stream {name} states a rate of {rate}; if it is EEG, give its samples a second as rate under [source]."
            ),
        }
    }

    fn channels(&self, name: &str, mut channels: Vec<Channel>, count: usize) -> Result<Vec<Channel>> {
        let unnamed = channels.iter().all(|channel| channel.label.is_empty());
        let epoc = (unnamed && count == EPOC.len()).then(|| EPOC.map(String::from).to_vec());
        if self.config.channel_names.is_none() && epoc.is_some() {
            let epoc = EPOC.join(" ");
            tracing::warn!("The LSL stream {name} does not name its 14 channels; taking them to be {epoc}.");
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
