//! Finds signal that cannot be EEG, and keeps it from upsetting the filters behind.

mod knock;
mod off_head;
#[cfg(test)]
mod tests;

use super::repeats::Repeats;
use knock::Knocks;
use off_head::OffHead;
use std::f64::consts::PI;

/// A swing above 1 Hz beyond this is no blink: the largest in the PhysioNet runs reach 850 µV.
const HUGE_UV: f64 = 1000.0;
/// A raised eyebrow drags the skin under an electrode by up to 3200 µV.
const HUGE_FOR_FACE_UV: f64 = 4500.0;
/// No skin moves this far from one sample to the next.
const LEAP_UV: f64 = 2000.0;
/// Beyond any amplifier's range.
const IMPOSSIBLE_UV: f64 = 1e6;
/// Staying this close to one value for this long is flat or railed. Real EEG does so for at most 40 ms.
const FLAT_UV: f64 = 0.1;
const FLAT_S: f64 = 0.125;

/// What is wrong with a channel, the most telling first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    NoContact,
    NotANumber,
    Flat,
    OffHead,
    Knock,
    Huge,
    Looping,
}

impl Fault {
    pub const ALL: [Self; 7] =
        [Self::NoContact, Self::NotANumber, Self::Flat, Self::OffHead, Self::Knock, Self::Huge, Self::Looping];

