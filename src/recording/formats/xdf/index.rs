//! The first pass over an XDF file: its streams, their clocks, and everything that is not signal.

use super::chunks::{Item, Walker};
use super::clock::Clock;
use super::header::Header;
use super::stream::{Status, Stream};
use super::{CUT, SESSION_VERSION, STATUS_COLUMNS, events, role};
use crate::error::{Result, fail};
use crate::recording::input::{Events, Input};
use crate::recording::{Event, dates, limits};
use crate::signal::Contact;
use crate::signal::markers::{Labeller, Purpose};
use crate::signal::pace::SURVEYED;
use serde_json::Value;
use std::collections::{BTreeMap, VecDeque};

/// The streams by id, and the events on the recorder's clock.
pub fn scan(input: &mut Input) -> Result<(BTreeMap<u32, Stream>, Events)> {
    let (mut streams, mut events) = pass(input, BTreeMap::new())?;
    let wiser = streams.iter().filter_map(|(&id, stream)| Some((id, stream.labeller.as_ref()?.with_hindsight()?)));
    let wiser: BTreeMap<u32, Labeller> = wiser.collect();
    if !wiser.is_empty() {
        (streams, events) = pass(input, wiser)?;
    }
    events::settle(input, &mut streams, &mut events);
    Ok((streams, events))
}

/// `labellers` take the place of new ones.
fn pass(input: &mut Input, mut labellers: BTreeMap<u32, Labeller>) -> Result<(BTreeMap<u32, Stream>, Events)> {
    let (mut walker, mut events) = (Walker::new(input)?, Events::default());
    let (mut streams, mut statuses) = (BTreeMap::<u32, Stream>::new(), BTreeMap::<u32, VecDeque<Status>>::new());
    let (mut kept_bytes, mut running) = (0, Vec::new());
    while let Some(item) = walker.next()? {
        match item {
            Item::Started(started) => input.started = input.started.or(started),
            Item::Header(id, header) => {
                if header.session.as_ref().is_some_and(|session| session.version > SESSION_VERSION) {
                    fail!(Recording, "{input} was recorded by a later version of intentd; upgrade intentd to read it.");
                }
                if is_ignored(&header) {
                    walker.skip(id);
                }
                kept_bytes += 1024 + 1024 * header.width as u64;
                let labeller = labellers.remove(&id).or(events::labeller(input, &header)?);
                streams.insert(id, Stream::new(header, labeller));
            }
            Item::Offset(id, time, offset) if time.abs() < 1e15 && offset.abs() < 1e15 => {
                streams.entry(id).or_default().offsets.push((time, offset));
                kept_bytes += 16;
            }
            Item::Offset(..) => {}
            Item::Sample(id, stamp) => {
                let stream = streams.entry(id).or_default();
                stream.see(&walker, stamp);
                kept_bytes += if stream.count <= SURVEYED as u64 { 8 } else { 0 };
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
                    (Some(role::NOTES), [note]) => {
                        let note: Value = serde_json::from_str(note).unwrap_or_default();
                        // A session's first note ties its clock to Unix time.
                        input.started = input.started.or_else(|| dates::unix(note["unix"].as_f64()?));
                        if let Some(label) = pilots_words(&note) {
                            kept_bytes += 64 + label.len() as u64;
                            stream.ride.push(Event { onset: stamp, duration: 0.0, label });
                        }
                    }
                    _ => events::see(input, stream, &walker, stamp, &mut events)?,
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
    if walker.damaged_parts > 0 {
        input.warn(format!("Damaged parts were skipped ({}); they are gaps in the signal.", walker.damaged_parts));
    }
    if walker.is_cut {
        input.warn("The file is cut short, as after a crash; all that is whole has been read.");
    }
    Ok((streams, events))
}

fn is_ignored(header: &Header) -> bool {
    match header.role() {
        Some(role) => ![role::EEG, role::STATUS, role::CUES, role::MARKERS, role::NOTES].contains(&role),
        None => header.outline().purpose() == Purpose::Own && !header.is_eeg(),
    }
}

/// As in "move forward: A press picked it, and another confirmed it."
fn pilots_words(note: &Value) -> Option<String> {
    let (event, reason) = (note["event"].as_str().filter(|_| note["type"] == "pilot")?, note["reason"].as_str()?);
    Some(note["option"].as_str().map_or(format!("{event}: {reason}"), |option| format!("{event} {option}: {reason}")))
}

/// A cue that had not begun gets a negative duration, which withdraws it.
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
