//! Names for the columns of the recorders that write none. They are those of today's OpenBCI GUI, so that a model
//! trained on one of a board's files fits the others.

use super::numbers::likely_value;
use crate::recording::text::list;
use crate::signal::columns::content::UNIX_TIME;
use std::ops::Range;

/// The old OpenBCI GUI: an index, the `channels`, any three of accelerometer or inputs, and one or two clocks.
pub fn old_openbci(channels: Option<usize>, row: &[String]) -> Vec<String> {
    let is_clock = |cell: &&String| cell.contains(':') || likely_value(cell).is_some_and(|value| value > UNIX_TIME);
    let width = row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let values = width - row[..width].iter().rev().take_while(is_clock).count();
    let channels = channels.or([16, 8, 4].into_iter().find(|&channels| channels < values));
    let mut names = name(width, 1..channels.map_or(values, |channels| values.min(channels.saturating_add(1))), 3);
    // A time of day starts again at midnight, so the last clock is the best; but a spreadsheet rounds it to nothing.
    names[values..].fill("Date".into());
    let best = (values..width).rfind(|&at| !row[at].contains(['E', 'e']));
    best.into_iter().for_each(|at| names[at] = "Timestamp".into());
    names
}

/// Version 5 of the OpenBCI GUI calls its marker `Other`, like seven columns before it.
pub fn name_openbci_marker(names: &mut [String]) {
    let time = names.windows(2).position(|pair| pair[0].trim() == "Timestamp" && pair[1].trim() == "Other");
    if let Some(time) = time.filter(|_| names.iter().any(|name| name.trim() == "EXG Channel 0")) {
        names[time + 1] = "Marker Channel".into();
    }
}

/// BrainFlow: a counter, the EEG, the board's other signals, Unix time and, from version 4 on, a marker.
/// Also returns what was guessed, as the start of a sentence.
pub fn brainflow(rows: &[Vec<String>], width: usize) -> Option<(Vec<String>, String)> {
    // A stray bad cell must not change what the columns are.
    let all = |at: usize, test: fn(f64) -> bool| {
        50 * rows.iter().filter(|row| !likely_value(&row[at]).is_some_and(test)).count() <= rows.len()
    };
    let time = (width.checked_sub(2)?..width).find(|&at| all(at, |value| (UNIX_TIME..1e10).contains(&value)))?;
    let counts = |at: usize| all(at, |value| value >= 0.0 && value.fract() == 0.0) && rises(rows, at);
    let (board, eeg, motion) = match time {
        13 if counts(0) => ("a Ganglion", 1..5, 3),
        22 if counts(0) => ("a Cyton", 1..9, 3),
        // These two have one width, and the second has its accelerometer where the first has more EEG.
        23 if counts(0) && (5..8).any(|at| moves_like_eeg(rows, at)) => ("an NTL WiFi", 1..9, 3),
        23 if counts(0) => ("a Ganglion on WiFi", 1..5, 3),
        30 if counts(0) => ("a Cyton with Daisy", 1..17, 3),
        5 | 6 if counts(0) && time + 2 == width => ("a Muse", 1..5, 0),
        33 if counts(0) => ("a FreeEEG32", 1..33, 0),
        17 if counts(15) => ("a Unicorn", 0..8, 6),
        _ if counts(0) && time + 2 == width => ("some board", 0..0, 0),
        _ => return None,
    };
    let others = list((eeg.end..time).filter(|&at| moves_like_eeg(rows, at)).map(|at| (at + 1).to_string()));
    let read = match (eeg.start + 1, eeg.end) {
        (_, 0) => "the values decide which columns are EEG".into(),
        (from, to) if others.is_empty() => format!("columns {from} to {to} are read as EEG"),
        (from, to) => format!("columns {from} to {to} are read as EEG, and not {others}, which move as much"),
    };
    let evidence = format!("a counter, and Unix time in column {} of {width}", time + 1);
    let mut names = if eeg.is_empty() { unnamed(width) } else { name(width, eeg, motion) };
    names[time] = "Timestamp".into();
    names[time + 1..].fill("Marker Channel".into());
    Some((names, format!("Its layout is guessed to be BrainFlow's for {board}, from {evidence}: {read}")))
}

pub fn unnamed(width: usize) -> Vec<String> {
    (1..=width).map(|column| format!("Channel {column}")).collect()
}

fn name(width: usize, eeg: Range<usize>, motion: usize) -> Vec<String> {
    let name = |at: usize| match at.checked_sub(eeg.end) {
        _ if at < eeg.start => "Sample Index".into(),
        None => format!("EXG Channel {}", at - eeg.start),
        // In its other modes a board puts its inputs where the accelerometer was.
        Some(after) if after < motion => format!("Aux or Accel {after}"),
        Some(_) => format!("Other {}", at + 1),
    };
    (0..width).map(name).collect()
}

/// Whether a column changes with most rows, both ways, and by more than an accelerometer's few g.
fn moves_like_eeg(rows: &[Vec<String>], at: usize) -> bool {
    let values: Vec<f64> = rows.iter().filter_map(|row| likely_value(&row[at])).collect();
    let changes = values.windows(2).filter(|pair| pair[1] != pair[0]).count();
    2 * changes > values.len() && !rises(rows, at) && values.iter().any(|value| (value - values[0]).abs() > 4.0)
}

fn rises(rows: &[Vec<String>], at: usize) -> bool {
    let values: Vec<f64> = rows.iter().filter_map(|row| likely_value(&row[at])).collect();
    10 * values.windows(2).filter(|pair| pair[1] < pair[0]).count() <= values.len()
}
