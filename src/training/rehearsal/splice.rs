//! Joins pieces of one recording into an unbroken signal.

use crate::signal::Chunk;
use crate::training::trials::corpus::Run;
use std::f64::consts::{FRAC_PI_2, TAU};

const FADE_S: f64 = 0.25;
/// An electrode's level wanders, so that two pieces would meet in a step. What is slower than this is taken out.
const DRIFT_HZ: f64 = 0.5;
/// Samples further apart than this have a gap between them.
const GAP_S: f64 = 0.1;

pub struct Splicer {
    rate: f64,
    /// Each channel's first value, around which it is played.
    levels: Vec<f64>,
    times: Vec<f64>,
    /// Frame by frame, without level or drift. Not a number where an electrode had no contact.
    samples: Vec<f64>,
    /// The last time before each gap, and that of the end.
    ends: Vec<f64>,
    /// The next frame to play and, while it fades out, that of the piece before with the frames of fading left.
    next: usize,
    fading: (usize, usize),
    played: usize,
    clock_s: f64,
}

impl Splicer {
    pub fn new(run: &Run) -> Self {
        let (rate, width) = (run.stream.rate, run.stream.channels.len());
        let (mut levels, mut drifts) = (vec![f64::NAN; width], vec![f64::NAN; width]);
        let (mut times, mut samples, mut ends) = (Vec::<f64>::new(), Vec::new(), Vec::new());
        let follow = 1.0 - (-TAU * DRIFT_HZ / rate).exp();
        for chunk in &run.chunks {
            for (time, frame) in chunk.frames().filter(|(time, _)| time.is_finite()) {
                if let Some(&last) = times.last().filter(|&&last| time - last > GAP_S) {
                    ends.push(last);
                    drifts.fill(f64::NAN);
                }
                times.push(time);
                for (channel, &value) in frame.iter().enumerate() {
                    let (level, drift) = (&mut levels[channel], &mut drifts[channel]);
                    if value.is_finite() {
                        *level = if level.is_nan() { value } else { *level };
                        *drift = if drift.is_nan() { value } else { *drift + follow * (value - *drift) };
                    }
                    let is_lost = chunk.contact.get(channel).is_some_and(|contact| contact.is_lost());
                    samples.push(if is_lost { f64::NAN } else { value - *drift });
                }
            }
        }
        ends.extend(times.last());
        Self { rate, levels, times, samples, ends, next: 0, fading: (0, 0), played: 0, clock_s: 0.0 }
    }

    /// Where the signal that holds this moment breaks off; the moment itself if there is none.
    pub fn lasts_until(&self, time: f64) -> f64 {
        let has_signal = self.times.get(self.frame_at(time)).is_some_and(|first| first - time <= GAP_S);
        self.ends.iter().copied().find(|&end| has_signal && end >= time).unwrap_or(time)
    }

    pub fn seek(&mut self, time: f64) {
        let fade = if self.played == 0 { 0 } else { self.fade_frames() };
        (self.fading, self.next) = ((self.next, fade), self.frame_at(time));
    }

    pub fn play(&mut self, seconds: f64) -> Chunk {
        self.clock_s += seconds;
        let (mut chunk, width) = (Chunk::default(), self.levels.len());
        while (self.played as f64) < self.clock_s * self.rate {
            let frame = |at: usize| &self.samples[at.min(self.times.len() - 1) * width..][..width];
            let (old, left) = self.fading;
            // At equal power, since a dip in power is what imagery looks like.
            let (out, into) = (FRAC_PI_2 * left as f64 / self.fade_frames() as f64).sin_cos();
            let mix = |(old, new): (&f64, &f64)| if left == 0 { *new } else { out * old + into * new };
            let mixed = frame(old).iter().zip(frame(self.next)).map(mix);
            chunk.samples.extend(mixed.zip(&self.levels).map(|(value, level)| value + level));
            chunk.times.push(self.played as f64 / self.rate);
            (self.fading, self.next, self.played) = ((old + 1, left.saturating_sub(1)), self.next + 1, self.played + 1);
        }
        chunk
    }

    fn frame_at(&self, time: f64) -> usize {
        self.times.partition_point(|&other| other < time)
    }

    fn fade_frames(&self) -> usize {
        (FADE_S * self.rate).ceil() as usize
    }
}
