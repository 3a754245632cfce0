//! The rate that timestamps show, and whether it contradicts the rate that a file or a stream states.

use super::bursts::LONGEST_S;
use super::continuity::TOLERANCE_S;

/// How many of a file's timestamps decide its rate.
pub const SURVEYED: usize = 30_000;
const USUAL_RATES: [f64; 16] =
    [100., 125., 128., 160., 200., 220., 250., 256., 300., 500., 512., 1000., 1024., 2000., 2048., 5000.];

/// What a run of timestamps says, whether they are exact, rounded, or taken as each burst arrived.
#[derive(Debug, Clone)]
pub struct Pace {
    /// Samples a second, if every long step is a gap.
    net: f64,
    /// Samples a second, if no step of a burst's length is a gap.
    gross: f64,
    /// Samples a second over the steps of the usual length alone.
    tight: f64,
    usual_step: f64,
    is_bunched: bool,
    /// Whether each quarter shows the same rate, as with no chance losses.
    is_steady: bool,
    /// Whether the long steps are whole numbers of short ones, as where samples are missing.
    has_holes: bool,
    count: usize,
}

impl Pace {
    /// `stamps` are in seconds. `None` if they do not advance.
    pub fn of(stamps: &[f64]) -> Option<Self> {
        let mut steps: Vec<f64> = stamps.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        steps.retain(|step| step.is_finite());
        steps.sort_unstable_by(f64::total_cmp);
        let usual_step = steps[steps.len().checked_sub(1)? / 2];
        // A spreadsheet may have rounded the stamps to minutes.
        let shortest = steps.iter().copied().find(|&step| step > 0.0)?;
        let longest = LONGEST_S.max(3.0 * usual_step).max(1.5 * shortest);
        steps.retain(|&step| step <= longest);
        let tick = tick(&steps).unwrap_or(usual_step);
        let gross = rate_without_gaps(stamps, longest, tick)?;
        let is_bunched = usual_step * gross < 0.25;
        // LSL dates a chunk's samples by the stated rate, so a wrong one shows only in the steps between chunks.
        let is_chunked = tick <= 1.0 && usual(gross, 0.01).is_some();
        let tick = if is_bunched || is_chunked { tick } else { usual_step };
        let net_of = |stamps: &[f64]| rate_without_gaps(stamps, TOLERANCE_S.max(1.5 * tick), tick);
        let net = net_of(stamps).unwrap_or(gross);
        let mut quarters = stamps.chunks(stamps.len().div_ceil(4));
        let is_steady = quarters.all(|quarter| net_of(quarter).is_some_and(|rate| apart(rate, net) < 0.006));
        let tight = rate_without_gaps(stamps, 1.5 * usual_step, usual_step).unwrap_or(f64::INFINITY);
        let long = || steps.iter().map(|step| step * tight).filter(|&periods| periods > 1.5);
        let has_holes =
            4 * long().filter(|periods| (periods - periods.round()).abs() < 0.15).count() > 3 * long().count();
        Some(Self { net, gross, tight, usual_step, is_bunched, is_steady, has_holes, count: stamps.len() })
    }

    /// As measured.
    pub fn rate(&self) -> f64 {
        let off = |rate: f64| usual(rate, 0.02).map_or(1.0, |usual| apart(rate, usual));
        if self.is_bunched && off(self.gross) < off(self.net) { self.gross } else { self.net }
    }

    /// As the device's makers would state it.
    pub fn nominal(&self) -> f64 {
        let rate = self.rate();
        let whole = Some(rate.round()).filter(|&whole| apart(rate, whole) < 1e-6);
        let nearly_whole = Some(rate.round()).filter(|&whole| self.is_steady && apart(rate, whole) < 1e-3);
        whole.or(usual(rate, 0.02)).or(nearly_whole).unwrap_or((rate * 100.0).round() / 100.0)
    }

    /// Whether these can be the times of samples at `rate`, of which some may have been lost.
    pub fn fits(&self, rate: f64) -> bool {
        let has_losses =
            apart(self.usual_step * rate, 1.0) < 0.05 && self.net < rate && usual(self.net, 0.01).is_none();
        has_losses || (self.net.min(self.gross) / 1.1..self.net.max(self.gross) * 1.1).contains(&rate)
    }

