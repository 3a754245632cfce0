//! Writes one row a sample: the time, the channels, their contact grades, and at most one event.

use super::guard;
use crate::error::{Error, Result, fail};
use crate::recording::Recording;
use crate::signal::Channel;
use crate::signal::units::microvolts_per;
use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

pub fn write(out: impl Write, path: &Path, recording: Recording) -> Result<()> {
    let Recording { stream, sample_count, events, mut samples, .. } = recording;
    let failed = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => Error::io("write", path)(error),
        _ => Error::Recording(format!("{} has rows of unequal width; check the recording.", stream.name)),
    };
    let mut next = samples.next_chunk()?;
    let graded = next.as_ref().map_or(0, |first| first.contact.len());
    let name = |channel: &Channel| match microvolts_per(&channel.unit) {
        Some(1.0) => guard(&channel.label),
        _ => guard(&format!("{} ({})", channel.label, channel.unit)),
    };
    let names = stream.channels.iter().map(name);
    let grades = stream.channels.iter().take(graded).map(|channel| format!("CQ.{}", channel.label));
    let last = ["event_onset", "event_duration", "event_label"].map(String::from);
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["time".into()].into_iter().chain(names).chain(grades).chain(last)).map_err(failed)?;

    let (mut events, mut rows_left, mut text) = (events.iter().peekable(), sample_count, String::new());
    while let Some(chunk) = next {
        for (time, frame) in chunk.frames() {
            // An event goes in the first free row from its onset on, or earlier if the rows would run out.
            let is_urgent = events.len() as u64 >= rows_left;
            let event = events.next_if(|event| is_urgent || event.onset <= time);
            let grades = (0..graded).map(|channel| chunk.contact.get(channel)?.grade().map(f64::from));
            let times = [event.map(|event| event.onset), event.map(|event| event.duration)];
            for number in [time].iter().chain(frame).copied().map(Some).chain(grades).chain(times) {
                text.clear();
                // The shortest digits that read back as the same double.
                let _ = number.map(|number| write!(text, "{number}"));
                table.write_field(&text).map_err(failed)?;
            }
            table.write_record([event.map(|event| guard(&event.label)).unwrap_or_default()]).map_err(failed)?;
            rows_left = rows_left.saturating_sub(1);
        }
        next = samples.next_chunk()?;
    }
    if events.len() > 0 {
        fail!(Recording, "{} has more events than samples, which CSV has no rows for; write XDF.", stream.name);
    }
    table.flush().map_err(Error::io("write", path))
}
