//! Whether each sample follows on from the last, judged by its timestamp.

use crate::signal::Chunk;

/// Timestamps may stray this far from the nominal rate. It covers a bursty link and a lost packet or two.
pub const TOLERANCE_S: f64 = 0.27;
/// Small strays are forgiven over this time, so a rate that is off by an eighth or more is a break too.
const MEMORY_S: f64 = 2.0;

/// Why a sample cannot share a window with those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Break {
    Gap,
    Backwards,
    TooSlow,
    TooFast,
}

impl Break {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Gap => "The signal had a gap",
            Self::Backwards => "The signal's timestamps jumped back",
            Self::TooSlow => "Fewer samples arrive than the signal's stated rate",
            Self::TooFast => "More samples arrive than the signal's stated rate",
        }
    }
}

/// Counts seconds of signal across breaks and changes of rate.
#[derive(Debug, Clone, Default)]
pub struct Timeline {
    rate: f64,
    /// Seconds before the current stretch, and samples in it.
    base: f64,
    count: u64,
    newest: Option<f64>,
    stray: f64,
    interrupted: bool,
}

impl Timeline {
    pub fn at(rate: f64) -> Self {
        Self { rate, interrupted: true, ..Self::default() }
    }

    /// Counts a chunk's samples, and gives the times of those that follow a break.
    pub fn breaks_in(&mut self, chunk: &Chunk) -> Vec<f64> {
        if chunk.gap_before {
            self.interrupt();
        }
        let known = chunk.times.first().filter(|_| chunk.gap_before);
        known.into_iter().chain(chunk.times.iter().filter(|&&time| self.advance(time).is_some())).copied().collect()
    }

    /// Starts a new stretch at `rate`.
    pub fn restart(&mut self, rate: f64) {
        (self.base, self.count, self.stray) = (self.elapsed(), 0, 0.0);
        (self.rate, self.interrupted) = (rate, true);
    }

    /// Starts a new stretch at the same rate.
    pub fn interrupt(&mut self) {
        self.restart(self.rate);
    }

    /// Counts a sample. After a `restart` or `interrupt` the caller knows of the break, and none is reported.
    pub fn advance(&mut self, time: f64) -> Option<Break> {
        let period = 1.0 / self.rate;
        let step = self.newest.replace(time).map_or(0.0, |last| time - last - period);
        self.stray = self.stray * (1.0 - period / MEMORY_S) + step;
        let found = match (step, self.stray) {
            _ if self.interrupted => None,
            (_, stray) if stray.abs() <= TOLERANCE_S => None,
            (step, _) if step < -TOLERANCE_S => Some(Break::Backwards),
            (step, _) if step > TOLERANCE_S || step.is_nan() => Some(Break::Gap),
            (_, stray) if stray > 0.0 => Some(Break::TooSlow),
            _ => Some(Break::TooFast),
        };
        if found.is_some() || self.interrupted {
            self.interrupt();
            self.interrupted = false;
            // Time lost in a gap still passed, which keeps `t` in step with a file's events.
            self.base += if step.is_finite() { step.max(0.0) } else { 0.0 };
        }
        self.count += 1;
        found
    }

    /// Seconds from the first sample to the end of the newest.
    pub fn elapsed(&self) -> f64 {
        if self.count == 0 { self.base } else { self.base + self.count as f64 / self.rate }
    }

    /// The newest sample's timestamp.
    pub fn newest(&self) -> Option<f64> {
        self.newest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks(times: impl Iterator<Item = f64>) -> (Vec<Break>, f64) {
        let mut timeline = Timeline::at(128.0);
        (times.filter_map(|time| timeline.advance(time)).collect(), timeline.elapsed())
    }

    #[test]
    fn jitter_drift_and_a_lost_packet_are_no_break() {
        let times = (0..5000).filter(|n| !(700..716).contains(n)).map(|n| n as f64 / 127.1 + (n / 8 % 3) as f64 * 0.04);
        assert_eq!(breaks(times).0, []);
    }

    #[test]
    fn a_gap_breaks_and_counts_as_time() {
        let times = (0..128).chain(384..512).map(|n| 50.0 + n as f64 / 128.0);
        assert_eq!(breaks(times), (vec![Break::Gap], 4.0));
    }

    #[test]
    fn a_wrong_rate_and_a_jump_back_are_named() {
        assert_eq!(breaks((0..500).map(|n| n as f64 / 256.0)).0[0], Break::TooFast);
        assert_eq!(breaks((0..500).map(|n| n as f64 / 64.0)).0[0], Break::TooSlow);
        assert_eq!(breaks((0..256).map(|n| (n % 128) as f64 / 128.0)), (vec![Break::Backwards], 2.0));
    }
}
