//! The level of muscle noise at rest, which differs with each electrode, sitting and person.

use crate::linalg::quantile;

/// The floor is this quantile of the levels kept: 20 s of them, at one every four hops.
const QUANTILE: f64 = 0.3;
const KEPT: usize = 80;
const HOPS_APART: u32 = 4;
/// While the mean level is this far above the floor, levels are kept this many times less often,
/// so that it takes about 40 s for a held gesture to become the floor.
pub const TENSE: f64 = 0.35;
const TENSE_SLOWING: u32 = 3;
/// This far below the floor for this many levels kept, the face has let go and the older levels are dropped.
const SLACK: f64 = -0.5;
const SLACK_KEPT: usize = 3;

/// Levels are log amplitudes, so a change of gain moves a level and its floor alike.
pub struct Floor {
    /// Oldest first, one level for each channel.
    kept: Vec<f64>,
    floors: Vec<f64>,
    column: Vec<f64>,
    waited: u32,
    slack_run: usize,
}

impl Floor {
    pub fn new(channels: usize) -> Self {
        let (kept, column) = (Vec::with_capacity((KEPT + 1) * channels), Vec::with_capacity(KEPT));
        Self { kept, floors: vec![0.0; channels], column, waited: 0, slack_run: 0 }
    }

    pub fn reset(&mut self) {
        self.kept.clear();
        (self.waited, self.slack_run) = (0, 0);
    }

    /// Each channel's floor, once it has been given a level.
    pub fn levels(&self) -> Option<&[f64]> {
        (!self.kept.is_empty()).then_some(&self.floors)
    }

    /// Takes each channel's level, once a hop.
    pub fn follow(&mut self, levels: &[f64]) {
        let n = levels.len();
        let rise = self.levels().map_or(0.0, |floors| mean(levels) - mean(floors));
        self.waited += 1;
        if !self.kept.is_empty() && self.waited < HOPS_APART * if rise > TENSE { TENSE_SLOWING } else { 1 } {
            return;
        }
        (self.waited, self.slack_run) = (0, if rise < SLACK { self.slack_run + 1 } else { 0 });
        self.kept.extend_from_slice(levels);
        let wanted = n * if self.slack_run >= SLACK_KEPT { SLACK_KEPT } else { KEPT };
        self.kept.drain(..self.kept.len().saturating_sub(wanted));
        for (channel, floor) in self.floors.iter_mut().enumerate() {
            self.column.clear();
            self.column.extend(self.kept[channel..].iter().step_by(n));
            *floor = quantile(&mut self.column, QUANTILE);
        }
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
