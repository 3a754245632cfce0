//! Each electrode's condition, for the console. It covers the whole headset, not just a model's channels.

use crate::signal::quality::{Fault, Monitor};
use crate::signal::{Chunk, Contact, StreamInfo, channels, units};
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::Arc;

/// Nothing is shown of a signal older than this.
const FRESH_S: f64 = 1.0;
/// Timestamps that are short by more than this, for good, mean lost samples rather than jitter.
const JITTER_S: f64 = 0.15;

#[derive(Serialize, JsonSchema)]
pub struct Electrode {
    name: String,
    /// As the headset reports it.
    contact: Contact,
    /// What is wrong with its samples.
    fault: Option<&'static str>,
}

#[derive(Serialize, JsonSchema)]
pub struct SignalStatus {
    /// The headset's or stream's name.
    name: String,
    /// Samples a second.
    rate: f64,
    /// Whether samples have arrived within the last second.
    pub arriving: bool,
    /// Percent, if the headset says.
    battery: Option<u8>,
    electrodes: Vec<Electrode>,
}

/// A stream's EEG channels: for each its name, column and factor to µV.
pub struct Montage(pub Vec<(String, usize, f64)>);

impl Montage {
    pub fn of(stream: &StreamInfo) -> Self {
        let eeg = channels::eeg_labels(&stream.labels());
        let all = stream.channels.iter().enumerate().map(|(column, channel)| {
            (channels::canonical(&channel.label), column, units::microvolts_per(&channel.unit).unwrap_or(1.0))
        });
        Self(all.filter(|(name, ..)| eeg.contains(name)).collect())
    }

    pub fn microvolts(&self, frame: &[f64]) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&(_, column, scale)| frame.get(column).map_or(f64::NAN, |value| value * scale))
    }
}

#[derive(Default)]
pub struct Electrodes(Option<Watched>);

struct Watched {
    stream: Arc<StreamInfo>,
    montage: Montage,
    monitor: Monitor,
    frame: Vec<f64>,
    contact: Vec<Contact>,
    battery: Option<u8>,
    heard_at: f64,
    last_time: Option<f64>,
}

impl Electrodes {
    pub fn open(&mut self, stream: &Arc<StreamInfo>) {
        let montage = Montage::of(stream);
        self.0 = Some(Watched {
            monitor: Monitor::new(montage.0.len(), stream.rate, FRESH_S),
            stream: stream.clone(),
            montage,
            frame: Vec::new(),
            contact: Vec::new(),
            battery: None,
            heard_at: f64::NEG_INFINITY,
            last_time: None,
        });
    }

    /// Returns how many samples went missing: the source's count, or else what the timestamps show.
    pub fn watch(&mut self, chunk: &Chunk, arrived: f64) -> u64 {
        let Some(watched) = &mut self.0 else { return 0 };
        let mut skipped_s = 0.0;
        for (time, frame) in chunk.frames() {
            watched.frame.clear();
            watched.frame.extend(watched.montage.microvolts(frame));
            watched.monitor.screen(&mut watched.frame);
            let extra = watched.last_time.replace(time).map_or(0.0, |last| time - last - 1.0 / watched.stream.rate);
            skipped_s += if extra > JITTER_S { extra } else { 0.0 };
        }
        watched.contact.clone_from(&chunk.contact);
        (watched.battery, watched.heard_at) = (chunk.battery.or(watched.battery), arrived);
        chunk.lost.max((skipped_s * watched.stream.rate).round() as u64)
    }

    pub fn stream(&self) -> Option<Arc<StreamInfo>> {
        self.0.as_ref().map(|watched| watched.stream.clone())
    }

    pub fn status(&self, now: f64) -> Option<SignalStatus> {
        let watched = self.0.as_ref()?;
        let arriving = now - watched.heard_at < FRESH_S;
        let electrode = |(index, (name, column, _)): (usize, &(String, usize, f64))| Electrode {
            name: name.clone(),
            contact: watched.contact.get(*column).copied().filter(|_| arriving).unwrap_or_default(),
            fault: watched.monitor.fault(index).filter(|_| arriving).map(Fault::describe),
        };
        Some(SignalStatus {
            name: watched.stream.name.clone(),
            rate: watched.stream.rate,
            arriving,
            battery: watched.battery.filter(|_| arriving),
            electrodes: watched.montage.0.iter().enumerate().map(electrode).collect(),
        })
    }
}
