//! The swing with which a headset's amplifiers start: a fifth of a second in one capture, nearly three in another.

use super::frame::CHANNELS;

/// The signal is judged by the quarter of a second.
const QUARTERS: std::ops::RangeInclusive<u16> = 2..=20;
/// The swing is over when no channel ranges further than this in a quarter.
const CALM_UV: f64 = 300.0;

#[derive(Default)]
pub struct Swing {
    samples: u16,
    ranges: Option<[(f64, f64); CHANNELS]>,
}

impl Swing {
    /// Takes a sample in µV, and returns whether it was the swing's last.
    pub fn ends_with(&mut self, sample: &[f64; CHANNELS], rate: u16) -> bool {
        let ranges = self.ranges.get_or_insert(sample.map(|value| (value, value)));
        for ((low, high), &value) in ranges.iter_mut().zip(sample) {
            (*low, *high) = (low.min(value), high.max(value));
        }
        self.samples += 1;
        if !self.samples.is_multiple_of(rate / 4) {
            return false;
        }
        let calm = ranges.iter().all(|(low, high)| high - low < CALM_UV);
        self.ranges = None;
        let quarters = self.samples / (rate / 4);
        quarters >= *if calm { QUARTERS.start() } else { QUARTERS.end() }
    }
}
