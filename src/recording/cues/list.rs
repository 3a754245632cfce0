//! A table with a row for each cue: BIDS's `events.tsv`, OpenViBE's stimulations, EmotivPRO's intervals and their like.

use super::code::Code;
use crate::error::{Result, fail};
use crate::recording::formats::csv::{self, Form, Table};
use crate::recording::input::Input;
use crate::recording::{Event, ReadOptions, limits};
use crate::signal::columns::Column;
use crate::signal::columns::roles::{COUNTER, Role, plain};
use crate::signal::markers::classes_in;
use std::path::Path;

/// Names of the column of times that count from the first sample.
const ONSETS: [&str; 2] = ["onset", "latency"];
const ENDS: [&str; 5] = ["end", "endtime", "offset", "stop", "stoptime"];
/// What may follow any of these names.
const UNITS: [&str; 5] = ["", "s", "sec", "seconds", "ms"];
/// Names of the column of labels, the likeliest first. Any name of a column of cues follows these.
const LABELS: [&str; 6] = ["trialtype", "identifier", "type", "eventtype", "description", "value"];

pub struct CueList {
    pub input: Input,
    form: Form,
    /// How many rows come before the first cue.
    heading: usize,
    columns: Vec<Column>,
    time: usize,
    duration: Option<usize>,
    end: Option<usize>,
}

/// A column that may hold the labels.
pub struct Candidate {
    pub column: usize,
    pub name: String,
    pub has_classes: bool,
    /// Whether it tells cues apart, and is no count of them.
    pub varies: bool,
}

/// Whether these can only be the columns of such a table.
pub fn is_heading(columns: &[Column]) -> bool {
    let has = |names: &[&str]| find(columns, names).is_some();
    time_column(columns).is_some() && has(&["duration"]) && has(&LABELS)
}

fn find(columns: &[Column], names: &[&str]) -> Option<usize> {
    let is_called =
        |column: &Column, name: &str| plain(&column.label).strip_prefix(name).is_some_and(|unit| UNITS.contains(&unit));
    names.iter().find_map(|name| columns.iter().position(|column| is_called(column, name)))
}

fn time_column(columns: &[Column]) -> Option<usize> {
    let with = |role: Role| columns.iter().position(|column| column.role == role);
    let time = find(columns, &ONSETS).or(with(Role::EventOnset)).or(with(Role::Time));
    let has_eeg = with(Role::Electrode).or(with(Role::Eeg)).is_some();
    time.or(find(columns, &["start", "starttime", "sample"]))
        .filter(|_| !has_eeg && (2..=limits::COLUMNS).contains(&columns.len()))
}

