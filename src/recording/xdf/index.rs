//! The first pass over an XDF file: its streams, their clocks, and everything that is not signal.

use super::chunks::{Item, Walker};
use super::clock::Clock;
use super::header::Header;
use super::{CUT, SESSION_VERSION, STATUS_COLUMNS, role};
use crate::error::{Result, fail};
use crate::recording::input::{Events, Input};
use crate::recording::{limits, markers};
use crate::signal::Contact;
use std::collections::{BTreeMap, VecDeque};

/// What a session's source reported from one sample on.
#[derive(Debug, Clone, Default)]
pub struct Status {
    pub sample: u64,
    pub time: f64,
    pub gap: bool,
    pub lost: u64,
    pub battery: Option<u8>,
    /// For each column of the EEG stream.
    pub contact: Box<[Contact]>,
}

#[derive(Default)]
pub struct Stream {
    pub header: Header,
    pub count: u64,
    /// The first and the last timestamp, on the recorder's clock.
    pub span: [f64; 2],
    pub clock: Clock,
    pub statuses: VecDeque<Status>,
    offsets: Vec<(f64, f64)>,
    has_events: bool,
    /// Places in the list of all events.
    events: Vec<usize>,
}

/// The streams by id, and the events on the recorder's clock.
pub fn scan(input: &mut Input) -> Result<(BTreeMap<u32, Stream>, Events)> {
    let (mut walker, mut events) = (Walker::new(input)?, Events::default());
    let (mut streams, mut statuses) = (BTreeMap::<u32, Stream>::new(), BTreeMap::<u32, VecDeque<Status>>::new());
    let (mut kept_bytes, mut running) = (0, Vec::new());
    while let Some(item) = walker.next()? {
        match item {
            Item::Header(id, header) => {
                if header.session.as_ref().is_some_and(|session| session.version > SESSION_VERSION) {
                    fail!(Recording, "{input} was recorded by a later version of intentd; upgrade intentd to read it.");
                }
                if is_ignored(&header) {
                    walker.skip(id);
                }
                kept_bytes += 1024 + 128 * header.width as u64;
                streams.insert(id, Stream { has_events: holds_events(&header), header, ..Stream::default() });
            }
            Item::Offset(id, time, offset) if time.abs() < 1e15 && offset.abs() < 1e15 => {
                streams.entry(id).or_default().offsets.push((time, offset));
                kept_bytes += 16;
            }
            Item::Offset(..) => {}
            Item::Sample(id, stamp) => {
                let stream = streams.entry(id).or_default();
                stream.span = [if stream.count == 0 { stamp } else { stream.span[0] }, stamp];
                stream.count += 1;
                match (stream.header.role(), walker.texts.as_slice()) {
                    (Some(role::STATUS), _) if stream.header.width >= STATUS_COLUMNS.len() => {
                        let of = stream.header.session.as_ref().and_then(|session| session.of).unwrap_or(0);
                        statuses.entry(of).or_default().push_back(status(&walker, stamp, stream.header.width));
                        kept_bytes += 64 + stream.header.width as u64;
                    }
                    (Some(role::CUES), [_, duration]) if duration == CUT => cut(&mut events, running.drain(..), stamp),
                    (Some(role::CUES), [label, duration]) => {
                        running.push(events.add(input, stamp, duration.parse().unwrap_or(0.0), label)?);
                    }
                    _ if stream.has_events => {
                        stream.events.push(events.add(input, stamp, 0.0, &label(&walker, &stream.header))?)
                    }
                    _ => {}
                }
            }
        }
        input.within(kept_bytes, limits::INDEX_BYTES, "bytes of stream headers, clock offsets and contact grades")?;
    }
    for (id, stream) in &mut streams {
        stream.clock = Clock::new(&stream.offsets);
        stream.statuses = statuses.remove(id).unwrap_or_default();
        let (mut for_span, mut for_events) = (stream.clock.clone(), stream.clock.clone());
        stream.span = stream.span.map(|stamp| for_span.convert(stamp));
        for &event in &stream.events {
            events.list[event].onset = for_events.convert(events.list[event].onset);
        }
    }
    events.list.retain(|event| event.duration >= 0.0);
    if walker.damaged_parts > 0 {
        input
            .warnings
            .push(format!("Damaged parts were skipped ({}); they are gaps in the signal.", walker.damaged_parts));
    }
    if walker.is_cut {
        input.warnings.push("The file is cut short, as after a crash; all that is whole has been read.".into());
    }
    Ok((streams, events))
}

/// intentd's own commands, which LabRecorder may have recorded too, would pass for cues.
fn is_ignored(header: &Header) -> bool {
    match header.role() {
        Some(role) => ![role::EEG, role::STATUS, role::CUES, role::MARKERS].contains(&role),
        None => ["intentd-commands", "intentd-decisions"].contains(&header.name.as_str()),
    }
}

fn holds_events(header: &Header) -> bool {
    let kind = header.kind.to_lowercase();
    header.number.is_none()
        || header.rate == 0.0 && ["marker", "event", "trigger", "stim"].iter().any(|word| kind.contains(word))
}

fn label(walker: &Walker, header: &Header) -> String {
    if header.number.is_none() {
        return walker.texts.iter().map(String::as_str).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("/");
    }
    // EmotivPRO's markers have a time on either side of the value.
    let column = header.channels.iter().position(|channel| channel.label == "MarkerValue").unwrap_or(0);
    markers::label(walker.value(column)).into_owned()
}

/// A cue that had not begun gets a negative duration, which marks it for removal.
fn cut(events: &mut Events, cues: impl Iterator<Item = usize>, time: f64) {
    for cue in cues {
        let cue = &mut events.list[cue];
        cue.duration = if time > cue.onset { cue.duration.min(time - cue.onset) } else { -1.0 };
    }
}

fn status(walker: &Walker, time: f64, width: usize) -> Status {
    let [sample, gap, lost, battery] = std::array::from_fn(|column| walker.value(column));
    let contact = (STATUS_COLUMNS.len()..width).map(|column| Contact::from_grade(walker.value(column))).collect();
    let battery = (!battery.is_nan()).then_some(battery as u8);
    Status { sample: sample as u64, time, gap: gap > 0.0, lost: lost as u64, battery, contact }
}
