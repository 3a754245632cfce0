//! The pace of scanning. A press arrives some time after the person begins it, so each offer is followed by a
//! blank that waits for it:
//!
//! ```text
//! shown            |      forward      | blank |       left        | blank |
//! a press chooses  | - |        forward        | - |         left          |
//! ```
//!
//! A press in the first moments of an offer cannot be an answer to it, and chooses nothing.

/// For a decision's hop, and a slow press.
const SLACK_S: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub offer_s: f64,
    /// How long a press can still be on its way.
    pub late_s: f64,
    /// A press that comes sooner than this after a cue was begun before it.
    pub too_soon_s: f64,
    /// The most that two presses may be apart to end a break. The first must let go before the second can build up.
    pub double_press_s: f64,
}

/// A moment in the scan.
pub struct Slot {
    /// Counts the offers.
    pub number: usize,
    pub elapsed_s: f64,
    pub is_shown: bool,
    pub takes_press: bool,
}

impl Pace {
    pub fn new(offer_s: f64, delay_s: f64) -> Self {
        Self {
            offer_s: offer_s + delay_s,
            late_s: delay_s + SLACK_S,
            too_soon_s: delay_s / 2.0,
            double_press_s: 2.5 + 2.0 * delay_s,
        }
    }

    pub fn slot(&self, scanned_s: f64) -> Slot {
        let period = self.offer_s + self.late_s;
        let (number, elapsed_s) = (scanned_s.div_euclid(period) as usize, scanned_s.rem_euclid(period));
        Slot { number, elapsed_s, is_shown: elapsed_s < self.offer_s, takes_press: elapsed_s >= self.too_soon_s }
    }
}
