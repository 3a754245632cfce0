//! Everything above the first sample: titles, column names and units.

use super::numbers::{is_number, likely_value};
use super::table::Table;
use super::{TRANSPOSE, recorders, unguard};
use crate::error::{Result, fail};
use crate::recording::layout::find;
use crate::recording::{cues, dates, limits};
use crate::signal::columns::Column;
use crate::signal::columns::roles::{NO_NAME, Role, role};
use crate::signal::units::microvolts_per;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Heading {
    /// Their rate is not filled in.
    pub columns: Vec<Column>,
    /// How many rows it takes.
    pub rows: usize,
    pub rate: Option<f64>,
    /// How many samples the title promises.
    pub samples: Option<u64>,
    /// OpenViBE puts several events in one cell, with colons between them.
    pub is_openvibe: bool,
    /// Whether the title names the columns, as TestBench's and CyKit's do.
    pub is_testbench: bool,
    pub started: Option<f64>,
    /// How the columns were told apart, if nothing names them.
    pub guess: Option<String>,
}

/// What may stand before the word in a marker's own row.
pub const MARKER_TAGS: [&str; 2] = ["marker", "event"];

impl Heading {
    pub fn read(mut table: Table) -> Result<Self> {
        let (rows, input) = (table.glance()?, &table.input);
        let numbers = |row: &[String]| row.iter().filter(|cell| is_number(cell)).count();
        let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
        let mut counts: Vec<usize> = rows.iter().map(|row| numbers(row)).filter(|&count| count > 0).collect();
        counts.sort_unstable();
        let is_markup = rows.first().is_some_and(|row| row[0].starts_with(['{', '<']));
        let Some(&usual) = counts.get(counts.len() / 2).filter(|_| !is_markup) else {
            if rows.iter().flatten().any(|cell| matches!(role(cell), Role::Electrode | Role::Time)) {
                return Err(input.without_samples());
            }
            fail!(
                Recording,
                "{input} is text but no table of samples; use an XDF, EDF, BDF, GDF, BrainVision or CSV recording."
            );
        };
        let first = rows.iter().position(|row| numbers(row) * 2 > usual).unwrap_or(0);
        let title = title_fields(&rows[..first]);

        let bare = |unit: &str| unit.trim_matches(['(', ')', '[', ']']).to_owned();
        let is_unit = |cell: &String| cell.len() < 12 && microvolts_per(&bare(cell)).is_some();
        let is_units =
            |row: &[String]| row.iter().filter(|cell| !cell.is_empty() && is_unit(cell)).count() * 2 >= filled(row);
        let known = |row: &[String]| row.iter().filter(|cell| role(split_unit(cell).0) != Role::Unknown).count();
        let could_name = |&at: &usize| numbers(&rows[at]) == 0 && filled(&rows[at]) * 2 > usual && !is_units(&rows[at]);
        let is_remark = |&at: &usize| rows[at][0].starts_with('%') && rows[at][0].contains('=');
        let header = (0..first).filter(|at| could_name(at) && !is_remark(at)).max_by_key(|&at| known(&rows[at]));
        let labels = title.get("labels").filter(|_| title.contains_key("sampling"));
        let (mut names, mut start, guess) = match (labels, header) {
            (Some(labels), _) => (labels.split_whitespace().map(String::from).collect(), first, None),
            (_, Some(at)) => (rows[at].clone(), at + 1, None),
            _ => bare_names(&rows, first, &title),
        };
        if names.len() > limits::COLUMNS {
            let (count, limit) = (names.len(), limits::COLUMNS);
            fail!(Recording, "{input} has {count} columns and the limit is {limit}; {TRANSPOSE}.");
        }
        recorders::name_openbci_marker(&mut names);
        let mut columns: Vec<Column> = names.iter().map(|name| column(name)).collect();
        // A marker's row may come before the first sample: a word, alone or after a time of day or a tag.
        let is_marker = |row: &[String]| match filled(row) {
            1 => !is_units(row) && row[0].len() > 3 && !row[0].starts_with(['(', '[']),
            2 if MARKER_TAGS.iter().any(|tag| row[0].eq_ignore_ascii_case(tag)) => true,
            _ => row[0].starts_with(|c: char| c.is_ascii_digit()) && row[0].contains(':'),
        };
        while let Some(row) = rows.get(start).filter(|row| numbers(row) == 0 && !is_marker(row)) {
            if is_units(row) {
                columns.iter_mut().zip(row).for_each(|(column, unit)| column.unit = bare(unit));
            }
            start += 1;
        }
        if let (Some(label), None) = (find(&columns, Role::EventLabel), find(&columns, Role::EventOnset)) {
            columns[label].role = Role::Trigger;
        }
        if names.iter().any(|name| name.eq_ignore_ascii_case("marker_value"))
            && names[0].eq_ignore_ascii_case("latency")
        {
            fail!(Recording, "{input} holds EmotivPRO's markers and no EEG; name the recording that lies beside it.");
        }
        if cues::is_heading(&columns) {
            fail!(
                Recording,
                "{input} holds cues and no EEG", flags: "name the recording instead, and give this file with --cues"
            );
        }

        let in_name = |name: &String| name.to_lowercase().strip_prefix("time:")?.strip_suffix("hz")?.parse().ok();
        let openvibe_rate = names.iter().find_map(in_name);
        let stated = ["sampling rate", "sampling", "sample rate"].iter().find_map(|key| title.get(*key));
        // OpenViBE once wrote it in the first row of a column of its own.
        let in_column = names.iter().position(|name| name.eq_ignore_ascii_case("Sampling Rate"));
        let in_row = || likely_value(rows.get(start)?.get(in_column?)?);
        let rate = openvibe_rate
            .or_else(|| eeg_rate(stated?))
            .or_else(in_row)
            .filter(|rate| *rate == 0.0 || limits::RATE.contains(rate));
        let samples = title.get("samples").and_then(|count| count.parse().ok());
        let unix = title.get("start timestamp").and_then(|stamp| dates::unix(stamp.parse().ok()?));
        let started = unix.or_else(|| dates::parse("%d.%m.%y %H.%M.%S", title.get("recorded")?));
        let (is_openvibe, is_testbench) = (openvibe_rate.is_some(), labels.is_some());
        Ok(Self { columns, rows: start, rate, samples, is_openvibe, is_testbench, started, guess })
    }
}