    /// Whether they bear out the user's rate better than the stated one, though they may not be enough to overrule it.
    pub fn favours(&self, given: f64, stated: f64) -> bool {
        apart(self.rate(), given) < apart(self.rate(), stated).min(0.01)
    }

    /// The rate to follow in place of `stated`, if there are enough timestamps to be sure that it is wrong.
    pub fn contradiction(&self, stated: f64) -> Option<f64> {
        let seconds = self.count as f64 / self.gross;
        // Only even steps at a maker's rate, or a steady pace with no holes, can tell 250 from 256 with a few lost.
        let is_even = seconds >= 10.0 && apart(self.tight, self.gross) < 0.005;
        let is_round = usual(self.gross, 0.005).is_some() || apart(self.gross, self.gross.round()) < 1e-4;
        let is_exact = is_even && is_round && apart(self.gross, stated) > 0.02;
        let is_lossy = self.has_holes && apart(self.tight, stated) < 0.01;
        let is_off = apart(self.net, stated).min(apart(self.gross, stated)) > 0.02;
        // A sender that lags is steady too, but at no whole rate.
        let is_steadily_off = seconds >= 10.0 && self.is_steady && is_off && !is_lossy && self.nominal().fract() == 0.0;
        let is_wrong = self.count >= 100 && seconds >= 1.0 && (is_exact || is_steadily_off || !self.fits(stated));
        Some(self.nominal()).filter(|&rate| is_wrong && rate > 0.0 && rate != stated)
    }
}

/// The warning for a rate that was not believed. `option` is how the user would set one.
pub fn describe_contradiction(stated: f64, shown: f64, option: &str) -> String {
    format!("It states a rate of {stated} Hz but its timestamps show {shown} Hz, which is used; {option} sets another.")
}

/// The length of the steps in which much of the time passes, if they recur. `steps` are sorted.
fn tick(steps: &[f64]) -> Option<f64> {
    let mut left = 0.3 * steps.iter().sum::<f64>();
    let tick = steps.iter().rev().find(|&&step| {
        left -= step;
        left <= 0.0
    })?;
    (steps.iter().rev().nth(2)? >= &(tick / 2.0)).then_some(*tick)
}

/// Steps beyond `gap` are left out. Each stretch counts from the end of its first burst to the end of its last whole one.
fn rate_without_gaps(stamps: &[f64], gap: f64, tick: f64) -> Option<f64> {
    let measure = |whole_bursts: bool| {
        let (mut samples, mut seconds) = (0, 0.0);
        for stretch in stamps.chunk_by(|a, b| (b - a).abs() <= gap) {
            let ends_burst = |pair: &[f64]| (pair[1] - pair[0]).abs() >= tick / 2.0;
            let ends = stretch.windows(2).position(ends_burst).zip(stretch.windows(2).rposition(ends_burst));
            let (first, last) = if whole_bursts { ends.unwrap_or((0, 0)) } else { (0, stretch.len() - 1) };
            (samples, seconds) = (samples + last - first, seconds + (stretch[last] - stretch[first]));
        }
        Some(samples as f64 / seconds).filter(|rate| rate.is_normal() && *rate > 0.0)
    };
    measure(true).or_else(|| measure(false))
}

fn apart(a: f64, b: f64) -> f64 {
    (a / b - 1.0).abs()
}

fn usual(rate: f64, within: f64) -> Option<f64> {
    let nearest = USUAL_RATES.into_iter().min_by(|&a, &b| apart(rate, a).total_cmp(&apart(rate, b)));
    nearest.filter(|&usual| apart(rate, usual) < within)
}

/// Holds a live stream to its stated rate, by the rule for files.
#[derive(Debug, Clone)]
pub struct RateWatch {
    rate: f64,
    stamps: Vec<f64>,
    suspected: Option<f64>,
}

impl RateWatch {
    const SPAN_S: f64 = 3.0;

    pub fn new(stated: f64) -> Self {
        Self { rate: stated, stamps: Vec::new(), suspected: None }
    }

