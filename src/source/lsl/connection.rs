//! An open EEG stream: its samples, each given its true time on our clock.

use super::contact::ContactWatch;
use super::discovery::{Found, Lookout};
use super::reader::Reader;
use super::stamps::StampClock;
use crate::error::{Error, Result, fail};
use crate::os::clock;
use crate::signal::pace::{self, RateWatch};
use crate::signal::units::{self, UnitCheck};
use crate::signal::{Chunk, StreamInfo, bursts, channels, columns};
use crate::source::Sink;
use std::time::Duration;

/// After this much silence on an open socket, the outlet may have been replaced without closing it.
const ABANDON_S: f64 = 3.0;
const PATIENCE: Duration = Duration::from_millis(200);
/// How long samples that were sent together may take to follow each other.
const STRAGGLE: Duration = Duration::from_millis(50);

pub struct Connection {
    stream: StreamInfo,
    uid: String,
    reader: Reader,
    contact: ContactWatch,
    /// None if the user has said what the rate is.
    rate_watch: Option<RateWatch>,
    unit_check: UnitCheck,
    outlet_clock: StampClock,
    /// As the outlet stamped it.
    newest_stamp: Option<f64>,
}

impl Connection {
    pub fn new(found: &Found, stream: StreamInfo, reader: Reader, is_rate_given: bool) -> Self {
        Self {
            uid: found.info.uid(),
            reader,
            contact: ContactWatch::start(found, &stream.channels),
            rate_watch: (!is_rate_given).then(|| RateWatch::new(stream.rate)),
            unit_check: unit_check(&stream),
            outlet_clock: StampClock::default(),
            newest_stamp: None,
            stream,
        }
    }

    /// Until the session ends, or with an error, the stream. `heard_at` is kept at the time that samples last came.
    pub fn deliver(mut self, sink: &mut dyn Sink, heard_at: &mut f64) -> Result<()> {
        sink.opened(self.stream.clone());
        let mut seen_at = clock::now();
        while sink.is_running() {
            let chunk = self.read_whole_bursts()?;
            if !chunk.times.is_empty() {
                self.pass_on(chunk, sink)?;
                (seen_at, *heard_at) = (clock::now(), clock::now());
            } else if clock::now() - seen_at > ABANDON_S {
                if !self.is_still_there() {
                    fail!(Source, "The LSL stream {} has gone silent. Waiting for it to come back.", self.stream.name);
                }
                seen_at = clock::now();
            }
        }
        Ok(())
    }

    fn read_whole_bursts(&mut self) -> Result<Chunk> {
        let mut chunk = Chunk::default();
        self.read(&mut chunk, PATIENCE)?;
        let (previous, end) = (self.newest_stamp.unwrap_or(f64::NAN), clock::now() + STRAGGLE.as_secs_f64());
        while bursts::is_unfinished(previous, &chunk.times, self.stream.rate) && clock::now() < end {
            self.read(&mut chunk, STRAGGLE / 5)?;
        }
        Ok(chunk)
    }

    fn read(&mut self, chunk: &mut Chunk, patience: Duration) -> Result<()> {
        let gone =
            |error| format!("The LSL stream {} has closed ({error}). Waiting for it to come back.", self.stream.name);
        self.reader.read(chunk, patience).map_err(|error| Error::Source(gone(error)))
    }

    fn pass_on(&mut self, mut chunk: Chunk, sink: &mut dyn Sink) -> Result<()> {
        let has_started = std::mem::replace(&mut self.newest_stamp, chunk.times.last().copied()).is_some();
        if let Some(shown) = self.rate_watch.as_mut().and_then(|watch| watch.see(&chunk.times)) {
            let warning = pace::describe_contradiction(self.stream.rate, shown, "rate under [source]");
            tracing::warn!("The LSL stream {}: {warning}", self.stream.name);
            self.stream.rate = shown;
            sink.opened(self.stream.clone());
        }
        if let Some(doubt) = self.unit_check.see(&chunk) {
            tracing::warn!("The LSL stream {}: {doubt}", self.stream.name);
        }
        bursts::spread(&mut chunk.times, self.stream.rate);
        if let Some(jump) = self.outlet_clock.find_jump(&chunk.times, clock::now()) {
            sink.wait(STRAGGLE);
            self.read(&mut chunk, PATIENCE)?;
            let after =
                Chunk::new(chunk.samples.split_off(jump * self.stream.channels.len()), chunk.times.split_off(jump));
            self.outlet_clock.convert(&mut chunk.times, clock::now());
            sink.samples(self.contact.annotate(chunk));
            chunk = Chunk { gap_before: has_started || jump > 0, ..after };
            self.outlet_clock.anchor(chunk.times[chunk.times.len() - 1], clock::now());
        }
        self.outlet_clock.convert(&mut chunk.times, clock::now());
        sink.samples(self.contact.annotate(chunk));
        Ok(())
    }

    /// An idle outlet is kept, so that its next sample is not missed.
    fn is_still_there(&self) -> bool {
        let is_ours = |found: &Found| found.info.uid() == self.uid;
        Lookout::new().is_ok_and(|mut lookout| lookout.search(is_ours).iter().any(is_ours))
    }
}

fn unit_check(stream: &StreamInfo) -> UnitCheck {
    const SAMPLES: usize = 256;
    let eeg = columns::eeg_labels(&stream.labels());
    let all = stream.channels.iter().enumerate();
    let electrodes = all.filter(|(_, channel)| eeg.contains(&channels::canonical(&channel.label)));
    let scales = electrodes.filter_map(|(column, channel)| Some((column, units::microvolts_per(&channel.unit)?)));
    UnitCheck::new(scales.collect(), stream.rate, SAMPLES)
}
