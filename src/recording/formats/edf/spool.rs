//! EDF's header needs each channel's range and the length, so the samples go to a scratch file first.
//! On the way they are laid on EDF's regular grid, with filler in the gaps.

use super::FILLER;
use crate::error::{Error, Result, fail};
use crate::recording::{Event, Recording};
use crate::signal::continuity::TOLERANCE_S;
use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};
use std::path::Path;

/// MNE's annotation for values that were not numbers.
const MISSING: &str = "BAD_NAN";
const MAX_FILLER_S: f64 = 86_400.0;

/// The values that a channel took.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

pub struct Spool {
    /// Little-endian doubles, sample-major.
    pub values: BufReader<File>,
    pub count: u64,
    pub extents: Vec<Extent>,
    /// Timed on the grid, so that each stays with its sample however the source's clock drifted.
    pub events: Vec<Event>,
}

pub fn spool(path: &Path, recording: Recording, warnings: &mut Vec<String>) -> Result<Spool> {
    let Recording { stream, mut events, mut samples, .. } = recording;
    let (failed, rate, width) = (Error::io("write", path), stream.rate, stream.channels.len());
    // Beside the result, because the system's scratch folder may be held in memory.
    let folder = crate::os::files::folder_of(path);
    let mut out = BufWriter::with_capacity(1 << 16, tempfile::tempfile_in(folder).map_err(&failed)?);
    let mut extents = vec![Extent { low: f64::INFINITY, high: f64::NEG_INFINITY, is_whole: true }; width];
    let (mut held, mut marks, mut grid) = (vec![f64::NAN; width], Vec::<Event>::new(), Regridder::new(&events));
    let (mut count, mut filled, mut previous) = (0, 0.0, None);
    let (mut was_missing, mut any_missing, mut any_lost) = (false, false, false);
    let mut put =
        |frame: &[f64]| frame.iter().try_for_each(|value| out.write_all(&value.to_le_bytes())).map_err(&failed);

    while let Some(chunk) = samples.next_chunk()? {
        any_lost |= chunk.contact.iter().any(|contact| contact.is_lost());
        for (index, (time, frame)) in chunk.frames().enumerate() {
            let late = previous.replace(time).map(|previous| time - previous - 1.0 / rate);
            if let Some(late) = late.filter(|late| late.abs() > TOLERANCE_S || index == 0 && chunk.gap_before) {
                filled += late.max(0.0);
                if filled > MAX_FILLER_S {
                    let name = &stream.name;
                    fail!(Recording, "{name} has over a day of gaps, which EDF would have to fill; write CSV or XDF.");
                }
                let filler = (late * rate).round() as u64;
                marks.push(Event { onset: count as f64 / rate, duration: filler as f64 / rate, label: FILLER.into() });
                (0..filler).try_for_each(|_| put(&held))?;
                (count, was_missing) = (count + filler, false);
            }
            let mut is_missing = false;
            for ((held, extent), &value) in held.iter_mut().zip(&mut extents).zip(frame) {
                if value.is_finite() {
                    let is_whole = extent.is_whole && value.fract() == 0.0;
                    (*held, *extent) =
                        (value, Extent { low: extent.low.min(value), high: extent.high.max(value), is_whole });
                } else {
                    is_missing = true;
                }
            }
            match marks.last_mut() {
                Some(mark) if is_missing && was_missing => mark.duration += 1.0 / rate,
                _ if is_missing => {
                    marks.push(Event { onset: count as f64 / rate, duration: 1.0 / rate, label: MISSING.into() })
                }
                _ => {}
            }
            (was_missing, any_missing) = (is_missing, any_missing || is_missing);
            grid.reach(time, count as f64 / rate - time);
            put(&held)?;
            count += 1;
        }
    }
    if any_missing {
        warnings.push(format!("EDF cannot hold missing values; each repeats the one before, marked {MISSING}."));
    }
    if any_lost {
        warnings.push("Electrodes lost contact, which EDF does not record; CSV and XDF keep the grades.".into());
    }
    grid.apply(&mut events);
    events.append(&mut marks);
    let mut file = out.into_inner().map_err(|error| failed(error.into_error()))?;
    file.rewind().map_err(&failed)?;
    Ok(Spool { values: BufReader::with_capacity(1 << 16, file), count, extents, events })
}

/// Moves each event's start and end by as much as the grid moves the next sample.
struct Regridder {
    /// A time, its event, and 0 for the start or 1 for the end. The earliest is last.
    waiting: Vec<(f64, usize, usize)>,
    shifts: Vec<[f64; 2]>,
    shift: f64,
}

impl Regridder {
    fn new(events: &[Event]) -> Self {
        let edges =
            |(index, event): (usize, &Event)| [(event.onset, index, 0), (event.onset + event.duration, index, 1)];
        let mut waiting: Vec<_> = events.iter().enumerate().flat_map(edges).collect();
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self { waiting, shifts: vec![[0.0; 2]; events.len()], shift: 0.0 }
    }

    fn reach(&mut self, time: f64, shift: f64) {
        self.shift = shift;
        while let Some((_, event, edge)) = self.waiting.pop_if(|(when, ..)| *when <= time) {
            self.shifts[event][edge] = shift;
        }
    }

    fn apply(mut self, events: &mut [Event]) {
        self.reach(f64::INFINITY, self.shift);
        for (event, [start, end]) in events.iter_mut().zip(self.shifts) {
            (event.onset, event.duration) = (event.onset + start, (event.duration + (end - start)).max(0.0));
        }
    }
}
