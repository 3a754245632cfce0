//! Brings a stream's timestamps to the recorder's clock, from the offsets that were measured along the way.

/// An offset that changes by more than this between measurements means that the stream's clock was reset.
const RESET_S: f64 = 1.0;
/// Residuals beyond this come from a delayed measurement, and count for less.
const HUBER_S: f64 = 1e-4;

/// The time between two resets, in which offset = `level` + `drift` · (time − `first`).
#[derive(Debug, Clone)]
struct Era {
    first: f64,
    last: f64,
    level: f64,
    drift: f64,
}

impl Era {
    /// Huber regression by iteratively reweighted least squares (Holland and Welsch 1977).
    fn fit(offsets: &[(f64, f64)]) -> Self {
        let (first, base) = offsets[0];
        let points: Vec<(f64, f64)> = offsets.iter().map(|(time, offset)| (time - first, offset - base)).collect();
        let (mut level, mut drift, mut weights) = (0.0, 0.0, vec![1.0; points.len()]);
        for _ in 0..50 {
            let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
                points.iter().zip(&weights).map(|(&(x, y), weight)| weight * term(x, y)).sum()
            };
            let total = sum(&|_, _| 1.0);
            let (mean_x, mean_y) = (sum(&|x, _| x) / total, sum(&|_, y| y) / total);
            let spread = sum(&|x, _| (x - mean_x).powi(2));
            drift = if spread > 1e-9 { sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread } else { 0.0 };
            level = mean_y - drift * mean_x;
            for (weight, (x, y)) in weights.iter_mut().zip(&points) {
                *weight = HUBER_S / (y - level - drift * x).abs().max(HUBER_S);
            }
        }
        Self { first, last: offsets[offsets.len() - 1].0, level: base + level, drift }
    }

    fn distance(&self, stamp: f64) -> f64 {
        (self.first - stamp).max(stamp - self.last).max(0.0)
    }
}

/// Give it one stream's timestamps in order.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    eras: Vec<Era>,
    current: usize,
    previous: Option<f64>,
}

impl Clock {
    /// Each offset is a time on the stream's clock, and what to add to it.
    pub fn new(offsets: &[(f64, f64)]) -> Self {
        let same_era = |a: &(f64, f64), b: &(f64, f64)| b.0 >= a.0 && (b.1 - a.1).abs() <= RESET_S;
        let mut eras: Vec<&[(f64, f64)]> = offsets.chunk_by(same_era).collect();
        // LabRecorder can end a stream with one wild measurement.
        if eras.len() > 1 && eras.last().is_some_and(|last| last.len() == 1) && eras[eras.len() - 2].len() > 1 {
            let (wild, before) = (eras[eras.len() - 1][0], eras[eras.len() - 2]);
            let (time, offset) = before[before.len() - 1];
            // After a true reset, the recorder's own clock has still moved on by a plausible amount.
            if !(0.0..86_400.0).contains(&(wild.0 + wild.1 - time - offset)) {
                eras.pop();
            }
        }
        Self { eras: eras.into_iter().map(Era::fit).collect(), ..Self::default() }
    }

    pub fn convert(&mut self, stamp: f64) -> f64 {
        let mut went_back = self.previous.replace(stamp).is_some_and(|previous| stamp < previous - RESET_S);
        while let [era, next, ..] = &self.eras[self.current..] {
            let restarts = next.first < era.last;
            // Where two eras share timestamps, only a jump back shows the change from one to the other.
            let overlap = restarts && next.last >= era.first;
            if !(restarts && went_back || !overlap && next.distance(stamp) < era.distance(stamp)) {
                break;
            }
            (self.current, went_back) = (self.current + 1, false);
        }
        self.eras.get(self.current).map_or(stamp, |era| stamp + era.level + era.drift * (stamp - era.first))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_drift_past_an_outlier_and_through_a_reset_to_times_already_used() {
        let before = (0..40).map(|n| 100.0 + 5.0 * f64::from(n)).map(|time| (time, 50.0 + 1e-4 * time));
        let mut offsets: Vec<_> = before.chain((0..60).map(|n| (20.0 + 5.0 * f64::from(n), 400.0))).collect();
        offsets[7].1 += 0.2;
        let mut clock = Clock::new(&offsets);
        for (stamp, expected) in [(98.0, 148.0098), (299.0, 349.0299), (18.0, 418.0), (200.0, 600.0)] {
            assert!((clock.convert(stamp) - expected).abs() < 1e-4, "{stamp}");
        }
    }
}
