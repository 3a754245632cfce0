//! The files in which EmotivPRO keeps a recording's markers. The recording itself has only their numbers.

use super::list::CueList;
use crate::error::{Result, fail};
use crate::recording::input::{Events, Input};
use crate::recording::{Event, text};
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::Value;
use std::collections::HashMap;
use std::path::PathBuf;

/// `numbered` gives the event, already in `events`, for each marker number in the recording.
pub fn apply(input: &mut Input, events: &mut Events, numbered: &HashMap<i64, usize>) -> Result<()> {
    if let Some(side) = beside(input, &["_intervalMarker.csv"]).next() {
        return intervals(&CueList::open(&side)?, events, numbered);
    }
    for side in beside(input, &["cortex.marker.json", ".marker.json", ".json"]) {
        let json = text::read_to_string(&side)?;
        // Other programs keep JSON of the same name.
        if json.contains("\"Markers\"") {
            let Ok(List { markers }) = serde_json::from_str(&json) else {
                fail!(Recording, "The marker file {} is damaged; export it again, or move it away.", side.display());
            };
            return cortex(input, events, numbered, &markers);
        }
    }
    if numbered.values().any(|&event| events.list[event].label.starts_with("marker ")) {
        input.warn("Its markers have no names; put EmotivPRO's .json or _intervalMarker.csv beside it.");
    }
    Ok(())
}

/// The files that exist among those named like the recording, with or without its `.md.pm.bp`.
fn beside(input: &Input, endings: &[&str]) -> impl Iterator<Item = PathBuf> + use<> {
    let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
    let mut base = &*stem;
    while let Some((rest, "md" | "mc" | "pm" | "fe" | "bp")) = base.rsplit_once('.') {
        base = rest;
    }
    let named = |ending: &&str| [&*stem, base].map(|stem| input.path.with_file_name(format!("{stem}{ending}")));
    endings.iter().flat_map(named).collect::<Vec<_>>().into_iter().filter(|path| path.is_file())
}

/// Gives the event of marker `number` its details, or adds it if the recording does not have it.
fn place(input: &Input, events: &mut Events, known: Option<usize>, event: Event) -> Result<()> {
    let added = events.add(input, event.onset, event.duration, &event.label)?;
    if let Some(known) = known.filter(|&known| known < added) {
        events.list.swap_remove(known);
    }
    Ok(())
}

fn intervals(list: &CueList, events: &mut Events, numbered: &HashMap<i64, usize>) -> Result<()> {
    let (side, id) = (&list.input, list.column("marker_id"));
    let Some(label) = list.column("type") else {
        fail!(Recording, "The marker file {side} lacks the columns latency, duration and type; export it again.");
    };
    list.visit(label, |event, row| {
        let known = id.and_then(|id| numbered.get(&row.code(id).whole()?).copied());
        place(side, events, known, event)
    })
}

#[derive(Deserialize)]
struct List {
    #[serde(rename = "Markers")]
    markers: Vec<Marker>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Marker {
    index: i64,
    label: Value,
    value: Value,
    start_datetime: Option<String>,
    end_datetime: Option<String>,
}

impl Marker {
    /// Its label, unless that is only a running number and the value says more.
    fn name(&self) -> String {
        let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let label = Some(&self.label).filter(|label| !label.is_null()).map(plain).unwrap_or_default();
        let is_poor = label.is_empty() || label.parse::<i64>().is_ok();
        if is_poor && !self.value.is_null() { plain(&self.value) } else { label }
    }

    fn span(&self) -> Option<(Timestamp, f64)> {
        let [start, end] =
            [&self.start_datetime, &self.end_datetime].map(|text| text.as_ref()?.parse::<Timestamp>().ok());
        Some((start?, end.unwrap_or(start?).duration_since(start?).as_secs_f64()))
    }
}

fn cortex(input: &mut Input, events: &mut Events, numbered: &HashMap<i64, usize>, markers: &[Marker]) -> Result<()> {
    // A row holds one marker, so others of the same instant are placed from one that the recording does have.
    let anchor =
        markers.iter().find_map(|marker| Some((marker.span()?.0, events.list[*numbered.get(&marker.index)?].onset)));
    let mut unplaced = 0;
    for marker in markers {
        let known = numbered.get(&marker.index).copied();
        let in_file = known.map(|event| (events.list[event].onset, events.list[event].duration));
        let since_anchor =
            |start: Timestamp| anchor.map(|(then, onset)| onset + start.duration_since(then).as_secs_f64());
        let by_date = marker.span().and_then(|(start, duration)| Some((since_anchor(start)?, duration)));
        match in_file.or(by_date) {
            Some((onset, duration)) => {
                let duration = by_date.map_or(duration, |(_, dated)| dated);
                place(input, events, known, Event { onset, duration, label: marker.name() })?;
            }
            None => unplaced += 1,
        }
    }
    if unplaced > 0 {
        input.warn(format!(
            "Its marker file lists markers ({unplaced}) that it has no marker column for; they are left out."
        ));
    }
    Ok(())
}
