//! What a column holds, to judge by its values.

/// How many of a column's first values are looked at.
pub const PROFILED: u64 = 10_000;
/// Fewer values than this show nothing.
const ENOUGH: u64 = 64;
/// More different values than this are measurements, and no codes.
pub const MOST_CODES: usize = 64;
/// How many of its first changes show the size of the usual one.
const STEPS: usize = 256;
/// Unix time in any unit lies above this, and no EEG in any unit does.
pub const UNIX_TIME: f64 = 6e8;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Content {
    #[default]
    Unseen,
    /// It holds no number.
    Empty,
    Constant(f64),
    Counter,
    Clock,
    /// A few values, each held for a while.
    Codes,
    /// An analogue line, rounded so coarsely that its noise looks like codes.
    Levels {
        low: f64,
        high: f64,
    },
    /// A measurement that changes far less often than the samples come.
    Slow,
    /// It changes with most samples, between these extremes.
    Signal {
        low: f64,
        high: f64,
    },
}

/// Gathers a column's values, in constant memory.
#[derive(Debug, Clone, Default)]
pub struct Profile {
    rows: u64,
    changes: u64,
    rises: u64,
    /// The first and the newest number, and the least and the greatest.
    ends: Option<[f64; 4]>,
    has_fractions: bool,
    distinct: Vec<f64>,
    steps: Vec<f32>,
}

impl Profile {
    /// NaN stands for a cell without a number.
    pub fn see(&mut self, value: f64) {
        self.rows += 1;
        if !value.is_finite() {
            return;
        }
        let [first, last, low, high] = self.ends.unwrap_or([value; 4]);
        if value != last || self.ends.is_none() {
            (self.changes, self.rises) =
                (self.changes + u64::from(value != last), self.rises + u64::from(value > last));
            // A format that scales its integers leaves codes a little off.
            self.has_fractions |= (value - value.round()).abs() > 0.02;
            if self.distinct.len() <= MOST_CODES && !self.distinct.contains(&value) {
                self.distinct.push(value);
            }
            if self.steps.len() < STEPS && value != last {
                self.steps.push((value - last).abs() as f32);
            }
            self.ends = Some([first, value, low.min(value), high.max(value)]);
        }
    }

    pub fn is_flat(&self) -> bool {
        self.changes == 0
    }

    pub fn content(&self) -> Content {
        let Some([first, last, low, high]) = self.ends else {
            return if self.rows == 0 { Content::Unseen } else { Content::Empty };
        };
        let (changing, rising) = (self.changes as f64 / self.rows as f64, self.rises as f64 / self.changes as f64);
        // A counter falls when it wraps, and a clock when it jitters.
        let climbs = changing > 0.02 && rising > if self.has_fractions { 0.97 } else { 0.85 };
        let counts = !self.has_fractions && (self.rises < self.changes || last - first < 1.5 * self.changes as f64);
        let codes = || if self.flickers(low, high) { Content::Levels { low, high } } else { Content::Codes };
        match () {
            () if low > UNIX_TIME && last > first && high < 1.01 * low => Content::Clock,
            () if self.rows < ENOUGH => Content::Unseen,
            () if self.changes == 0 => Content::Constant(first),
            () if climbs && self.changes >= 8 && counts => Content::Counter,
            () if climbs && self.changes >= 8 => Content::Clock,
            () if self.distinct.len() <= 4 => codes(),
            () if changing >= 0.3 => Content::Signal { low, high },
            () if self.has_fractions && self.distinct.len() > 16 => Content::Slow,
            () if changing > 0.1 && self.distinct.len() > MOST_CODES => Content::Slow,
            () => codes(),
        }
    }

    /// Whether most changes are noise about a level.
    fn flickers(&self, low: f64, high: f64) -> bool {
        let slight = 0.02 * (high - low);
        let mostly_below =
            |size: f64| 2 * self.steps.iter().filter(|&&step| f64::from(step) < size).count() > self.steps.len();
        // Whole codes may be close together too, but do not crowd the top of the range and change all the time.
        let is_crowded = self.distinct.iter().filter(|&&value| high - value < slight).count() >= 3;
        let is_counted = is_crowded && 20 * self.changes > self.rows && high < 65_536.0 && low > -65_536.0;
        self.changes >= 8 && (high - low < 0.1 || mostly_below(if is_counted { slight } else { slight.min(0.5) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn content(value: impl Fn(f64) -> f64) -> Content {
        let mut profile = Profile::default();
        (0..2000).for_each(|n| profile.see(value(f64::from(n))));
        profile.content()
    }

    #[test]
    fn each_kind_of_column_is_told_from_a_signal() {
        let noise = |n: f64| (n * n).sin();
        assert_eq!(content(|n| n % 256.0), Content::Counter);
        assert_eq!(content(|n| (n / 12.0).floor()), Content::Counter);
        assert_eq!(content(|n| n / 250.0), Content::Clock);
        assert_eq!(content(|n| 1.7e12 + 500.0 * (n / 125.0).floor()), Content::Clock);
        assert_eq!(content(|_| -187_500.0), Content::Constant(-187_500.0));
        assert_eq!(content(|_| f64::NAN), Content::Empty);
        assert_eq!(content(|n| if n % 200.0 == 0.0 { n / 200.0 } else { 0.0 }), Content::Codes);
        assert_eq!(content(|n| if n % 10.0 == 0.0 { noise(n) } else { 0.0 }), Content::Slow);
        for (top, step) in [(5.0, 0.01), (1000.0, 1.0)] {
            let line = |n: f64| top * (n / 500.0 % 2.0).floor() + step * (0.505 * noise(n)).round();
            assert!(matches!(content(line), Content::Levels { .. }));
        }
        assert_eq!(content(|n| if n == 7.0 { 255.0 } else { f64::from(n % 20.0 == 0.0) }), Content::Codes);
        for scale in [1e-5, 1.0, 1e4] {
            assert!(matches!(content(|n| scale * (0.2 * n + noise(n))), Content::Signal { .. }));
        }
        assert!(matches!(content(|n| (4200.0 + 4.0 * noise(n)).round()), Content::Signal { .. }));
    }
}
