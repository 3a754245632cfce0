//! EDF+ annotations: lists of `+onset[\x15duration]\x14text\x14…\x00`.

use crate::error::Result;
use crate::recording::formats::records::Records;
use crate::recording::input::{Events, Input};
use crate::recording::{Event, text};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

const DURATION: u8 = 0x15;
const END: u8 = 0x14;

/// Reads the annotation signals, found at `places` in each record. `starts` is told each record's number and time.
pub fn scan(
    input: &Input,
    records: &Records,
    places: &[Range<usize>],
    mut starts: impl FnMut(u64, f64) -> Result<()>,
) -> Result<Events> {
    let (mut events, mut file, mut bytes) = (Events::default(), input.reader()?.into_inner(), Vec::new());
    for record in 0..if places.is_empty() { 0 } else { records.count } {
        for (signal, place) in places.iter().enumerate() {
            bytes.resize(place.len(), 0);
            file.seek(SeekFrom::Start(records.position + record * records.size as u64 + place.start as u64))
                .and_then(|_| file.read_exact(&mut bytes))
                .map_err(|error| input.unreadable(error))?;
            for (order, list) in bytes.split(|&byte| byte == 0).filter(|list| list.contains(&END)).enumerate() {
                let mut parts = list.split(|&byte| byte == END);
                let Some((onset, duration)) = parts.next().and_then(timing) else {
                    return Err(input.damaged(format!("an annotation in data record {} has no time", record + 1)));
                };
                let mut texts = parts.peekable();
                if signal == 0 && order == 0 && texts.peek().is_some_and(|text| text.is_empty()) {
                    starts(record, onset)?;
                }
                for label in texts.filter(|text| !text.is_empty()) {
                    events.add(input, onset, duration, &text::decode(label))?;
                }
            }
        }
    }
    Ok(events)
}

fn timing(bytes: &[u8]) -> Option<(f64, f64)> {
    let seconds = |part: &[u8]| text::field(part).parse().ok().filter(|seconds: &f64| seconds.abs() < 1e12);
    let mut parts = bytes.splitn(2, |&byte| byte == DURATION);
    Some((seconds(parts.next()?)?, parts.next().filter(|part| !part.is_empty()).map_or(Some(0.0), seconds)?))
}

/// Which annotations go into which record. They are spread evenly, which keeps every record small.
pub struct Plan {
    lists: Vec<String>,
    lists_per_record: usize,
    seconds: f64,
    pub bytes_per_record: usize,
}

impl Plan {
    pub fn new(events: &[Event], records: u64, seconds: f64, sample_size: usize) -> Self {
        let list = |event: &Event| {
            // Control characters would end the annotation, and MNE stops at a line break.
            let label = event.label.replace(char::is_control, " ");
            format!("{:+}\x15{}\x14{label}\x14\0", tidy(event.onset), tidy(event.duration))
        };
        let lists: Vec<String> = events.iter().map(list).collect();
        let lists_per_record = lists.len().div_ceil(records as usize).max(1);
        let longest =
            lists.chunks(lists_per_record).map(|lists| lists.iter().map(String::len).sum()).max().unwrap_or(0);
        let start = format!("+{:.7}\x14\x14\0", records as f64 * seconds).len();
        Self { lists, lists_per_record, seconds, bytes_per_record: (start + longest).next_multiple_of(sample_size) }
    }

    pub fn record(&self, number: u64) -> Vec<u8> {
        let lists = self.lists.chunks(self.lists_per_record).nth(number as usize).unwrap_or_default();
        let start = (number as f64 * self.seconds * 1e7).round() / 1e7;
        let mut bytes = format!("+{start}\x14\x14\0{}", lists.concat()).into_bytes();
        bytes.resize(self.bytes_per_record, 0);
        bytes
    }
}

/// To the nanosecond, and never minus zero.
fn tidy(seconds: f64) -> f64 {
    (seconds * 1e9).round() / 1e9 + 0.0
}