/// Names for a table that has none, the row of its first sample, and what was guessed. `first` is its first row of
/// numbers.
fn bare_names(
    rows: &[Vec<String>],
    first: usize,
    title: &HashMap<String, String>,
) -> (Vec<String>, usize, Option<String>) {
    let is_openbci = rows[..first].iter().any(|row| ["%OpenBCI", "%OBCI"].iter().any(|name| row[0].starts_with(name)));
    if is_openbci || title.get("first column").is_some_and(|name| name == "SampleIndex") {
        let channels = title.get("number of channels").and_then(|count| count.parse().ok());
        let widest = rows[first..].iter().rev().max_by_key(|row| row.len()).unwrap_or(&rows[first]);
        return (recorders::old_openbci(channels, widest), first, None);
    }
    let start = first + usize::from(counts_columns(&rows[first]));
    let last = rows[first..].iter().filter_map(|row| row.iter().rposition(|cell| !cell.is_empty())).max().unwrap_or(0);
    // pandas puts its row numbers first, under no name.
    let indexed = usize::from(start > first && rows[first][0].is_empty());
    let whole = rows[start..].iter().filter(|row| row.len() > last);
    let samples: Vec<Vec<String>> = whole.map(|row| row[indexed..].into()).collect();
    match recorders::brainflow(&samples, last + 1 - indexed).filter(|_| !samples.is_empty()) {
        Some((names, guess)) => {
            (std::iter::repeat_n(String::new(), indexed).chain(names).collect(), start, Some(guess))
        }
        None if start > first => (rows[first].clone(), start, None),
        None => (recorders::unnamed(last + 1), start, None),
    }
}

/// The `key:value` pairs of Emotiv's and OpenBCI's title lines.
fn title_fields(rows: &[Vec<String>]) -> HashMap<String, String> {
    // Joined again, because a title keeps its commas and semicolons whatever separates the columns.
    let text = rows.iter().map(|row| row.join(",")).collect::<Vec<_>>().join(",").replace('\u{a0}', " ");
    let pairs = text.split(',').filter_map(|cell| cell.split_once([':', '=']));
    let key = |key: &str| key.trim_matches([' ', '#', '%', '"']).to_lowercase();
    pairs.map(|(name, value)| (key(name), value.trim_matches([' ', '"']).into())).collect()
}

/// From `128`, `128 Hz`, `eeg_128;mot_64` or CyKit's `128subject:`.
fn eeg_rate(stated: &str) -> Option<f64> {
    let stated = stated.to_lowercase();
    let eeg = stated.split(';').find_map(|part| part.trim().strip_prefix("eeg_")).unwrap_or(&stated);
    eeg.split(|c: char| c.is_alphabetic() || c == ' ').next()?.parse().ok()
}

/// Whether a row is 0, 1, 2… or 1, 2, 3…, as programs name the columns of a bare array.
fn counts_columns(row: &[String]) -> bool {
    let numbered: Vec<&String> = row.iter().filter(|cell| is_number(cell)).collect();
    let from = |start: usize| numbered.iter().zip(start..).all(|(cell, number)| **cell == number.to_string());
    numbered.len() > 2 && (from(0) || from(1))
}

/// `AF3 (mV)` or `time [ms]` as a name and a unit.
fn split_unit(name: &str) -> (&str, &str) {
    let name = name.trim_start_matches(['#', '%', ' ', '\u{feff}']);
    let split = name.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
    let suffixed = || name.rsplit_once('_').filter(|(_, unit)| ["uV", "µV", "mV"].contains(unit));
    split.or_else(suffixed).map_or((name, ""), |(name, unit)| (name.trim(), unit.trim()))
}

pub fn column(name: &str) -> Column {
    // A space after the separator hides the quotes from the parser.
    let (label, unit) = split_unit(unguard(name.trim_matches('"')));
    let column = Column::new(&label.replace('\u{a0}', " "), unit, 0.0);
    if label.is_empty() { Column { role: Role::Spare(NO_NAME), ..column } } else { column }
}
