//! The trials into which a column of numbers, or a clock that starts again, parts the rows.

use super::code::Code;
use crate::signal::columns::Column;
use crate::signal::roles::epoch_rank;

/// Shorter epochs are a recorder's buffers, or windows.
const SHORTEST_S: f64 = 1.5;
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

    pub fn are_trials(&self) -> bool {
        let long = self.spans.iter().filter(|[first, last]| last - first >= SHORTEST_S).count();
        (2..=MOST).contains(&self.spans.len()) && 2 * long > self.spans.len()
    }

    /// The epochs that make up exactly the rows from `onset` to `last`, if any do.
    pub fn making_up(&self, onset: f64, last: f64) -> Option<&[[f64; 2]]> {
        let [from, to] = [onset, last].map(|time| self.spans.partition_point(|span| span[1] < time));
        self.spans
            .get(from..=to)
            .filter(|own| own.first().is_some_and(|span| span[0] == onset) && own[to - from][1] == last)
    }
}
