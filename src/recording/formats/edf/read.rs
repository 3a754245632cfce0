//! Reads EDF and BDF, forgiving the ways in which Emotiv's programs depart from the standard.

use super::{BDF_MAGIC, BLOCK, FILLER, SIGNAL_FIELDS, annotations};
use crate::error::{Result, fail};
use crate::recording::formats::records::{Description, Number, Records, Stretch};
use crate::recording::input::{Events, Input};
use crate::recording::text::{field, printable};
use crate::recording::{Event, Recording, dates, limits};

/// Some Emotiv programs put a date in place of the version, so the start time's form counts too.
pub fn recognises(start: &[u8]) -> bool {
    let has_time = matches!(start.get(168..184), Some([_, _, b'.', _, _, b'.', _, _, _, _, b'.', _, _, b'.', _, _]));
    start.starts_with(b"0       ") || start.starts_with(BDF_MAGIC) || has_time && !start[..184].contains(&b'\n')
}

pub fn open(input: &mut Input) -> Result<Recording> {
    let Header { mut records, is_discontinuous, overflowing } = Header::read(input)?;
    let is_text = |label: &str| label.ends_with("DF Annotations");
    let texts = records.signals.iter().zip(&records.columns).filter(|(_, column)| is_text(&column.label));
    let places: Vec<_> = texts.map(|(signal, _)| signal.bytes.clone()).collect();
    let (layout, per_record) = records.layout(input)?;
    if let Some(&(column, _)) = layout.eeg.iter().find(|(column, _)| overflowing.contains(column)) {
        let label = printable(&records.columns[column].label);
        fail!(
            Recording,
            "{input} gives {label} a digital range that its samples cannot hold, a fault of some TestBench versions that spoils the values; export the recording as CSV instead."
        );
    }

    let (rate, end) = (layout.stream.rate, records.count * per_record);
    let mut stretches = vec![Stretch { samples: 0..end, start: 0.0 }];
    let mut events = annotations::scan(input, &records, &places, |record, start| {
        let (sample, newest) = (record * per_record, stretches.len() - 1);
        let last = &mut stretches[newest];
        let late = (start - last.start) * rate - (sample - last.samples.start) as f64;
        if record == 0 {
            last.start = start;
        } else if is_discontinuous && late <= -1.0 {
            return Err(input.damaged(format!("data record {} starts before the one before it ends", record + 1)));
        } else if is_discontinuous && late >= 0.5 {
            last.samples.end = sample;
            stretches.push(Stretch { samples: sample..end, start });
        }
        input.within(stretches.len() as u64, limits::EVENTS, "gaps").map(drop)
    })?;
    let mut stretches = without_filler(stretches, &mut events, rate);
    let origin = stretches.first().map_or(0.0, |first| first.start);
    stretches.iter_mut().for_each(|stretch| stretch.start -= origin);
    events.list.iter_mut().for_each(|event| event.onset -= origin);
    records.open(input, layout, stretches, events)
}

/// Turns the samples marked as filler back into gaps.
fn without_filler(stretches: Vec<Stretch>, events: &mut Events, rate: f64) -> Vec<Stretch> {
    let mut fillers: Vec<Event> = events.list.extract_if(.., |event| event.label == FILLER).collect();
    fillers.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    let (mut fillers, mut kept) = (fillers.iter().peekable(), Vec::new());
    for Stretch { samples, start } in stretches {
        let count = samples.end - samples.start;
        let place = |time: f64| (((time - start) * rate).round() as u64).min(count);
        let mut keep = |from: u64, to: u64| {
            let part = Stretch { samples: samples.start + from..samples.start + to, start: start + from as f64 / rate };
            kept.extend((from < to).then_some(part));
        };
        let mut from = 0;
        while let Some(filler) = fillers.next_if(|filler| place(filler.onset) < count) {
            keep(from, place(filler.onset));
            from = from.max(place(filler.onset + filler.duration));
        }
        keep(from, count);
    }
    kept
}

struct Header {
    records: Records,
    is_discontinuous: bool,
    /// The signals whose digital range is far beyond their samples' width.
    overflowing: Vec<usize>,
}

impl Header {
    fn read(input: &mut Input) -> Result<Self> {
        let mut file = input.reader()?;
        let fixed = input.header_bytes(&mut file, BLOCK)?;
        let kind = if fixed[0] == BDF_MAGIC[0] { Number::I24 } else { Number::I16 };
        let signals = input.within(count(input, &fixed[252..], "number of signals")?, limits::COLUMNS, "signals")?;
        let position = (BLOCK * (signals + 1)) as u64;
        if signals == 0 || count(input, &fixed[184..192], "header size")? != position {
            return Err(input.damaged(format!("the size of its header does not fit its {signals} signals")));
        }
        input.started = dates::parse("%d.%m.%y%H.%M.%S", &field(&fixed[168..184]));
        let seconds = number(input, &fixed[244..252], "record duration")?;
        let (mut records, mut overflowing) = (Records { position, seconds, ..Records::default() }, Vec::new());

        let table = input.header_bytes(&mut file, BLOCK * signals)?;
        for signal in 0..signals {
            let cell = |index: usize| {
                let (before, width) = (SIGNAL_FIELDS[..index].iter().sum::<usize>(), SIGNAL_FIELDS[index]);
                &table[before * signals + signal * width..][..width]
            };
            // A blank range matters only if the signal turns out to be EEG.
            let range =
                |first: usize| [first, first + 1].map(|at| number(input, cell(at), "range").unwrap_or(f64::NAN));
            let (label, unit, physical, digital) = (field(cell(0)), field(cell(2)), range(3), range(5));
            if digital.iter().any(|limit| limit.abs() > f64::from(1 << (8 * kind.size()))) {
                overflowing.push(signal);
            }
            let per_record = count(input, cell(8), "number of samples in a record")?;
            records.add(input, Description { label, unit, number: kind, per_record, physical, digital })?;
        }
        if seconds <= 0.0 && !records.columns.iter().all(|column| column.label.ends_with("Annotations")) {
            return Err(input.damaged("its data records have no duration"));
        }

        // A recorder writes -1 until it closes the file.
        let claimed = number(input, &fixed[236..244], "number of records")?;
        records.count = records.present(input, claimed as u64)?;
        if records.count as f64 > claimed {
            let found = records.count;
            input.warn(format!("Its header counts {claimed} data records; all {found} that it holds are read."));
        }
        Ok(Self { records, is_discontinuous: fixed[193..].starts_with(b"DF+D"), overflowing })
    }
}

fn number(input: &Input, bytes: &[u8], what: &str) -> Result<f64> {
    let text = field(bytes);
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| input.damaged(format!("its {what} is \"{}\", which is no number", printable(&text))))
}

fn count(input: &Input, bytes: &[u8], what: &str) -> Result<u64> {
    match number(input, bytes, what)? {
        count if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
        other => Err(input.damaged(format!("its {what} is {other}"))),
    }
}
