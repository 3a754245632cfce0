//! Emotiv's wire protocol: packets and their arrival times in, samples out. No clock and no I/O.

mod frame;
mod key;
mod pace;
mod packet;
mod swing;
#[cfg(test)]
mod tests;
mod track;

pub use key::Key;

use crate::signal::{Chunk, Contact};
use frame::{CHANNELS, Frame, Mode};
use pace::Pace;
use packet::Framer;
use swing::Swing;
use track::{Passed, Tracker};

/// The longest loss that is bridged with a straight line.
const BRIDGE_S: f64 = 1.0 / 32.0;
/// Lost signal builds up a debt, and each second received pays off this much. Beyond the limit nothing is bridged.
const REPAID_S: f64 = 0.1;
const DEBT_LIMIT_S: f64 = 0.125;
/// This many packets without EEG, from half a second to four by the framing, are no passing upset.
const UNREADABLE_PACKETS: u32 = 256;
/// A link that has been behind for this long will not catch up.
const BEHIND_S: f64 = 5.0;

/// Samples in µV and display order.
pub struct Batch {
    /// Nominal samples a second.
    pub rate: u16,
    pub chunk: Chunk,
}

/// Why packets are arriving and usable samples are not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    NoKey,
    Noise,
    Behind,
}

/// Decodes one connection's packets.
#[derive(Default)]
pub struct Decoder {
    framer: Framer,
    tracker: Tracker,
    pace: Pace,
    swing: Option<Swing>,
    /// Known from the first frames that pass.
    rate: Option<u16>,
    /// The last sample given out, unless there is a gap since.
    last: Option<[f64; CHANNELS]>,
    debt: f64,
    unreadable: u32,
    contact: [Contact; CHANNELS],
    battery: Option<u8>,
}

impl Decoder {
    /// `stated_rate` saves waiting for the counter to wrap. The counter has the last word.
    pub fn new(keys: Vec<Key>, stated_rate: Option<u16>) -> Self {
        Self { tracker: Tracker::new(keys, stated_rate.filter(|rate| [128, 256].contains(rate))), ..Self::default() }
    }

    /// Takes a dongle's report or a Bluetooth notification. Times are on the clock of `arrival`, if there is one.
    pub fn push(&mut self, packet: &[u8], arrival: Option<f64>) -> Vec<Batch> {
        let mut batches = Vec::new();
        self.unreadable = if self.tracker.is_promising() { 0 } else { self.unreadable.saturating_add(1) };
        let wires = self.framer.push(packet);
        for (index, wire) in wires.iter().enumerate() {
            if let Some(passed) = self.tracker.push(wire) {
                // A frame waited in the headset for those that share its packet.
                let wait = (wires.len() - 1 - index) as f64 / f64::from(passed.mode.rate);
                self.take(passed, arrival.map(|arrival| arrival - wait), &mut batches);
            }
        }
        batches
    }

    /// The samples of a capture that ended before any were given out, taken to be at `rate` unless they show otherwise.
    pub fn settle_for(&mut self, rate: u16) -> Vec<Batch> {
        let mut batches = Vec::new();
        if let Some(passed) = self.tracker.settle_for(rate) {
            self.take(passed, None, &mut batches);
        }
        batches
    }

    /// Whether a key has fitted.
    pub fn has_key(&self) -> bool {
        self.rate.is_some()
    }

    pub fn trouble(&self) -> Option<Trouble> {
        match self.unreadable {
            UNREADABLE_PACKETS.. if self.has_key() => Some(Trouble::Noise),
            UNREADABLE_PACKETS.. => Some(Trouble::NoKey),
            _ => (self.pace.late_for() > BEHIND_S).then_some(Trouble::Behind),
        }
    }

    fn take(&mut self, passed: Passed, arrival: Option<f64>, out: &mut Vec<Batch>) {
        let Passed { mode, frames, mut previous, opening } = passed;
        (self.rate, self.unreadable) = (Some(mode.rate), 0);
        if previous.is_none() {
            self.pace.doubt();
            self.last = None;
        }
        if opening {
            self.swing = Some(Swing::default());
        }
        let step = |frame: &Frame| match previous.replace(*frame).map(|last| frame.steps_from(&last, mode.cycle())) {
            Some(0) => mode.cycle().into(),
            steps => u32::from(steps.unwrap_or(1)),
        };
        let steps: Vec<u32> = frames.iter().map(step).collect();
        let mut to_come: u32 = steps.iter().sum();
        let stamp = self.pace.advance(to_come, mode.rate.into(), arrival);
        let mut unseen = stamp.skipped.round() as u64 * u64::from(mode.cycle());
        self.last = self.last.filter(|_| stamp.skipped == 0.0);
        for (frame, step) in frames.iter().zip(steps) {
            to_come -= step;
            self.read_gauges(frame, mode);
            let (sample, lost) = (frame.microvolts(), u64::from(step - 1) + std::mem::take(&mut unseen));
            if self.swing.is_some() {
                self.swing.take_if(|swing| swing.ends_with(&sample, mode.rate));
                continue;
            }
            let time = stamp.time - f64::from(to_come) * stamp.spacing;
            let bridge_from = self.last.replace(sample).filter(|_| self.may_bridge(step - 1, mode.rate.into()));
            let chunk = self.chunk_in(out, mode.rate, bridge_from.is_none());
            if let Some(last) = bridge_from {
                for back in (1..step).rev().map(f64::from) {
                    let share = back / f64::from(step);
                    chunk.samples.extend(sample.iter().zip(last).map(|(next, last)| next + share * (last - next)));
                    chunk.times.push(time - back * stamp.spacing);
                }
            }
            chunk.samples.extend(sample);
            chunk.times.push(time);
            chunk.lost += lost;
        }
    }

    fn read_gauges(&mut self, frame: &Frame, mode: Mode) {
        if let Some((channel, grade)) = frame.contact(mode) {
            self.contact[channel] = grade;
        }
        self.battery = frame.battery(mode).or(self.battery);
    }

    /// Accounts for one sample received after `missing` lost.
    fn may_bridge(&mut self, missing: u32, rate: f64) -> bool {
        let lost_s = f64::from(missing) / rate;
        self.debt = (self.debt + lost_s - REPAID_S / rate).clamp(0.0, 2.0 * DEBT_LIMIT_S);
        missing == 0 || (lost_s <= BRIDGE_S && self.debt <= DEBT_LIMIT_S)
    }

    /// The chunk that the next sample belongs in. A gap and a change of contact each start a new one.
    fn chunk_in<'a>(&self, out: &'a mut Vec<Batch>, rate: u16, gap_before: bool) -> &'a mut Chunk {
        if gap_before || out.last().is_none_or(|batch| batch.chunk.contact != self.contact) {
            out.push(Batch { rate, chunk: Chunk { gap_before, contact: self.contact.into(), ..Chunk::default() } });
        }
        let newest = out.len() - 1;
        out[newest].chunk.battery = self.battery;
        &mut out[newest].chunk
    }
}
