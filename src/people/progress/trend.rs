//! Whether a figure has changed over the visits, by a straight line through it.

/// Student's t for a 95% interval, by degrees of freedom from 1.
const T_95: [f64; 10] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/// A visit's figure.
#[derive(Clone, Copy)]
pub struct Point {
    pub value: f64,
    /// From the luck of that day's few attempts.
    pub variance: f64,
}

pub struct Trend {
    /// The line at the first and the last visit.
    pub ends: [f64; 2],
    /// A 95% interval for the change between them.
    pub interval: [f64; 2],
}

impl Trend {
    /// `None` for fewer than three visits, which say nothing of how much the days differ.
    pub fn of(points: &[Point]) -> Option<Self> {
        let (freedom, n) = (points.len().checked_sub(2).filter(|&freedom| freedom > 0)?, points.len() as f64);
        let centred = || points.iter().enumerate().map(|(visit, point)| (visit as f64 - (n - 1.0) / 2.0, point));
        let (mean, spread) = (points.iter().map(|point| point.value).sum::<f64>() / n, n * (n * n - 1.0) / 12.0);
        let slope = centred().map(|(x, point)| x * point.value).sum::<f64>() / spread;
        let scatter =
            centred().map(|(x, point)| (point.value - mean - slope * x).powi(2)).sum::<f64>() / freedom as f64;
        let luck = points.iter().map(|point| point.variance).sum::<f64>() / n;
        // Visits may fall on a line by chance, so the interval is never narrower than luck alone makes it.
        let t = T_95.get(freedom - 1).copied().unwrap_or(1.96 + 2.6 / freedom as f64);
        let (change, margin) =
            (slope * (n - 1.0), (t * scatter.sqrt()).max(1.96 * luck.sqrt()) * (n - 1.0) / spread.sqrt());
        Some(Self { ends: [mean - change / 2.0, mean + change / 2.0], interval: [change - margin, change + margin] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn someone_who_does_not_change_is_seldom_said_to() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for visits in [3, 5, 20] {
            let mut day = |_| {
                let hits = (0..10).filter(|_| random.random_bool(0.6)).count();
                Point { value: hits as f64 / 10.0, variance: 0.024 }
            };
            let mut is_called = || {
                Trend::of(&(0..visits).map(&mut day).collect::<Vec<_>>())
                    .is_some_and(|trend| trend.interval[0] * trend.interval[1] > 0.0)
            };
            assert!((0..2000).filter(|_| is_called()).count() <= 100, "{visits}");
        }
    }
}
