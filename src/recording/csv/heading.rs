//! Everything above the first sample: titles, column names and units.

use super::numbers::is_number;
use super::table::Table;
use super::unguard;
use crate::error::{Result, fail};
use crate::recording::columns::{Column, Role, find, role};
use crate::recording::limits;
use crate::signal::units::microvolts_per;
use std::collections::HashMap;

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
}

impl Heading {
    pub fn read(table: &Table) -> Result<Self> {
        let (input, rows) = (&table.input, table.restart(0)?.glance()?);
        let numbers = |row: &[String]| row.iter().filter(|cell| is_number(cell)).count();
        let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
        let mut counts: Vec<usize> = rows.iter().map(|row| numbers(row)).filter(|&count| count > 0).collect();
        counts.sort_unstable();
        let is_markup = rows.first().is_some_and(|row| row[0].starts_with(['{', '<']));
        let Some(&usual) = counts.get(counts.len() / 2).filter(|_| !is_markup) else {
            if rows.iter().flatten().any(|cell| matches!(role(cell), Role::Electrode | Role::Time)) {
                return Err(input.without_samples());
            }
            fail!(Recording, "{input} is text but no table of samples; use an XDF, EDF, BDF, GDF or CSV recording.");
        };
        let first = rows.iter().position(|row| numbers(row) * 2 > usual).unwrap_or(0);
        let title = title_fields(&rows[..first]);

        let is_unit =
            |cell: &String| cell.len() < 12 && microvolts_per(cell.trim_matches(['(', ')', '[', ']'])).is_some();
        let is_units =
            |row: &[String]| row.iter().filter(|cell| !cell.is_empty() && is_unit(cell)).count() * 2 >= filled(row);
        let known = |row: &[String]| row.iter().filter(|cell| role(split_unit(cell).0) != Role::Unknown).count();
        let could_name = |&at: &usize| numbers(&rows[at]) == 0 && filled(&rows[at]) * 2 > usual && !is_units(&rows[at]);
        let header = (0..first).filter(could_name).max_by_key(|&at| known(&rows[at]));
        let (names, mut start): (Vec<String>, usize) = match (title.get("labels"), header) {
            (Some(labels), _) if title.contains_key("sampling") => {
                (labels.split_whitespace().map(String::from).collect(), first)
            }
            (_, Some(at)) => (rows[at].clone(), at + 1),
            _ if counts_columns(&rows[first]) => (rows[first].clone(), first + 1),
            _ => {
                let width = rows[first..].iter().filter_map(|row| row.iter().rposition(|cell| !cell.is_empty())).max();
                ((0..=width.unwrap_or(0)).map(|column| format!("Channel {}", column + 1)).collect(), first)
            }
        };
        input.within(names.len() as u64, limits::COLUMNS, "columns")?;
        let mut columns: Vec<Column> = names.iter().map(|name| column(name)).collect();
        while let Some(row) = rows.get(start).filter(|row| numbers(row) == 0) {
            if is_units(row) {
                columns
                    .iter_mut()
                    .zip(row)
                    .for_each(|(column, unit)| column.unit = unit.trim_matches(['(', ')', '[', ']']).into());
            }
            start += 1;
        }
        for (index, column) in columns.iter_mut().enumerate().filter(|(_, column)| column.role == Role::Unknown) {
            let has_numbers = rows[start..].iter().any(|row| row.get(index).is_some_and(|cell| is_number(cell)));
            if column.label.is_empty() || !has_numbers {
                column.role = Role::Other("holds no numbers");
            }
        }
        if let (Some(label), None) = (find(&columns, Role::EventLabel), find(&columns, Role::EventOnset)) {
            columns[label].role = Role::Trigger;
        }
        if names.iter().any(|name| name.eq_ignore_ascii_case("marker_value"))
            && names[0].eq_ignore_ascii_case("latency")
        {
            fail!(Recording, "{input} holds EmotivPRO's markers and no EEG; name the recording that lies beside it.");
        }

        let in_name = |name: &String| name.to_lowercase().strip_prefix("time:")?.strip_suffix("hz")?.parse().ok();
        let openvibe_rate = names.iter().find_map(in_name);
        let stated = ["sampling rate", "sampling", "sample rate"].iter().find_map(|key| title.get(*key));
        let rate = openvibe_rate.or_else(|| eeg_rate(stated?)).filter(|rate| limits::RATE.contains(rate));
        let samples = title.get("samples").and_then(|count| count.parse().ok());
        Ok(Self { columns, rows: start, rate, samples, is_openvibe: openvibe_rate.is_some() })
    }
}

/// The `key:value` pairs of Emotiv's title lines.
fn title_fields(rows: &[Vec<String>]) -> HashMap<String, String> {
    // Joined again, because a title keeps its commas and semicolons whatever separates the columns.
    let text = rows.iter().map(|row| row.join(",")).collect::<Vec<_>>().join(",");
    let pairs = text.split(',').filter_map(|cell| cell.split_once([':', '=']));
    pairs
        .map(|(key, value)| {
            (key.trim_matches([' ', '#', '%', '"']).to_lowercase(), value.trim_matches([' ', '"']).into())
        })
        .collect()
}

/// From `128`, `128 Hz` or `eeg_128;mot_64`.
fn eeg_rate(stated: &str) -> Option<f64> {
    let stated = stated.to_lowercase();
    let eeg = stated.split(';').find_map(|part| part.trim().strip_prefix("eeg_")).unwrap_or(&stated);
    eeg.trim_end_matches("hz").trim().parse().ok()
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

fn column(name: &str) -> Column {
    // A space after the separator hides the quotes from the parser.
    let (label, unit) = split_unit(unguard(name.trim_matches('"')));
    Column::new(label, unit, 0.0)
}
