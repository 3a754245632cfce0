//! Applies a model's calibration to one window after another, with left against right following the drift.
//!
//! Most errors of direction are an offset that lasts for minutes. The hands are each other's opposite, so the
//! mean of their log odds should be nil whatever the person does, and any other mean is that offset. Task against
//! rest has no such symmetry: its mean depends on how much the person rests, and is left alone.

use crate::model::policy::{Calibration, log_odds, set_log_odds};

pub struct Calibrator {
    calibration: Calibration,
    hop_s: f64,
    /// The running mean of the decoder's log odds, and the seconds of signal behind it.
    offset: f64,
    seen_s: f64,
    /// The log odds less the offset, smoothed over the windows that were heeded.
    lean: f64,
    /// The newest window's own log odds, and the lean with it.
    newest: (f64, f64),
}

impl Calibrator {
    pub fn new(calibration: &Calibration, hop_s: f64) -> Self {
        let seen_s = calibration.following.map_or(0.0, |following| following.start_s);
        Self { calibration: calibration.clone(), hop_s, offset: 0.0, seen_s, lean: 0.0, newest: (0.0, 0.0) }
    }

    /// Calibrates a decoder's probabilities. The window affects later ones only through [`Self::heed`].
    pub fn apply(&mut self, p: &mut [f64]) {
        if let Some(following) = self.calibration.following {
            let (own, memory) = (log_odds(p, following.sides), (-self.hop_s / following.memory_s).exp());
            self.newest = (own, memory * self.lean + (1.0 - memory) * (own - self.offset));
            set_log_odds(p, following.sides, following.gain * self.newest.1);
        }
        self.calibration.sharpen(p);
    }

    /// Learns from the window just calibrated. While a side is `held`, the offset stands still, or else a long
    /// turn would fade into the opposite one.
    pub fn heed(&mut self, held: Option<usize>) {
        let Some(following) = self.calibration.following else { return };
        self.lean = self.newest.1;
        if !held.is_some_and(|class| following.sides.contains(&class)) {
            self.seen_s = (self.seen_s + self.hop_s).min(following.drift_s);
            self.offset += (self.newest.0 - self.offset) * (self.hop_s / self.seen_s).min(1.0);
        }
    }

    /// Forgets what the person was just doing. The offset outlasts that.
    pub fn forget_lean(&mut self) {
        self.lean = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::policy::Following;
    use crate::testing::assert_close;

    const LEANING_LEFT: [f64; 3] = [0.6, 0.1, 0.3];

    fn after(seconds: f64, hop_s: f64, held: Option<usize>) -> [f64; 3] {
        let calibration = Calibration { sharpness: 1.0, following: Some(Following::new([0, 1])) };
        let (mut calibrator, mut p) = (Calibrator::new(&calibration, hop_s), LEANING_LEFT);
        for _ in 0..(seconds / hop_s) as usize {
            p = LEANING_LEFT;
            calibrator.apply(&mut p);
            calibrator.heed(held);
        }
        p
    }

    #[test]
    fn a_lasting_offset_in_direction_fades_and_task_against_rest_stays() {
        assert_close(&after(300.0, 0.5, None), &[0.35, 0.35, 0.3], 0.002);
    }

    #[test]
    fn a_held_turn_does_not_fade() {
        assert_close(&after(300.0, 0.5, Some(0)), &LEANING_LEFT, 1e-9);
    }

    #[test]
    fn the_hop_hardly_changes_how_fast_it_follows() {
        assert_close(&after(20.0, 0.5, None), &after(20.0, 0.0625, None), 0.003);
    }
}