    /// Takes the outlet's own stamps. Returns the rate to follow from now on, once two spans in a row have shown it.
    pub fn see(&mut self, stamps: &[f64]) -> Option<f64> {
        self.stamps.extend(stamps);
        let span = (self.stamps.last()? - self.stamps.first()?).abs();
        if self.stamps.len() < 100 || span < Self::SPAN_S && self.stamps.len() < SURVEYED {
            return None;
        }
        let shown = Pace::of(&self.stamps).and_then(|pace| pace.contradiction(self.rate));
        self.stamps.clear();
        let before = std::mem::replace(&mut self.suspected, shown);
        // A link that stalls or drains a backlog has no steady rate, and none that a maker would state.
        self.rate = shown.filter(|&shown| before == Some(shown) && shown.fract() == 0.0)?;
        Some(self.rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    /// A minute at `rate`, in chunks whose samples are `inner` apart and whose last has the time of arrival.
    fn chunked(rate: f64, size: usize, inner: f64, jitter: f64) -> Vec<f64> {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let chunk = |number: usize| {
            let arrival = 5000.0 + (number * size) as f64 / rate + jitter * rng.random::<f64>();
            (0..size).rev().map(move |before| arrival - before as f64 * inner)
        };
        (0..60 * rate as usize / size).flat_map(chunk).collect()
    }

    #[test]
    fn the_true_rate_is_found_however_the_samples_were_stamped() {
        for (stated, rate) in [(256.0, 128.0), (128.0, 256.0), (250.0, 125.0), (250.0, 200.0), (128.0, 128.0)] {
            for (size, jitter) in [(1, 0.0), (1, 0.003), (8, 0.02), (62, 0.05), (120, 0.1)] {
                for inner in [0.0, 2e-5, 1.0 / stated] {
                    let pace = Pace::of(&chunked(rate, size, inner, jitter)).unwrap();
                    let found = pace.contradiction(stated).unwrap_or(stated);
                    let is_ambiguous = stated == 250.0 && rate == 200.0 && size > 8 && inner > 1e-3;
                    assert!(found == rate || is_ambiguous, "{stated} {rate} {size} {inner} {pace:?}");
                }
            }
        }
    }

    #[test]
    fn a_rate_that_is_a_little_off_is_found_too() {
        for (stated, rate) in [(256.0, 250.0), (250.0, 256.0), (128.0, 125.0), (128.0, 117.0)] {
            for (size, inner, jitter) in [(1, 0.0, 0.0), (1, 0.0, 0.006), (10, 0.0, 0.03), (32, 1.0 / stated, 0.02)] {
                let pace = Pace::of(&chunked(rate, size, inner, jitter)).unwrap();
                assert_eq!(pace.contradiction(stated), Some(rate), "{stated} {size} {pace:?}");
            }
        }
    }

    #[test]
    fn drift_lost_packets_and_pauses_contradict_nothing() {
        let at = |rate: f64, kept: &dyn Fn(usize) -> bool| -> Vec<f64> {
            (0..8000).filter(|&n| kept(n)).map(|n| n as f64 / rate).collect()
        };
        let cases = [
            at(127.1, &|_| true),
            at(128.0, &|n| n % 42 != 0),
            at(128.0, &|n| n / 8 % 7 > 1),
            at(128.0, &|n| n / 256 % 2 == 0),
            chunked(128.0, 8, 0.0, 0.02)
                .chunks(8)
                .zip(0..)
                .filter(|(_, n)| f64::from(n * n).sin() < 0.99)
                .flat_map(|(packet, _)| packet.to_vec())
                .collect(),
        ];
        for stamps in cases {
            assert_eq!(Pace::of(&stamps).unwrap().contradiction(128.0), None);
        }
    }

    #[test]
    fn a_live_stream_is_corrected_once() {
        let mut watch = RateWatch::new(256.0);
        let found: Vec<f64> = chunked(128.0, 4, 1.0 / 256.0, 0.01).chunks(4).filter_map(|at| watch.see(at)).collect();
        assert_eq!(found, [128.0]);
    }
}
