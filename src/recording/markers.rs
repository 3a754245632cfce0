//! Events that are stored as columns beside the EEG.

use super::columns::{Column, Role};
use super::input::{Events, Input};
use super::side_files;
use crate::error::Result;
use std::borrow::Cow;
use std::collections::HashMap;

/// A column in which a run of one value is an event.
struct Runs {
    column: usize,
    role: Role,
    value: String,
    event: Option<usize>,
}

/// Watches the marker columns, row by row.
pub struct Markers {
    period: f64,
    runs: Vec<Runs>,
    index_column: Option<usize>,
    value_column: Option<usize>,
    /// The event for each of EmotivPRO's marker numbers.
    numbered: HashMap<i64, usize>,
    is_emotiv: bool,
}

impl Markers {
    /// Takes the columns that have the EEG's `rate`.
    pub fn new(columns: &[Column], rate: f64) -> Self {
        let usable = || columns.iter().enumerate().filter(|(_, column)| column.rate == rate);
        let find = |role: Role| usable().find(|(_, column)| column.role == role).map(|(index, _)| index);
        let runs = usable()
            .filter(|(_, column)| matches!(column.role, Role::Trigger | Role::State))
            .map(|(column, found)| Runs { column, role: found.role, value: String::new(), event: None })
            .collect();
        let (index_column, value_column) = (find(Role::MarkerIndex), find(Role::MarkerValue));
        let is_emotiv = index_column.or(find(Role::Counter)).is_some();
        Self { period: 1.0 / rate, runs, index_column, value_column, numbered: HashMap::new(), is_emotiv }
    }

    pub fn has_columns(&self) -> bool {
        !self.runs.is_empty() || self.index_column.is_some()
    }

    /// `cell` gives the text in a column, with any number in its shortest form.
    pub fn see<'a>(
        &mut self,
        input: &Input,
        events: &mut Events,
        time: f64,
        cell: impl Fn(usize) -> Cow<'a, str>,
    ) -> Result<()> {
        for run in &mut self.runs {
            let value = cell(run.column);
            if value != run.value {
                let is_idle = value.is_empty() || value == "0" && run.role == Role::Trigger;
                let duration = if run.role == Role::State { self.period } else { 0.0 };
                run.event = if is_idle { None } else { Some(events.add(input, time, duration, &value)?) };
                run.value = value.into_owned();
            } else if let Some(event) = run.event {
                events.list[event].duration = time + self.period - events.list[event].onset;
            }
        }
        // An interval starts at number n and ends at -n.
        match self.index_column.and_then(|column| cell(column).parse::<i64>().ok()) {
            Some(number @ 1..) => {
                let value = self.value_column.map(&cell).filter(|value| !value.is_empty());
                let label = value.unwrap_or_else(|| format!("marker {number}").into());
                self.numbered.insert(number, events.add(input, time, 0.0, &label)?);
            }
            Some(number @ ..=-1) => {
                if let Some(&event) = self.numbered.get(&number.saturating_neg()) {
                    events.list[event].duration = (time - events.list[event].onset).max(0.0);
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn see_numbers(
        &mut self,
        input: &Input,
        events: &mut Events,
        time: f64,
        cell: impl Fn(usize) -> f64,
    ) -> Result<()> {
        self.see(input, events, time, |column| label(cell(column)))
    }

    /// Adds what EmotivPRO keeps in files beside the recording.
    pub fn finish(self, input: &mut Input, events: &mut Events) -> Result<()> {
        if self.is_emotiv { side_files::apply(input, events, &self.numbered) } else { Ok(()) }
    }
}

/// A marker's number as its label.
pub fn label(code: f64) -> Cow<'static, str> {
    match code {
        0.0 => "0".into(),
        code if code.is_finite() => code.to_string().into(),
        _ => "".into(),
    }
}
