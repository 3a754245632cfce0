//! Logs a wrong unit as the samples pass, for the verbs that would otherwise show only poor signal.

use super::{Recording, Samples};
use crate::error::Result;
use crate::signal::Chunk;
use crate::signal::units::{Swing, microvolts_per};

const SECONDS: f64 = 20.0;

struct UnitCheck {
    samples: Box<dyn Samples>,
    name: String,
    /// With the number of samples that it still needs.
    swing: Option<(Swing, usize)>,
}

pub fn add(recording: Recording) -> Recording {
    let stream = &recording.stream;
    let is_voltage = stream.channels.iter().all(|channel| microvolts_per(&channel.unit).is_some());
    let needed = recording.sample_count.min((SECONDS * stream.rate) as u64) as usize;
    let swing = is_voltage.then(|| (Swing::new(stream.rate), needed));
    let samples = Box::new(UnitCheck { samples: recording.samples, name: stream.name.clone(), swing });
    Recording { samples, ..recording }
}

impl Samples for UnitCheck {
    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let chunk = self.samples.next_chunk()?;
        if let (Some(chunk), Some((swing, needed))) = (&chunk, &mut self.swing) {
            chunk.frames().for_each(|(_, frame)| swing.see(frame));
            *needed = needed.saturating_sub(chunk.times.len());
        }
        let finished = self.swing.take_if(|(_, needed)| *needed == 0);
        if let Some(doubt) = finished.and_then(|(swing, _)| swing.doubt(Swing::POSSIBLE_UV)) {
            tracing::warn!("{}: {doubt}", self.name);
        }
        Ok(chunk)
    }
}
