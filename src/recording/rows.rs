//! Every format is read one instant at a time; this gathers those into chunks.

use super::Samples;
use crate::error::Result;
use crate::signal::continuity::TOLERANCE_S;
use crate::signal::{Chunk, Contact};

/// Values in a chunk: few enough to stay in the processor's cache.
const CHUNK_VALUES: usize = 8192;

/// One instant of a recording.
#[derive(Debug, Default)]
pub struct Row {
    pub time: f64,
    pub values: Vec<f64>,
    pub contact: Vec<Contact>,
    pub battery: Option<u8>,
    pub gap_before: bool,
    pub lost: u64,
}

pub trait Rows: Send {
    /// Overwrites `row` with the next one, or returns false at the end. `gap_before` and `lost` arrive cleared.
    fn read(&mut self, row: &mut Row) -> Result<bool>;
}

/// Starts a new chunk wherever something that holds for a whole chunk changes. The file is open only from the
/// first chunk to the last, so that any number of recordings can wait their turn.
pub struct Chunker<Open, R> {
    open: Option<Open>,
    rows: Option<R>,
    rate: f64,
    row: Row,
    /// Whether `row` has been read but belongs to the next chunk.
    held: bool,
}

impl<Open: FnOnce() -> Result<R>, R: Rows> Chunker<Open, R> {
    pub fn new(rate: f64, open: Open) -> Self {
        Self { open: Some(open), rows: None, rate, row: Row::default(), held: false }
    }

    fn advance(&mut self) -> Result<bool> {
        if let Some(open) = self.open.take() {
            self.rows = Some(open()?);
        }
        (self.row.gap_before, self.row.lost) = (false, 0);
        self.held = self.rows.as_mut().map_or(Ok(false), |rows| rows.read(&mut self.row))?;
        self.row.gap_before |= self.row.lost as f64 > TOLERANCE_S * self.rate;
        if !self.held {
            self.rows = None;
        }
        Ok(self.held)
    }
}

impl<Open: FnOnce() -> Result<R> + Send, R: Rows> Samples for Chunker<Open, R> {
    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        if !self.held && !self.advance()? {
            return Ok(None);
        }
        let Row { gap_before, lost, battery, .. } = self.row;
        let samples = Vec::with_capacity(CHUNK_VALUES + self.row.values.len());
        let mut chunk =
            Chunk { samples, times: Vec::new(), gap_before, lost, contact: self.row.contact.clone(), battery };
        loop {
            chunk.samples.extend_from_slice(&self.row.values);
            chunk.times.push(self.row.time);
            let (more, next) = (self.advance()?, &self.row);
            let changed = next.gap_before || next.lost > 0 || next.contact != chunk.contact || next.battery != battery;
            if !more || changed || chunk.samples.len() >= CHUNK_VALUES {
                return Ok(Some(chunk));
            }
        }
    }
}
