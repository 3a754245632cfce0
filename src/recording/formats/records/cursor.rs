//! Steps through the samples of a file's stretches, keeping the record of the current one in memory.

use super::storage::Loader;
use super::{Records, Stretch};
use crate::error::Result;
use crate::recording::input::Input;
use std::collections::VecDeque;

pub struct Cursor {
    loader: Loader,
    rate: f64,
    per_record: u64,
    stretches: VecDeque<Stretch>,
    /// Samples already taken from the first of `stretches`.
    taken: u64,
    started: bool,
    pub record: Vec<u8>,
    /// The number of the first sample after `record`.
    record_end: u64,
    /// Of the current sample within `record`.
    pub index: usize,
}

impl Cursor {
    pub fn new(input: &Input, records: &Records, column: usize, stretches: &[Stretch]) -> Result<Self> {
        Ok(Self {
            loader: Loader::new(input, records)?,
            rate: records.columns[column].rate,
            per_record: records.signals[column].count() as u64,
            stretches: stretches.iter().filter(|stretch| !stretch.samples.is_empty()).cloned().collect(),
            taken: 0,
            started: false,
            record: vec![0; if records.count == 0 { 0 } else { records.size }],
            record_end: 0,
            index: 0,
        })
    }

    /// Moves to the next sample, and returns its time and whether a gap precedes it.
    pub fn advance(&mut self) -> Result<Option<(f64, bool)>> {
        let Some(stretch) = self.stretches.front() else { return Ok(None) };
        let sample = stretch.samples.start + self.taken;
        let found = (stretch.start + self.taken as f64 / self.rate, self.started && self.taken == 0);
        (self.started, self.taken) = (true, self.taken + 1);
        if sample + 1 == stretch.samples.end {
            self.stretches.pop_front();
            self.taken = 0;
        }
        while sample >= self.record_end {
            self.loader.load(&mut self.record)?;
            self.record_end += self.per_record;
        }
        self.index = (sample + self.per_record - self.record_end) as usize;
        Ok(Some(found))
    }
}