impl CueList {
    /// The heading decides the separator, since the labels may hold any of the others.
    pub fn open(path: &Path) -> Result<Self> {
        let input = Input::new(path, &ReadOptions::default())?;
        input.within(input.size, limits::TEXT_BYTES, "bytes of cues")?;
        for separator in *b"\t;,| " {
            let mut table = Table::parted_by(&input, &[separator])?;
            for (row, names) in table.glance().unwrap_or_default().iter().enumerate() {
                let columns: Vec<Column> = names.iter().map(|name| csv::column(name)).collect();
                if let Some(time) =
                    time_column(&columns).filter(|_| names.iter().filter(|name| !name.is_empty()).count() > 1)
                {
                    let duration = find(&columns, &["duration", "eventduration"]);
                    let end = find(&columns, &ENDS).filter(|&end| end != time);
                    return Ok(Self { form: table.form, input, heading: row + 1, columns, time, duration, end });
                }
            }
        }
        fail!(
            Recording,
            "{input} is no table of cues; it needs a heading, with a column called onset or time and one of labels."
        )
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.label.eq_ignore_ascii_case(name.trim()))
    }

    /// Whether its times may be on the clock of the signal's timestamps.
    pub fn may_share_clock(&self) -> bool {
        find(&self.columns, &ONSETS).is_none()
    }

    /// The seconds in one unit of its times, if its heading says.
    pub fn unit(&self) -> Option<f64> {
        csv::unit_by_name(&self.columns[self.time])
    }

    /// Whether its durations come from the cues' ends, and so are in the unit of its times.
    pub fn has_ends(&self) -> bool {
        self.duration.is_none() && self.end.is_some()
    }

    /// The Unix time of the cue in this row, if it has a date.
    pub fn date(&self, row: &Table) -> Option<f64> {
        csv::date(row, self.time)
    }

    /// The columns that hold anything, the best labels first: those that tell cues apart, under a label's name,
    /// with classes. Fractions under another name are measurements.
    pub fn candidates(&self) -> Result<Vec<Candidate>> {
        let mut seen = vec![(Code::Empty, false, false, false); self.columns.len()];
        let mut table = Table::at(&self.input, self.form, self.heading)?;
        while table.advance()? {
            for (column, (first, varies, has_classes, has_fractions)) in seen.iter_mut().enumerate().take(table.width())
            {
                let code = table.code(column);
                *has_classes = *has_classes || code.word().is_some_and(|word| !classes_in(word).is_empty());
                *has_fractions |= matches!(code, Code::Number(_)) && code.whole().is_none();
                match first {
                    Code::Empty => *first = code,
                    _ => *varies |= code != Code::Empty && code != *first,
                }
            }
        }
        let place = |at: usize| {
            let Column { label, role, .. } = &self.columns[at];
            let is_cues = matches!(role, Role::Trigger | Role::State | Role::EventLabel);
            LABELS.iter().position(|name| *name == plain(label)).or(is_cues.then_some(LABELS.len()))
        };
        let is_label = |&at: &usize| {
            let (Column { label, role, .. }, (first, .., has_fractions)) = (&self.columns[at], &seen[at]);
            let is_time = [Some(self.time), self.duration, self.end].contains(&Some(at)) || *role == Role::Time;
            *first != Code::Empty && !is_time && plain(label) != "sample" && (place(at).is_some() || !has_fractions)
        };
        let mut columns: Vec<usize> = (0..seen.len()).filter(is_label).collect();
        columns.sort_by_cached_key(|&at| {
            let (first, varies, has_classes, _) = &seen[at];
            let tells = *varies || *has_classes && !first.names_both_sides();
            (!tells, place(at).is_none(), !has_classes, place(at))
        });
        let candidate = |column: usize| {
            let (Column { label, role, .. }, &(_, varies, has_classes, _)) = (&self.columns[column], &seen[column]);
            let varies = varies && *role != Role::Other(COUNTER);
            Candidate { column, name: label.clone(), has_classes: has_classes && varies, varies }
        };
        Ok(columns.into_iter().map(candidate).collect())
    }

    /// Gives `take` each cue that has a label in the column `label`, with its row. Onsets are as the table has
    /// them, and NaN for `n/a`.
    pub fn visit(&self, label: usize, mut take: impl FnMut(Event, &Table) -> Result<()>) -> Result<()> {
        let mut table = Table::at(&self.input, self.form, self.heading)?;
        while table.advance()? {
            table.check_width(self.columns.len())?;
            if self.columns[self.time].role == Role::EventOnset && table.text(label).contains(':') {
                csv::joined_events(&table, [self.time, label], self.duration)?
                    .into_iter()
                    .try_for_each(|event| take(event, &table))?;
            } else if table.code(label) != Code::Empty {
                let is_unknown = table.text(self.time).trim() == "n/a";
                let onset = csv::stamp(&table, self.time).or(is_unknown.then_some(f64::NAN));
                let onset = onset.ok_or_else(|| table.fault("has a cue whose time cannot be read; correct it"))?;
                let duration = self.duration.map(|at| table.number(at, "the duration")).transpose()?.flatten();
                let unit = self.duration.and_then(|at| csv::unit_by_name(&self.columns[at])).unwrap_or(1.0);
                let to_end = || Some(csv::stamp(&table, self.end.filter(|_| self.has_ends())?)? - onset);
                let duration = (duration.or_else(to_end).unwrap_or(0.0) * unit).max(0.0);
                take(Event { onset, duration, label: table.code(label).label() }, &table)?;
            }
        }
        Ok(())
    }
}
