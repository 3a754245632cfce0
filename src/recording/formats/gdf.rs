//! GDF 1 and 2, the format of BioSig and the BCI competitions (Schlögl 2006, arXiv:cs/0608052).

use crate::error::{Result, fail};
use crate::recording::formats::records::{Description, Number, Records, Stretch};
use crate::recording::input::{Events, Input};
use crate::recording::text::{field, printable};
use crate::recording::{Recording, dates, limits};
use std::collections::HashMap;
use std::io::{Seek, SeekFrom};

pub const MAGIC: &[u8] = b"GDF ";
const BLOCK: usize = 256;
/// Added to an event's code, this marks the event's end.
const END: u16 = 0x8000;

pub fn open(input: &mut Input) -> Result<Recording> {
    let (mut records, version) = header(input)?;
    let (layout, per_record) = records.layout(input)?;
    let events = version.map(|version| events(input, &records, version, layout.stream.rate)).transpose()?;
    let whole = Stretch { samples: 0..records.count * per_record, start: 0.0 };
    records.open(input, layout, vec![whole], events.unwrap_or_default())
}

/// Also returns the version, if the file is whole and so may have a table of events.
fn header(input: &mut Input) -> Result<(Records, Option<f64>)> {
    let mut file = input.reader()?;
    let fixed = input.header_bytes(&mut file, BLOCK)?;
    let Some(version) = field(&fixed[4..8]).parse().ok().filter(|version| (1.0..3.0).contains(version)) else {
        fail!(Recording, "{input} is not GDF version 1 or 2; save it as one of those, or as EDF.");
    };
    let is_old = version < 1.9;
    let at = |offset: usize, number: Number| number.at(&fixed[offset..], 0);
    let (position, signals) = match is_old {
        true => (at(184, Number::I64), at(252, Number::U32)),
        false => (at(184, Number::U16) * BLOCK as f64, at(252, Number::U16)),
    };
    let signals = input.within(signals as u64, limits::COLUMNS, "signals")?;
    if signals == 0 || position < (BLOCK * (signals + 1)) as f64 {
        return Err(input.damaged(format!("the size of its header does not fit its {signals} signals")));
    }
    let seconds = if version < 2.21 { at(244, Number::U32) / at(248, Number::U32) } else { at(244, Number::F64) };
    let mut records = Records { position: position as u64, seconds, marks_missing: true, ..Records::default() };
    input.started = match is_old {
        true => dates::parse("%Y%m%d%H%M%S", &field(&fixed[168..182])),
        false => dates::from_days(at(168, Number::I64) / 2f64.powi(32)),
    };

    let table = input.header_bytes(&mut file, BLOCK * signals)?;
    for signal in 0..signals {
        // Each field is an array over the signals; `before` is the width of the fields that precede it.
        let text = |before: usize, width: usize| field(&table[before * signals + signal * width..][..width]);
        let value = |before: usize, number: Number| number.at(&table[before * signals..], signal);
        let label = text(0, 16);
        let Some(number) = number(value(220, Number::U32) as u32) else {
            let label = printable(&label);
            fail!(Recording, "{input} stores {label} in a kind of number that intentd does not read; save it as EDF.");
        };
        let unit = if is_old { text(96, 8) } else { unit(value(102, Number::U16) as u16, text(96, 6)) };
        let physical = [104, 112].map(|before| value(before, Number::F64));
        let digital = [120, 128].map(|before| value(before, if is_old { Number::I64 } else { Number::F64 }));
        let per_record = value(216, Number::U32) as u64;
        records.add(input, Description { label, unit, number, per_record, physical, digital })?;
    }
    // A recorder writes -1 until it closes the file.
    let claimed = at(236, Number::I64);
    let present = records.present(input, claimed as u64)?;
    let is_whole = claimed >= 0.0 && claimed as u64 <= present;
    records.count = if is_whole { claimed as u64 } else { present };
    if !is_whole {
        input.warn("GDF keeps its events at the end, which this file lacks.");
    }
    Ok((records, is_whole.then_some(version)))
}

fn number(code: u32) -> Option<Number> {
    use Number::*;
    let known = [(1, I8), (2, U8), (3, I16), (4, U16), (5, I32), (6, U32), (7, I64), (16, F32), (17, F64), (279, I24)];
    known.into_iter().find(|(known, _)| *known == code).map(|(_, number)| number)
}

/// From an ISO 11073 code, or from the older text where there is no code.
fn unit(code: u16, text: String) -> String {
    match code {
        4256 => "V".into(),
        4274 => "mV".into(),
        4275 => "uV".into(),
        4276 => "nV".into(),
        1.. if text.is_empty() => format!("unit {code}"),
        _ => text,
    }
}

/// The table after the last record: all positions, then all codes, and in some modes all channels and durations.
fn events(input: &mut Input, records: &Records, version: f64, signal_rate: f64) -> Result<Events> {
    let (start, mut events) = (records.position + records.count * records.size as u64, Events::default());
    if start >= input.size {
        return Ok(events);
    }
    let Some(room) = (input.size - start).checked_sub(8) else {
        input.warn("It is cut short in its table of events, and none can be read.");
        return Ok(events);
    };
    let mut file = input.reader()?;
    file.seek(SeekFrom::Start(start)).map_err(|error| input.unreadable(error))?;
    let head = input.header_bytes(&mut file, 8)?;
    let short = f64::from(u32::from_le_bytes([head[1], head[2], head[3], 0]));
    let (count, rate) =
        if version < 1.94 { (Number::U32.at(&head, 1), short) } else { (short, Number::F32.at(&head, 1)) };
    let rate = if rate > 0.0 { rate } else { signal_rate };
    let count = input.within(count as u64, limits::EVENTS, "events")?;
    let has_durations = match head[0] {
        1 | 5 => false,
        3 | 7 => true,
        _ if count == 0 => false,
        _ => return Err(input.damaged("its table of events is of no known kind")),
    };
    let size = count * if has_durations { 12 } else { 6 };
    let table = input.header_bytes(&mut file, room.min(size as u64) as usize)?;
    let whole = count.min(table.len().saturating_sub(4 * count) / 2);
    if table.len() < size {
        let lack = if has_durations { ", some or all without their durations" } else { "" };
        input.warn(format!("It is cut short in its table of events; {whole} of {count} are read{lack}."));
    }
    let mut running = HashMap::new();
    for index in 0..whole {
        let onset = (Number::U32.at(&table, index) - 1.0) / rate;
        let code = Number::U16.at(&table[4 * count..], index) as u16;
        let duration = table.get(8 * count + 4 * index..).filter(|rest| rest.len() >= 4);
        let duration = duration.map_or(0.0, |rest| Number::U32.at(rest, 0) / rate);
        match code.checked_sub(END).and_then(|begun| running.remove(&begun)).filter(|_| !has_durations) {
            Some(begun) => {
                let event: &mut crate::recording::Event = &mut events.list[begun];
                event.duration = (onset - event.onset).max(0.0);
            }
            None => drop(running.insert(code, events.add(input, onset, duration, &code.to_string())?)),
        }
    }
    Ok(events)
}
