//! Recognises a headset that nobody is wearing: each channel then holds only its own amplifier's faint noise.
//!
//! Faintness alone is not enough, since some real EEG is as faint. But a head spreads every source over several
//! electrodes, so on a head neighbouring channels go together.

use std::f64::consts::TAU;

/// The signal is averaged down to about this rate and cut below 1 Hz, which leaves 1 to 14 Hz.
const RATE: f64 = 32.0;
const STEPS_A_BLOCK: u32 = 32;
/// An Epoc+ on a table gives about 1.2 µV and a correlation of 0.15.
const FAINT_UV: f64 = 2.5;
const UNRELATED: f64 = 0.3;
/// Fewer channels would seem unrelated by chance.
const LEAST_CHANNELS: usize = 6;
/// Blocks in a row that it takes to change the answer. Handling the headset looks like a head for a moment.
const BLOCKS_TO_OFF: u32 = 2;
const BLOCKS_TO_ON: u32 = 3;

#[derive(Debug, Clone, Copy, Default)]
struct Track {
    sum: f64,
    baseline: Option<f64>,
    /// Over the block: its squares, and its products with the channel before.
    power: f64,
    shared: f64,
}

#[derive(Debug, Clone)]
pub struct OffHead {
    tracks: Vec<Track>,
    frames_a_step: u32,
    frames: u32,
    steps: u32,
    is_off: bool,
    /// Blocks in a row that disagreed with `is_off`.
    against: u32,
}

impl OffHead {
    pub fn new(channels: usize, rate: f64) -> Self {
        let (tracks, frames_a_step) = (vec![Track::default(); channels], ((rate / RATE) as u32).max(1));
        Self { tracks, frames_a_step, frames: 0, steps: 0, is_off: false, against: 0 }
    }

    /// Keeps its answer, since a break in the signal puts the headset on nobody's head.
    pub fn reset(&mut self) {
        self.tracks.fill(Track::default());
        (self.frames, self.steps) = (0, 0);
    }

    /// Takes one frame of finite µV, and returns whether the headset is off.
    pub fn push(&mut self, frame: &[f64]) -> bool {
        self.tracks.iter_mut().zip(frame).for_each(|(track, value)| track.sum += value);
        self.frames = (self.frames + 1) % self.frames_a_step;
        if self.frames == 0 {
            self.step();
        }
        self.is_off
    }

    fn step(&mut self) {
        let (follow, mut before) = (1.0 - (-TAU / RATE).exp(), 0.0);
        for track in &mut self.tracks {
            let mean = std::mem::take(&mut track.sum) / f64::from(self.frames_a_step);
            let baseline = track.baseline.get_or_insert(mean);
            let value = mean - *baseline;
            *baseline += follow * value;
            track.power += value * value;
            track.shared += value * before;
            before = value;
        }
        self.steps = (self.steps + 1) % STEPS_A_BLOCK;
        if self.steps == 0 {
            self.against = if self.block_looks_off() == self.is_off { 0 } else { self.against + 1 };
            if self.against >= if self.is_off { BLOCKS_TO_ON } else { BLOCKS_TO_OFF } {
                (self.is_off, self.against) = (!self.is_off, 0);
            }
            self.tracks.iter_mut().for_each(|track| (track.power, track.shared) = (0.0, 0.0));
        }
    }

    fn block_looks_off(&self) -> bool {
        let n = self.tracks.len();
        let faint = self.tracks.iter().filter(|track| track.power < FAINT_UV.powi(2) * f64::from(STEPS_A_BLOCK));
        let unrelated = self.tracks.windows(2).filter(|pair| {
            // Never true of a flat channel, which is a fault of its own.
            pair[1].shared.powi(2) < UNRELATED.powi(2) * pair[0].power * pair[1].power
        });
        n >= LEAST_CHANNELS && 2 * faint.count() > n && 2 * unrelated.count() > n
    }
}
