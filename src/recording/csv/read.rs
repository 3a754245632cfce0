//! Reads a CSV recording: once through to check it and find its events, and again for the samples.

use super::heading::Heading;
use super::numbers::Cell;
use super::table::Table;
use super::timing::{self, Clock};
use super::unguard;
use crate::error::Result;
use crate::recording::Recording;
use crate::recording::columns::{Column, Layout, Role, find};
use crate::recording::input::{Events, Input};
use crate::recording::markers::{self, Markers};
use crate::recording::rows::{Chunker, Row, Rows};
use std::borrow::Cow;

pub fn open(input: &mut Input) -> Result<Recording> {
    let table = Table::open(input)?;
    let Heading { mut columns, rows: skipped, rate: stated, samples: promised, is_openvibe } = Heading::read(&table)?;
    // The columns come first, since the user's names may say which is the time; the rate follows from that.
    let placeholder = input.options.rate.unwrap_or(1.0);
    columns.iter_mut().for_each(|column| column.rate = placeholder);
    let mut layout = Layout::new(input, &mut columns)?;
    let time_column = timing::time_column(&columns);
    let reader = |layout: &Layout, columns: &[Column], clock: &Clock| -> Result<Reader> {
        let (layout, columns, clock) = (layout.clone(), columns.to_vec(), clock.clone());
        Ok(Reader { table: table.restart(skipped)?, columns, layout, time_column, clock })
    };

    let stamps = reader(&layout, &columns, &Clock::default())?.first_stamps()?;
    let clock = Clock::new(input, time_column.map(|column| &columns[column]), &stamps, stated)?;
    layout.stream.rate = clock.rate;
    columns.iter_mut().for_each(|column| column.rate = clock.rate);

    let (count, events) = reader(&layout, &columns, &clock)?.survey(input, is_openvibe)?;
    if let Some(promised) = promised.filter(|&promised| count < promised) {
        input
            .warnings
            .push(format!("Its title promises {promised} samples and it holds {count}; it may be cut short."));
    }
    let rows = Chunker::new(reader(&layout, &columns, &clock)?, clock.rate);
    Ok(Recording::new(layout.stream, count, events.list, rows))
}

struct Reader {
    table: Table,
    columns: Vec<Column>,
    layout: Layout,
    time_column: Option<usize>,
    clock: Clock,
}

impl Reader {
    /// Slower streams and markers can have rows of their own.
    fn has_sample(&self) -> bool {
        self.layout.eeg.iter().any(|&(column, _)| !self.table.text(column).trim().is_empty())
    }

    fn stamp(&self) -> Option<f64> {
        self.time_column.and_then(|column| timing::stamp(&self.table, column))
    }

    fn first_stamps(mut self) -> Result<Vec<f64>> {
        let mut stamps = Vec::new();
        while self.time_column.is_some() && stamps.len() < timing::SURVEYED && self.table.advance()? {
            stamps.extend(self.stamp().filter(|_| self.has_sample()));
        }
        Ok(stamps)
    }

    /// Checks every row, and returns the number of samples and the events.
    fn survey(mut self, input: &mut Input, is_openvibe: bool) -> Result<(u64, Events)> {
        let (mut markers, mut events) = (Markers::new(&self.columns, self.clock.rate), Events::default());
        let [onset, duration, label] =
            [Role::EventOnset, Role::EventDuration, Role::EventLabel].map(|role| find(&self.columns, role));
        let needed = self.layout.eeg.iter().map(|&(column, _)| column + 1).max().unwrap_or(0);
        let (mut count, mut missing, mut unstamped, mut is_legacy) = (0, 0u64, 0u64, false);
        while self.table.advance()? {
            let (width, known) = (self.table.width(), events.list.len());
            self.table.check_width(self.columns.len())?;
            if width < needed {
                let all = self.columns.len();
                return Err(self
                    .table
                    .fault(format!("has only {width} of {all} values, as if cut short; delete that line")));
            }
            let mut time = self.clock.next_time();
            if self.has_sample() {
                for &(column, _) in &self.layout.eeg {
                    missing += u64::from(
                        self.table.number(column, &self.columns[column].label)?.is_none_or(|value| !value.is_finite()),
                    );
                }
                let stamp = self.stamp();
                unstamped += u64::from(stamp.is_none() && self.time_column.is_some());
                (time, count) = (self.clock.tick(stamp).0, count + 1);
            }
            markers.see(input, &mut events, time, |column| self.marker(column))?;
            if let Some(columns) = onset.zip(label) {
                self.listed_events(input, &mut events, columns, duration, is_openvibe)?;
            }
            is_legacy |= events.list.len() > known && self.table.is_legacy();
        }
        let doubts = [
            (
                unstamped > 0,
                format!("Some of its times cannot be read ({unstamped}); those rows are timed by the rate."),
            ),
            (missing > 0, format!("Some of its EEG values are missing ({missing}).")),
            (
                is_legacy,
                "It is not UTF-8, so its labels are read as Windows-1252; if they look wrong, save it as UTF-8.".into(),
            ),
            (self.clock.went_back, "Its timestamps jump back; the rows are kept in order, with a gap there.".into()),
        ];
        input.warnings.extend(doubts.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning));
        markers.finish(input, &mut events)?;
        Ok((count, events))
    }

    fn marker(&self, column: usize) -> Cow<'_, str> {
        match self.table.cell(column) {
            Cell::Number(code) => markers::label(code),
            Cell::Empty => "".into(),
            Cell::Text | Cell::Ambiguous => self.table.text(column).trim().to_owned().into(),
        }
    }

    /// Events that carry their own times, as OpenViBE and intentd write them.
    fn listed_events(
        &self,
        input: &Input,
        events: &mut Events,
        (onset, label): (usize, usize),
        duration: Option<usize>,
        is_openvibe: bool,
    ) -> Result<()> {
        if is_openvibe {
            let (labels, onsets) = (self.table.text(label), self.table.text(onset));
            let durations = duration.map(|column| self.table.text(column)).unwrap_or_default();
            let seconds = |text: &str| text.trim().replace(',', ".").parse().ok();
            let (mut onsets, mut durations) = (onsets.split(':').map(seconds), durations.split(':').map(seconds));
            for label in labels.split(':').map(str::trim).filter(|label| !label.is_empty()) {
                let onset =
                    onsets.next().flatten().ok_or_else(|| self.table.fault("has an event without a date; add it"))?;
                events.add(input, self.clock.time_of(onset), durations.next().flatten().unwrap_or(0.0), label)?;
            }
        } else if let Some(onset) = self.table.number(onset, "the event's onset")?.filter(|onset| !onset.is_nan()) {
            let duration =
                duration.map(|column| self.table.number(column, "the event's duration")).transpose()?.flatten();
            events.add(
                input,
                self.clock.time_of(onset),
                duration.unwrap_or(0.0).max(0.0),
                unguard(self.table.text(label).trim()),
            )?;
        }
        Ok(())
    }
}

impl Rows for Reader {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        while self.table.advance()? {
            if self.has_sample() {
                (row.time, row.gap_before) = self.clock.tick(self.stamp());
                self.layout.fill(row, |column| match self.table.cell(column) {
                    Cell::Number(value) => value,
                    _ => f64::NAN,
                });
                return Ok(true);
            }
        }
        Ok(false)
    }
}
