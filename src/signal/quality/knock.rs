//! Tells a knocked headset from a facial gesture, which swings as far but only near its muscles.

use std::f64::consts::TAU;

/// Three quarters of the electrodes swing this far, or jump this far. Real gestures reach 240 and 120 µV.
const ALL_SWING_UV: f64 = 600.0;
const ALL_JUMP_UV: f64 = 250.0;
/// Several electrodes jump this far. Real gestures reach 360 µV.
const SEVERAL_JUMP_UV: f64 = 600.0;
const SEVERAL: usize = 4;
/// Fewer electrodes than this may all lie on the moving skin.
const WHOLE_HEAD: usize = 8;
/// A swing is the signal above the first of these, and a jump above the second.
const CORNERS_HZ: [f64; 2] = [1.0, 16.0];

#[derive(Debug, Clone)]
pub struct Knocks {
    follow: [f64; 2],
    /// Each channel below each corner; empty before the first frame.
    smoothed: Vec<[f64; 2]>,
}

impl Knocks {
    pub fn new(channels: usize, rate: f64) -> Self {
        Self {
            follow: CORNERS_HZ.map(|hertz| 1.0 - (-TAU * hertz / rate).exp()),
            smoothed: Vec::with_capacity(channels),
        }
    }

    pub fn reset(&mut self) {
        self.smoothed.clear();
    }

    /// Takes one frame of finite µV, and returns whether it is part of a knock.
    pub fn push(&mut self, frame: &[f64]) -> bool {
        if self.smoothed.is_empty() {
            self.smoothed.extend(frame.iter().map(|&value| [value; 2]));
        }
        let (mut swinging, mut jumping, mut jumping_far) = (0, 0, 0);
        for ([slow, fast], value) in self.smoothed.iter_mut().zip(frame) {
            let (swing, jump) = (value - *slow, value - *fast);
            swinging += usize::from(swing.abs() > ALL_SWING_UV);
            jumping += usize::from(jump.abs() > ALL_JUMP_UV);
            jumping_far += usize::from(jump.abs() > SEVERAL_JUMP_UV);
            *slow += self.follow[0] * swing;
            *fast += self.follow[1] * jump;
        }
        let n = frame.len();
        jumping_far >= SEVERAL.max(n / 4) || (n >= WHOLE_HEAD && 4 * swinging.max(jumping) >= 3 * n)
    }
}
