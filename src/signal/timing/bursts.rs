//! Many programs stamp samples as they arrive, in bursts. This gives each its own time again, so that the wait for a
//! burst is no gap. A sample is only ever made older, so nothing stale can come to look fresh.

use super::continuity::TOLERANCE_S;
use std::ops::Range;

/// A longer wait is a gap.
pub const LONGEST_S: f64 = 2.5;
/// Stamps that are late by less than this stay as they are.
const NOTICEABLE_S: f64 = 0.05;

/// Dates each burst back from its last sample, at `rate`.
pub fn spread(stamps: &mut [f64], rate: f64) {
    let (period, mut end) = (1.0 / rate, stamps.len());
    while let Some(last) = end.checked_sub(1) {
        let due = |at: usize, from: f64| from - (last - at) as f64 * period;
        let (mut first, mut worst, from) = (last, 0.0_f64, stamps[last]);
        let is_crowded = last > 0 && from - stamps[last - 1] < 0.75 * period;
        while is_crowded && first > 0 {
            let late = stamps[first - 1] - due(first - 1, from);
            if !(late > 0.0 && late < 2.0 * LONGEST_S) || is_reset(&stamps[..=first], rate) {
                break;
            }
            (first, worst) = (first - 1, worst.max(late));
        }
        if worst > NOTICEABLE_S {
            (first..last).for_each(|at| stamps[at] = due(at, from));
        }
        end = first;
    }
}

/// Whether the last stamp jumps back, and not just to make up for a jump forward.
fn is_reset(stamps: &[f64], rate: f64) -> bool {
    let mut steps = stamps.windows(2).rev().map(|pair| pair[1] - pair[0]);
    let back = -steps.next().unwrap_or(0.0);
    back > TOLERANCE_S && !steps.take(reach(rate)).any(|step| step > back / 2.0)
}

/// How many samples a burst may make up for.
fn reach(rate: f64) -> usize {
    ((2.0 * LONGEST_S * rate) as usize).clamp(1, 1 << 15)
}

/// Live: whether `stamps`, which follow `previous`, may be only the start of a burst, whose rest is worth a moment's wait.
pub fn is_unfinished(previous: f64, stamps: &[f64], rate: f64) -> bool {
    let Some(newest) = stamps.last() else { return false };
    let is_bunched = newest - stamps[0] <= 0.25 * (stamps.len() - 1) as f64 / rate;
    is_bunched && (TOLERANCE_S / 2.0..LONGEST_S).contains(&(newest - previous - stamps.len() as f64 / rate))
}

/// Finds the bursts among all the stamps of a file, holding only a few seconds of them.
pub struct Finder {
    rate: f64,
    waiting: Vec<f64>,
    /// How many stamps came before `waiting`, and the time given to the last of them.
    count: u64,
    newest: f64,
    /// The most by which a stamp was late.
    worst: f64,
    found: Vec<(Range<u64>, f64)>,
}

impl Finder {
    pub fn new(rate: f64) -> Self {
        Self { rate, waiting: Vec::new(), count: 0, newest: f64::NAN, worst: 0.0, found: Vec::new() }
    }

    /// NaN stands for a sample without a stamp.
    pub fn see(&mut self, stamp: f64) {
        self.waiting.push(stamp);
        if self.waiting.len() == 2 * reach(self.rate) {
            self.settle(false);
        }
    }

    pub fn finish(mut self) -> Bursts {
        self.settle(true);
        Bursts { rate: self.rate, runs: self.found.into(), next: 0 }
    }

    fn settle(&mut self, is_end: bool) {
        let (mut times, period) = (self.waiting.clone(), 1.0 / self.rate);
        spread(&mut times, self.rate);
        let settled = if is_end { times.len() } else { times.len() / 2 };
        for (at, (stamp, mut time)) in self.waiting.drain(..settled).zip(times).enumerate() {
            self.worst = self.worst.max(stamp - time);
            let step = time - self.newest;
            // The file may end before the samples that would have made up for a wait.
            if is_end && settled - at <= reach(self.rate) && (period + NOTICEABLE_S..self.worst).contains(&step) {
                time = self.newest + period;
            } else if time != stamp && (-TOLERANCE_S..period / 2.0).contains(&step) {
                time = self.newest + period / 2.0;
            }
            match self.found.last_mut() {
                _ if time == stamp || stamp.is_nan() => {}
                Some((run, _)) if run.end == self.count && (time - self.newest - period).abs() < 1e-5 => run.end += 1,
                _ => self.found.push((self.count..self.count + 1, time)),
            }
            (self.count, self.newest) = (self.count + 1, time);
        }
    }
}

/// The runs of a file's samples that were stamped late, each with the time of its first.
#[derive(Debug, Clone, Default)]
pub struct Bursts {
    rate: f64,
    runs: std::sync::Arc<[(Range<u64>, f64)]>,
    next: usize,
}

impl Bursts {
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The time of a sample. Ask for them in order.
    pub fn time(&mut self, sample: u64, stamp: f64) -> f64 {
        while self.runs.get(self.next).is_some_and(|(run, _)| run.end <= sample) {
            self.next += 1;
        }
        let run = self.runs.get(self.next).filter(|(run, _)| run.contains(&sample));
        run.map_or(stamp, |(run, start)| start + (sample - run.start) as f64 / self.rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::continuity::Timeline;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn mended(stamps: &[f64], rate: f64) -> Vec<f64> {
        let mut finder = Finder::new(rate);
        stamps.iter().for_each(|&stamp| finder.see(stamp));
        let mut bursts = finder.finish();
        stamps.iter().zip(0..).map(|(&stamp, sample)| bursts.time(sample, stamp)).collect()
    }

    fn breaks(times: &[f64], rate: f64) -> Vec<usize> {
        let mut timeline = Timeline::at(rate);
        (0..times.len()).filter(|&at| timeline.advance(times[at]).is_some()).collect()
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn bursts_are_no_gaps_and_a_gap_among_them_stays(
            size in 30usize..200,
            inner in prop::sample::select(vec![0.0, 2e-5, 1.0 / 125.0]),
            delays in prop::collection::vec(0.0..0.2f64, 60),
            drift in 0.995..1.005f64,
            cut in 0usize..25,
        ) {
            let burst = |(number, delay): (usize, &f64)| {
                let arrival = drift * ((number + 1) * size) as f64 / 125.0 + delay + if number < 30 { 0.0 } else { 4.0 };
                (0..size).rev().map(move |before| arrival - before as f64 * inner)
            };
            let stamps: Vec<f64> = delays.iter().enumerate().flat_map(burst).take(60 * size - cut).collect();
            let times = mended(&stamps, 125.0);
            prop_assert_eq!(breaks(&times, 125.0), [30 * size]);
            prop_assert!(times[..30 * size].iter().zip(0..).all(|(time, n)| (time - drift * f64::from(n) / 125.0).abs() < 0.27));
        }
    }

    #[test]
    fn even_stamps_and_a_reset_clock_are_left_alone() {
        let stamps: Vec<f64> = (0..3000).map(|n| f64::from(n % 200) / 128.9 + f64::from(n % 3) * 0.001).collect();
        assert_eq!(mended(&stamps, 128.0), stamps);
    }

    #[test]
    fn live_the_start_of_a_burst_waits_for_its_rest() {
        let mut burst = [10.5; 64];
        assert!(is_unfinished(10.0, &burst[..9], 128.0) && !is_unfinished(10.0, &burst, 128.0));
        spread(&mut burst, 128.0);
        assert_eq!([burst[0], burst[63]], [10.0 + 1.0 / 128.0, 10.5]);
    }
}