    pub fn describe(self) -> &'static str {
        match self {
            Self::NoContact => "No contact",
            Self::NotANumber => "Missing values",
            Self::Flat => "Flat signal",
            Self::OffHead => "The headset seems to be off the head",
            Self::Knock => "The headset was knocked or moved",
            Self::Huge => "Signal too large for EEG",
            Self::Looping => "The source keeps repeating old samples",
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Track {
    /// The signal below 1 Hz; `None` before the first valid sample.
    baseline: Option<f64>,
    /// Subtracted from the output to hide a jump, and fading to nothing.
    shift: f64,
    output: f64,
    flat_level: f64,
    flat_run: u32,
    /// For each kind of fault, the sample count at which it stops mattering.
    until: [u64; Fault::ALL.len()],
}

/// Watches each channel, sample by sample.
#[derive(Debug, Clone)]
pub struct Monitor {
    tracks: Vec<Track>,
    repeats: Repeats,
    off_head: OffHead,
    /// Only where large swings are allowed.
    knocks: Option<Knocks>,
    huge_uv: f64,
    follow: f64,
    fade: f64,
    flat_samples: u32,
    memory: u64,
    count: u64,
    clean_from: u64,
}

impl Monitor {
    /// A fault is remembered for `memory_s`: as long as it can still affect a window.
    pub fn new(channels: usize, rate: f64, memory_s: f64) -> Self {
        Self {
            tracks: vec![Track::default(); channels],
            repeats: Repeats::new(rate),
            off_head: OffHead::new(channels, rate),
            knocks: None,
            huge_uv: HUGE_UV,
            follow: 1.0 - (-2.0 * PI / rate).exp(),
            fade: (-1.0 / rate).exp(),
            flat_samples: (FLAT_S * rate).ceil() as u32,
            memory: (memory_s * rate).ceil() as u64,
            count: 0,
            clean_from: 0,
        }
    }

    /// Allows the swings of a facial gesture, and looks for a knocked headset instead.
    pub fn for_face(self, rate: f64, hard_bites: bool) -> Self {
        Self { knocks: Some(Knocks::new(self.tracks.len(), rate, hard_bites)), huge_uv: HUGE_FOR_FACE_UV, ..self }
    }

    pub fn reset(&mut self) {
        self.off_head.reset();
        self.knocks.iter_mut().for_each(Knocks::reset);
        self.tracks.fill(Track::default());
        self.clean_from = 0;
    }

    /// Checks one frame in µV. Good values pass unchanged; in place of a bad one the last value is held.
    pub fn screen(&mut self, frame: &mut [f64]) {
        self.count += 1;
        let until = self.count + self.memory;
        if self.repeats.push(frame) >= self.flat_samples {
            self.flag_all(Fault::Looping);
        }
        for (track, value) in self.tracks.iter_mut().zip(&mut *frame) {
            let mut flag = |fault: Fault| {
                track.until[fault as usize] = until;
                self.clean_from = until;
            };
            let input = *value;
            if input.is_nan() || input.abs() > IMPOSSIBLE_UV {
                flag(if input.is_finite() { Fault::Huge } else { Fault::NotANumber });
                *value = track.output;
                continue;
            }
            if (input - track.flat_level).abs() < FLAT_UV {
                track.flat_run = track.flat_run.saturating_add(1);
                if track.flat_run >= self.flat_samples {
                    flag(Fault::Flat);
                }
            } else {
                (track.flat_level, track.flat_run) = (input, 1);
            }
            let baseline = track.baseline.unwrap_or(input);
            let leaps = track.baseline.is_some() && (input - track.shift - track.output).abs() > LEAP_UV;
            if leaps || (input - baseline).abs() > self.huge_uv {
                flag(Fault::Huge);
                (track.baseline, track.shift) = (Some(input), input - track.output);
            } else {
                if track.baseline.is_none() && track.until != [0; Fault::ALL.len()] {
                    // The filters started on a stand-in value: ease them over to the real level.
                    track.shift = input - track.output;
                }
                track.baseline = Some(baseline + self.follow * (input - baseline));
            }
            track.output = input - track.shift;
            track.shift = if track.shift.abs() > 1e-9 { track.shift * self.fade } else { 0.0 };
            *value = track.output;
        }
        if self.off_head.push(frame) {
            self.flag_all(Fault::OffHead);
        }
        if self.knocks.as_mut().is_some_and(|knocks| knocks.push(frame)) {
            self.flag_all(Fault::Knock);
        }
    }

    fn flag_all(&mut self, fault: Fault) {
        self.clean_from = self.count + self.memory;
        self.tracks.iter_mut().for_each(|track| track.until[fault as usize] = self.clean_from);
    }

    /// Records that the headset reports no contact on a channel at the newest sample.
    pub fn lose_contact(&mut self, channel: usize) {
        self.clean_from = self.count + self.memory;
        self.tracks[channel].until[Fault::NoContact as usize] = self.clean_from;
    }

    pub fn is_clean(&self) -> bool {
        self.count >= self.clean_from
    }

    /// Whether the newest sample itself has a fault.
    pub fn has_just_faulted(&self) -> bool {
        self.clean_from == self.count + self.memory
    }

    /// The most telling of a channel's recent faults.
    pub fn fault(&self, channel: usize) -> Option<Fault> {
        Fault::ALL.into_iter().find(|&fault| self.tracks[channel].until[fault as usize] > self.count)
    }

    /// On any channel.
    pub fn has_recent(&self, fault: Fault) -> bool {
        self.tracks.iter().any(|track| track.until[fault as usize] > self.count)
    }

    /// Sentences that name each faulty channel, and say what to do.
    pub fn describe(&self, names: &[String]) -> String {
        let clause = |fault: Fault| {
            if matches!(fault, Fault::OffHead | Fault::Knock) {
                return self.has_recent(fault).then(|| format!("{}. ", fault.describe()));
            }
            let affected = (0..names.len()).filter(|&channel| self.fault(channel) == Some(fault));
            let affected: Vec<&str> = affected.map(|channel| names[channel].as_str()).collect();
            (!affected.is_empty()).then(|| format!("{} on {}. ", fault.describe(), affected.join(", ")))
        };
        let mostly =
            |fault: Fault| 2 * (0..names.len()).filter(|&at| self.fault(at) == Some(fault)).count() > names.len();
        let mut sentences: String = Fault::ALL.into_iter().filter_map(clause).collect();
        sentences += match self.has_recent(Fault::OffHead) {
            true => "Put it on, and wet the electrodes.",
            false => "Check the electrodes and keep still.",
        };
        if mostly(Fault::Flat) || mostly(Fault::Huge) {
            sentences += " If the headset is on, the signal's unit may be set wrongly.";
        }
        sentences
    }
}
