//! Tells a knocked headset from a facial gesture, which swings as far but only near its muscles, and from a hard
//! bite, which jumps as far but builds up to it.

use std::f64::consts::TAU;

/// Three quarters of the electrodes swing this far, or jump this far. Eyebrows and smiles reach 240 and 120 µV.
const ALL_SWING_UV: f64 = 600.0;
const ALL_JUMP_UV: f64 = 250.0;
/// Several electrodes jump this far. Eyebrows and smiles reach 360 µV, and hard bites 1050.
const SEVERAL_JUMP_UV: f64 = 600.0;
const SEVERAL: usize = 4;
/// Fewer electrodes than this may all lie on the moving skin.
const WHOLE_HEAD: usize = 8;
/// A swing is the signal above the first of these, and a jump above the second.
const CORNERS_HZ: [f64; 2] = [1.0, 16.0];
/// A knock is largest at its start, while muscle has been jumping both ways for a while. So a jump counts only if it is
/// this many times the last one the other way, which fades with this time constant. Most bites stay under 3.
const SUDDEN: f64 = 5.0;
const FADING_S: f64 = 0.1;
/// A headset that rings moves its electrodes in one pattern, while muscle is many fibres. So a jump also counts if this
/// share of it repeats the last one's pattern, on a whole head and on fewer electrodes. Bites reach 0.98 on four.
const ONE_PATTERN: [f64; 2] = [0.95, 0.99];

#[derive(Debug, Clone)]
struct Track {
    /// The signal below each corner.
    slow: f64,
    fast: f64,
    /// The largest recent jumps, down and up.
    crests: [f64; 2],
    last_jump: f64,
}

#[derive(Debug, Clone)]
pub struct Knocks {
    follow: [f64; 2],
    /// What is left of a crest after a sample.
    fade: f64,
    /// 1 at a knock, and fading like a crest.
    shaken: f64,
    /// Of successive jumps, fading like a crest: their squared product, and what that would be in one pattern.
    likeness: [f64; 2],
    /// Empty before the first frame.
    tracks: Vec<Track>,
}

impl Knocks {
    /// Without `hard_bites`, every jump counts.
    pub fn new(channels: usize, rate: f64, hard_bites: bool) -> Self {
        Self {
            follow: CORNERS_HZ.map(|hertz| 1.0 - (-TAU * hertz / rate).exp()),
            fade: if hard_bites { (-1.0 / (FADING_S * rate)).exp() } else { 0.0 },
            shaken: 0.0,
            likeness: [0.0; 2],
            tracks: Vec::with_capacity(channels),
        }
    }

    pub fn reset(&mut self) {
        self.tracks.clear();
        (self.shaken, self.likeness) = (0.0, [0.0; 2]);
    }

    /// Takes one frame of finite µV, and returns whether it is part of a knock.
    pub fn push(&mut self, frame: &[f64]) -> bool {
        if self.tracks.is_empty() {
            self.tracks.extend(frame.iter().map(|&value| Track {
                slow: value,
                fast: value,
                crests: [0.0; 2],
                last_jump: 0.0,
            }));
        }
        let excuses_none = self.has_one_pattern(frame) || self.shaken > 1.0 / SUDDEN;
        let (mut swinging, mut jumping, mut jumping_far) = (0, 0, 0);
        for (Track { slow, fast, crests, last_jump }, value) in self.tracks.iter_mut().zip(frame) {
            let (swing, jump) = (value - *slow, value - *fast);
            let way = usize::from(jump > 0.0);
            let is_sudden = excuses_none || jump.abs() > SUDDEN * crests[1 - way];
            let muscle = if is_sudden { 0.0 } else { jump };
            swinging += usize::from((swing - muscle).abs() > ALL_SWING_UV);
            jumping += usize::from((jump - muscle).abs() > ALL_JUMP_UV);
            jumping_far += usize::from((jump - muscle).abs() > SEVERAL_JUMP_UV);
            crests[way] = crests[way].max(jump.abs());
            *crests = crests.map(|crest| crest * self.fade);
            *last_jump = jump;
            *slow += self.follow[0] * swing;
            *fast += self.follow[1] * jump;
        }
        let n = frame.len();
        let is_knock = jumping_far >= SEVERAL.max(n / 4) || (n >= WHOLE_HEAD && 4 * swinging.max(jumping) >= 3 * n);
        // A knock excuses none of the shaking that follows it.
        self.shaken = if is_knock { 1.0 } else { self.shaken * self.fade };
        is_knock
    }

    fn has_one_pattern(&mut self, frame: &[f64]) -> bool {
        let jumps = || self.tracks.iter().zip(frame).map(|(track, value)| (value - track.fast, track.last_jump));
        let sum = |term: fn((f64, f64)) -> f64| jumps().map(term).sum::<f64>();
        let newest = [sum(|(now, last)| now * last).powi(2), sum(|(now, _)| now * now) * sum(|(_, last)| last * last)];
        self.likeness = [0, 1].map(|at| self.fade * self.likeness[at] + newest[at]);
        self.likeness[0] > ONE_PATTERN[usize::from(frame.len() < WHOLE_HEAD)] * self.likeness[1]
    }
}
