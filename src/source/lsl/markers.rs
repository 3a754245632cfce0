//! Listens to other programs' marker streams, for the recording. Which streams hold cues, and what label a sample
//! gives, is decided as for a file.

use super::discovery::{Found, Lookout};
use super::library::{self, ChannelFormat, Pullable, StreamInlet};
use super::reader::Description;
use super::{CALL_TIMEOUT_S, MAX_CHANNELS};
use crate::error::Result;
use crate::os::clock;
use crate::signal::markers::{self, Labeller, Outline, Purpose};
use std::collections::{HashMap, HashSet};
use std::io;
use std::time::Duration;

const MAX_STREAMS: usize = 32;
/// A stamp this far from its arrival is on some other clock, and of less use than the time of arrival.
const FOREIGN_S: f64 = 60.0;

pub struct Marker {
    pub stream: String,
    /// On our clock.
    pub time: f64,
    pub text: String,
    /// Seconds; 0 if the stream does not say.
    pub duration: f64,
}

/// Follows the streams of cues that are in sight.
pub struct MarkerListener {
    lookout: Lookout,
    /// Names, ids or hosts. With none, every stream that looks like cues is followed.
    chosen: Vec<String>,
    /// By uid.
    subscriptions: HashMap<String, Subscription>,
    /// The uids of the streams that the log has said are not recorded.
    warned: HashSet<String>,
}

impl MarkerListener {
    pub fn new(chosen: Vec<String>) -> Result<Self> {
        Ok(Self { lookout: Lookout::new()?, chosen, subscriptions: HashMap::new(), warned: HashSet::new() })
    }

    /// Waits for `time`, then gives the markers since the last call. Each keeps its own timestamp.
    pub fn collect(&mut self, time: Duration) -> Vec<Marker> {
        let in_sight = self.lookout.look(time);
        self.warned.retain(|uid| in_sight.iter().any(|found| found.info.uid() == *uid));
        for found in in_sight {
            if let Err(why) = self.consider(&found)
                && self.warned.insert(found.info.uid())
            {
                tracing::warn!("The LSL stream {} is not recorded: {why}.", found.describe());
            }
        }
        let mut markers = Vec::new();
        self.subscriptions.retain(|_, subscription| subscription.drain(&mut markers).is_ok());
        markers
    }

    /// Subscribes if the stream is wanted. An error says why one that might be is not.
    fn consider(&mut self, found: &Found) -> Result<(), String> {
        if let Some(subscription) = self.subscriptions.get(&found.info.uid()) {
            let is_analogue = subscription.labeller.is_analogue();
            return if is_analogue { Err("it is a measurement, not cues".into()) } else { Ok(()) };
        }
        let outline = outline(found);
        let is_chosen = self.chosen.iter().any(|word| outline.is_chosen_by(word));
        match outline.purpose() {
            Purpose::Own => return Ok(()),
            Purpose::Other if !is_chosen => return Ok(()),
            Purpose::Cues if self.chosen.is_empty() => {}
            _ if is_chosen => {}
            _ => return Err("if it holds cues, name it in lsl_cues under [recording]".into()),
        }
        if self.subscriptions.len() >= MAX_STREAMS || !(1..=MAX_CHANNELS).contains(&found.sighting.channels) {
            return Err(format!("the limits are {MAX_STREAMS} streams, of 1 to {MAX_CHANNELS} channels each"));
        }
        let subscription =
            Subscription::open(found, &outline).map_err(|error| format!("it does not answer ({error})"))?;
        tracing::info!("Recording the markers of the LSL stream {}.", outline.name);
        self.subscriptions.insert(found.info.uid(), subscription);
        Ok(())
    }
}

fn outline(Found { info, sighting, .. }: &Found) -> Outline {
    Outline {
        name: sighting.name.clone(),
        kind: sighting.kind.clone(),
        source_id: sighting.id.clone(),
        host: sighting.host.clone(),
        rate: sighting.rate,
        is_text: info.channel_format() == ChannelFormat::String,
        width: sighting.channels as usize,
    }
}

struct Subscription {
    name: String,
    is_text: bool,
    inlet: StreamInlet,
    labeller: Labeller,
}

impl Subscription {
    fn open(found: &Found, outline: &Outline) -> io::Result<Self> {
        let Description { inlet, channels } = Description::ask(found)?;
        inlet.open_stream(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        inlet.time_correction(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        let labels: Vec<_> = channels.into_iter().map(|channel| channel.label).collect();
        let labeller = Labeller::new(outline, &labels);
        Ok(Self { name: outline.name.clone(), is_text: outline.is_text, inlet, labeller })
    }

    fn drain(&mut self, markers: &mut Vec<Marker>) -> Result<(), library::Error> {
        let offset = self.inlet.time_correction(CALL_TIMEOUT_S)?;
        let (mut texts, mut numbers) = (Vec::<String>::new(), Vec::<f64>::new());
        // The lsl crate leaks on each pull of text that finds nothing.
        for _ in 0..self.inlet.samples_available() {
            let labelled = if self.is_text {
                let stamp = self.inlet.pull_sample_buf(&mut texts, 0.0)?;
                self.labeller.texts(stamp + offset, &texts)
            } else {
                let stamp = self.inlet.pull_sample_buf(&mut numbers, 0.0)?;
                self.labeller.numbers(stamp + offset, &numbers)
            };
            for markers::Marker { time, label, duration } in labelled {
                let time = if (time - clock::now()).abs() < FOREIGN_S { time } else { clock::now() };
                markers.push(Marker { stream: self.name.clone(), time, text: label, duration });
            }
        }
        Ok(())
    }
}
