//! Tells EEG from everything else, and finds the key and the rate on the way.
//!
//! A frame passes at once if it follows on from the last that passed, by its counter and by its values.
//! Any other is held, under every key, until a run of frames bears it out. So the first lock, a gap, a
//! change of mode and the end of a burst of noise are all the same case.

use super::frame::{Format, Frame, Mode, Wire};
use super::key::Key;

/// Frames that must agree before a run is believed.
const RUN: usize = 12;
/// The longest step of the counter that still follows on: a thirty-second of a second lost at 256 Hz.
const MAX_STEP: u16 = 9;

/// Frames that passed, in order.
pub struct Passed {
    pub mode: Mode,
    pub frames: Vec<Frame>,
    /// The frame that passed before these, unless the counter has started afresh.
    pub previous: Option<Frame>,
    /// These are the first frames since the headset's amplifiers started.
    pub opening: bool,
}

struct Lock {
    key: usize,
    mode: Mode,
    last: Frame,
}

#[derive(Default)]
pub struct Tracker {
    /// Each key, with the frames held under it.
    candidates: Vec<(Key, Vec<Frame>)>,
    lock: Option<Lock>,
    /// The rate of 16-bit frames, until the counter says otherwise.
    presumed_rate: Option<u16>,
    opening: bool,
}

impl Tracker {
    pub fn new(keys: Vec<Key>, presumed_rate: Option<u16>) -> Self {
        let candidates = keys.into_iter().map(|key| (key, Vec::new())).collect();
        Self { candidates, lock: None, presumed_rate, opening: false }
    }

    pub fn push(&mut self, wire: &Wire) -> Option<Passed> {
        if let Some(Lock { key: index, mode, last }) = self.lock
            && let Some(frame) = read(&self.candidates[index].0, wire)
            && follows(&frame, &last, mode.cycle())
            && (!opens(&frame) || last.is_mid_scale())
        {
            return Some(self.pass(index, mode, vec![frame]));
        }
        for (key, run) in &mut self.candidates {
            let Some(frame) = read(key, wire) else { continue };
            if opens(&frame) {
                (self.lock, self.opening) = (None, true);
                run.clear();
            }
            extend(run, frame, key.format);
        }
        (0..self.candidates.len()).find_map(|index| self.confirm(index, RUN))
    }

    /// Whether some key is making sense of the frames, although they have yet to pass.
    pub fn is_promising(&self) -> bool {
        self.candidates.iter().any(|(_, run)| run.len() >= RUN)
    }

    /// At the end of a capture too short for a full run, or for the counter to show its rate.
    pub fn settle_for(&mut self, rate: u16) -> Option<Passed> {
        self.presumed_rate = Some(rate);
        (0..self.candidates.len()).find_map(|index| self.confirm(index, 2))
    }

    fn confirm(&mut self, index: usize, needed: usize) -> Option<Passed> {
        let (key, run) = &self.candidates[index];
        if run.len() < needed {
            return None;
        }
        let wraps_early =
            |earlier: &Frame, later: &Frame| later.counter < earlier.counter && follows(later, earlier, 128);
        let rate = match &self.lock {
            _ if key.format == Format::Epoc => 128,
            _ if run.iter().any(|frame| frame.counter >= 128) => 256,
            _ if run.windows(2).any(|pair| wraps_early(&pair[0], &pair[1])) => 128,
            // Half a second lost at 256 Hz, or a headset at 128 Hz after all: the run will show.
            Some(lock) if lock.mode.rate == 256 && lock.last.counter < 128 && wraps_early(&lock.last, &run[0]) => {
                return None;
            }
            _ => self.presumed_rate?,
        };
        let (mode, frames) = (Mode { format: key.format, rate }, run.clone());
        Some(self.pass(index, mode, frames))
    }

    fn pass(&mut self, key: usize, mode: Mode, frames: Vec<Frame>) -> Passed {
        self.candidates.iter_mut().for_each(|(_, run)| run.clear());
        let before = std::mem::replace(&mut self.lock, frames.last().map(|&last| Lock { key, mode, last }));
        let previous = before.filter(|lock| (lock.key, lock.mode) == (key, mode)).map(|lock| lock.last);
        self.presumed_rate = Some(mode.rate);
        Passed { mode, frames, previous, opening: std::mem::take(&mut self.opening) }
    }
}

fn read(key: &Key, wire: &Wire) -> Option<Frame> {
    Frame::parse(&key.decrypt(wire), key.format)
}

fn opens(frame: &Frame) -> bool {
    frame.counter == 0 && frame.is_mid_scale()
}

fn follows(frame: &Frame, last: &Frame, cycle: u16) -> bool {
    frame.counter < cycle && (1..=MAX_STEP).contains(&frame.steps_from(last, cycle)) && frame.resembles(last)
}

/// Adds a frame to a run, or starts the run again with it. A repeated or overtaken frame does neither.
fn extend(run: &mut Vec<Frame>, frame: Frame, format: Format) {
    if let Some(last) = run.last() {
        let cycle = match format {
            Format::Epoc => 129,
            _ if frame.counter >= 128 || run.iter().any(|held| held.counter >= 128) => 256,
            _ => 128,
        };
        if last.steps_from(&frame, cycle) < MAX_STEP && frame.resembles(last) {
            return;
        }
        if !follows(&frame, last, cycle) {
            run.clear();
        }
    }
    run.push(frame);
}
