//! Each electrode's condition, for the console. It covers the whole headset, not just a model's channels.

use crate::error::{Result, fail};
use crate::signal::quality::{Fault, Monitor};
use crate::signal::{Chunk, Contact, StreamInfo, channels, columns, units};
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::Arc;

/// Nothing is shown of a signal older than this.
const FRESH_S: f64 = 1.0;
/// Timestamps that are short by more than this, for good, mean lost samples rather than jitter.
const JITTER_S: f64 = 0.15;
/// An electrode that has been bad for this long is taken for dead.
const DEAD_S: f64 = 3.0;
/// With more electrodes than this gone, the headset needs putting right.
const MOST_LEFT_OUT: usize = 2;
const OFF_HEAD: &str = "The headset does not seem to be on anyone's head. Put it on, then go on.";

/// An electrode in one word. It is good only if the headset says so and its samples are sound.
#[derive(Clone, Copy, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Condition {
    Good,
    Fair,
    Poor,
    Bad,
    Unknown,
}

impl Condition {
    fn of(contact: Contact, fault: Option<Fault>) -> Self {
        match (contact, fault) {
            (Contact::None, _) | (_, Some(_)) => Self::Bad,
            (Contact::Unknown, None) => Self::Unknown,
            (Contact::Poor, None) => Self::Poor,
            (Contact::Fair, None) => Self::Fair,
            (Contact::Good, None) => Self::Good,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct Electrode {
    name: String,
    /// As the headset reports it.
    contact: Contact,
    /// What is wrong with its samples.
    fault: Option<&'static str>,
    condition: Condition,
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
    /// Why cued trials would not start, or would pause.
    pub trouble: Option<String>,
    /// Whether all that is wrong is large swings, as a gesture makes.
    pub only_swings: bool,
    /// Whether the headset seems not to be on anyone's head.
    off_head: bool,
    /// Electrodes that have been bad for a while, if they are few enough to go on without.
    dead: Vec<String>,
    /// Electrodes that calibration and training leave out.
    without: Vec<String>,
}

/// A stream's EEG channels: for each its name, column and factor to µV.
pub struct Montage(pub Vec<(String, usize, f64)>);

impl Montage {
    pub fn of(stream: &StreamInfo) -> Self {
        let scale = |column: usize| units::microvolts_per(&stream.channels[column].unit).unwrap_or(1.0);
        let eeg = columns::eeg_channels(&stream.labels());
        Self(eeg.into_iter().map(|(column, name)| (name, column, scale(column))).collect())
    }

    pub fn microvolts(&self, frame: &[f64]) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&(_, column, scale)| frame.get(column).map_or(f64::NAN, |value| value * scale))
    }
}

#[derive(Default)]
pub struct Electrodes {
    watched: Option<Watched>,
    pub without: Vec<String>,
}

struct Watched {
    stream: Arc<StreamInfo>,
    montage: Montage,
    monitor: Monitor,
    frame: Vec<f64>,
    contact: Vec<Contact>,
    /// When each electrode was last without a fault, or else first heard.
    sound_at: Vec<Option<f64>>,
    battery: Option<u8>,
    heard_at: f64,
    last_time: Option<f64>,
}

impl Electrodes {
    pub fn open(&mut self, stream: &Arc<StreamInfo>) {
        let montage = Montage::of(stream);
        self.watched = Some(Watched {
            sound_at: vec![None; montage.0.len()],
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
        let Some(watched) = &mut self.watched else { return 0 };
        let mut skipped_s = 0.0;
        for (time, frame) in chunk.frames() {
            watched.frame.clear();
            watched.frame.extend(watched.montage.microvolts(frame));
            watched.monitor.screen(&mut watched.frame);
            let extra = watched.last_time.replace(time).map_or(0.0, |last| time - last - 1.0 / watched.stream.rate);
            skipped_s += if extra > JITTER_S { extra } else { 0.0 };
        }
        watched.contact.clone_from(&chunk.contact);
        for index in 0..watched.sound_at.len() {
            let is_bad = watched.fault(index).is_some();
            watched.sound_at[index] = watched.sound_at[index].filter(|_| is_bad).or(Some(arrived));
        }
        (watched.battery, watched.heard_at) = (chunk.battery.or(watched.battery), arrived);
        chunk.lost.max((skipped_s * watched.stream.rate).round() as u64)
    }

    pub fn stream(&self) -> Option<Arc<StreamInfo>> {
        self.watched.as_ref().map(|watched| watched.stream.clone())
    }

    /// Returns whether that changed anything.
    pub fn leave_out(&mut self, names: &[String]) -> Result<bool> {
        let known: Vec<&String> =
            self.watched.iter().flat_map(|watched| &watched.montage.0).map(|(name, ..)| name).collect();
        let mut names: Vec<String> = names.iter().map(|name| channels::canonical(name)).collect();
        names.sort();
        names.dedup();
        if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
            fail!(Output, "The headset has no electrode called {unknown:?}; choose one that the console shows.");
        }
        if names.len() > MOST_LEFT_OUT {
            fail!(Config, "At most {MOST_LEFT_OUT} electrodes can be left out; wet and reseat the others.");
        }
        Ok(std::mem::replace(&mut self.without, names) != self.without)
    }

    pub fn status(&self, now: f64) -> Option<SignalStatus> {
        let watched = self.watched.as_ref()?;
        let arriving = now - watched.heard_at < FRESH_S;
        let names: Vec<&String> = watched.montage.0.iter().map(|(name, ..)| name).collect();
        let fault = |index| watched.fault(index).filter(|_| arriving);
        let electrode = |index: usize| {
            let contact = Some(watched.contact(index)).filter(|_| arriving).unwrap_or_default();
            let of_samples = watched.monitor.fault(index).filter(|_| arriving).map(Fault::describe);
            Electrode {
                name: names[index].clone(),
                contact,
                fault: of_samples,
                condition: Condition::of(contact, fault(index)),
            }
        };
        // As in training, a large cap that has the Epoc's electrodes is judged by those.
        let is_epoc = channels::EPOC.iter().all(|epoc| names.iter().any(|name| name == epoc));
        let matters = |&index: &usize| {
            !self.without.contains(names[index]) && (!is_epoc || channels::EPOC.contains(&names[index].as_str()))
        };
        let faults: Vec<(usize, Fault)> =
            (0..names.len()).filter(matters).filter_map(|index| Some((index, fault(index)?))).collect();
        let is_dead =
            |index: &usize| watched.sound_at[*index].is_some_and(|sound_at| watched.heard_at - sound_at > DEAD_S);
        let dead: Vec<String> =
            faults.iter().map(|(index, _)| *index).filter(is_dead).map(|index| names[index].clone()).collect();
        let seems_off = |index: usize| watched.monitor.fault(index) == Some(Fault::OffHead);
        let is_lost = |index: usize| watched.contact(index).is_lost();
        let off_head =
            arriving && !faults.is_empty() && ((0..names.len()).any(seems_off) || (0..names.len()).all(is_lost));
        Some(SignalStatus {
            name: watched.stream.name.clone(),
            rate: watched.stream.rate,
            arriving,
            battery: watched.battery.filter(|_| arriving),
            electrodes: (0..names.len()).map(electrode).collect(),
            trouble: if off_head { Some(OFF_HEAD.into()) } else { describe(&faults, &names) },
            only_swings: faults.iter().all(|(_, fault)| *fault == Fault::Huge),
            off_head,
            dead: if dead.len() + self.without.len() <= MOST_LEFT_OUT { dead } else { Vec::new() },
            without: self.without.clone(),
        })
    }
}

impl Watched {
    fn contact(&self, index: usize) -> Contact {
        self.contact.get(self.montage.0[index].1).copied().unwrap_or_default()
    }

    fn fault(&self, index: usize) -> Option<Fault> {
        self.monitor.fault(index).into_iter().chain(self.contact(index).is_lost().then_some(Fault::NoContact)).min()
    }
}

fn describe(faults: &[(usize, Fault)], names: &[&String]) -> Option<String> {
    let worst = faults.iter().map(|(_, fault)| *fault).min()?;
    let affected: Vec<&str> =
        faults.iter().filter(|(_, fault)| *fault == worst).map(|(index, _)| names[*index].as_str()).collect();
    let place = if affected.len() == names.len() { String::new() } else { format!(" on {}", affected.join(", ")) };
    Some(format!("The signal is poor. {}{place}. Check the headset and keep still, then go on.", worst.describe()))
}
