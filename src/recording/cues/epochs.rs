//! The trials into which a column of numbers, or a clock that starts again or pauses, parts the rows.

use super::code::Code;
use crate::signal::columns::Column;
use crate::signal::columns::roles::epoch_rank;

/// Shorter epochs are a recorder's buffers, or windows.
const SHORTEST_S: f64 = 1.5;
/// A label may change this much before or after its epoch does.
pub const SLACK_S: f64 = 0.1;
/// A shorter gap in the clock is a dropout.
pub const PAUSE_S: f64 = 1.0;
/// A column that changes more often than this counts something else.
const MOST: usize = 100_000;

pub struct Epochs {
    /// `None` for the clock.
    pub column: Option<usize>,
    number: Code,
    /// The times of each one's first and last row.
    spans: Vec<[f64; 2]>,
}

impl Epochs {
    /// All that may part the rows, the surest first.
    pub fn among(columns: &[Column]) -> Vec<Self> {
        let mut ranked: Vec<_> =
            (0..columns.len()).filter_map(|at| Some((epoch_rank(&columns[at].label)?, at))).collect();
        ranked.sort_unstable();
        let columns = ranked.into_iter().take(3).map(|(_, at)| Some(at)).chain([None]);
        columns.map(|column| Self { column, number: Code::Empty, spans: Vec::new() }).collect()
    }

    pub fn see(&mut self, time: f64, number: Code) {
        let is_full = self.spans.len() > MOST;
        match self.spans.last_mut() {
            Some([_, last]) if is_full || number == Code::Empty || number.is_like(&self.number) => *last = time,
            _ => {
                self.spans.push([time; 2]);
                self.number = number;
            }
        }
    }

    /// Whether most epochs are as long as trials, and lie within one of the `runs` of a label.
    pub fn are_trials_of(&self, runs: impl Iterator<Item = [f64; 2]>) -> bool {
        let whole = |[onset, end]: [f64; 2]| {
            let is_trial = |&&[first, last]: &&[f64; 2]| {
                last - first >= SHORTEST_S && first >= onset - SLACK_S && last <= end + SLACK_S
            };
            self.overlapping([onset, end]).iter().filter(is_trial).count()
        };
        (2..=MOST).contains(&self.spans.len()) && 2 * runs.map(whole).sum::<usize>() > self.spans.len()
    }

    /// A run's share of each epoch.
    pub fn parts(&self, [onset, end]: [f64; 2]) -> Vec<[f64; 2]> {
        match self.overlapping([onset, end]) {
            several @ [_, _, ..] => several.iter().map(|[first, last]| [first.max(onset), last.min(end)]).collect(),
            _ => vec![[onset, end]],
        }
    }

    fn overlapping(&self, [onset, end]: [f64; 2]) -> &[[f64; 2]] {
        let from = self.spans.partition_point(|[_, last]| *last < onset + SLACK_S);
        self.spans.get(from..self.spans.partition_point(|[first, _]| *first <= end - SLACK_S)).unwrap_or_default()
    }
}
