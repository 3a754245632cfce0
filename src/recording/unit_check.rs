//! Logs a wrong unit as the samples pass, for the verbs that would otherwise show only poor signal.

use super::{Recording, Samples};
use crate::error::Result;
use crate::signal::Chunk;
use crate::signal::units::UnitCheck;

const SECONDS: f64 = 20.0;

struct Checked {
    samples: Box<dyn Samples>,
    name: String,
    check: UnitCheck,
}

pub fn add(recording: Recording) -> Recording {
    let stream = &recording.stream;
    let width = if stream.is_voltage() { stream.channels.len() } else { 0 };
    let scales = (0..width).map(|column| (column, 1.0)).collect();
    let check =
        UnitCheck::new(scales, stream.rate, recording.sample_count.min((SECONDS * stream.rate) as u64) as usize);
    let samples = Box::new(Checked { samples: recording.samples, name: stream.name.clone(), check });
    Recording { samples, ..recording }
}

impl Samples for Checked {
    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let chunk = self.samples.next_chunk()?;
        if let Some(doubt) = chunk.as_ref().and_then(|chunk| self.check.see(chunk)) {
            tracing::warn!("{}: {doubt}", self.name);
        }
        Ok(chunk)
    }
}
