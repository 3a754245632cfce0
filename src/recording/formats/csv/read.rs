//! Reads a CSV recording: its beginning to learn the columns and the clock, all of it to check it and find its
//! events, and again for the samples.

use super::heading::{Heading, MARKER_TAGS, column};
use super::profile::{has_added_cues, profile};
use super::table::{Form, Table};
use super::timing::{self, Clock};
use super::{TRANSPOSE, unguard};
use crate::error::Result;
use crate::recording::cues::{Code, CueColumns};
use crate::recording::input::{Events, Input};
use crate::recording::layout::{Layout, find};
use crate::recording::rows::{Chunker, Row, Rows};
use crate::recording::text::{describe_legacy, printable};
use crate::recording::{Event, Recording};
use crate::signal::bursts::{Bursts, Finder};
use crate::signal::columns::roles::Role;
use crate::signal::markers::classes_in;
use crate::signal::pace::SURVEYED;

/// No common recorder writes more.
const MOST_COLUMNS: usize = 200;

pub fn open(input: &mut Input) -> Result<Recording> {
    let table = Table::open(input)?;
    let (form, mut heading, untouched) = (table.form, Heading::read(table)?, input.clone());
    let error = match read(input, form, heading.clone()) {
        Ok(recording) => return Ok(recording),
        Err(error) => error,
    };
    // A column without a heading may start at any row, so it shows only as a row that is too long.
    if !has_added_cues(Table::at(input, form, heading.rows)?, heading.columns.len()).unwrap_or(false) {
        return Err(error);
    }
    *input = untouched;
    heading.columns.push(column(""));
    read(input, form, heading)
}

fn read(input: &mut Input, form: Form, mut heading: Heading) -> Result<Recording> {
    input.guess = heading.guess.take();
    profile(Table::at(input, form, heading.rows)?, &mut heading.columns)?;
    // The columns come first, since the user's names may say which is the time; the rate follows from that.
    let placeholder = input.options.rate.unwrap_or(1.0);
    heading.columns.iter_mut().for_each(|column| column.rate = placeholder);
    let layout = Layout::new(input, &mut heading.columns)?;
    let is_bare = heading.columns.first().is_some_and(|first| first.label == "Channel 1");
    if is_bare && input.guess.is_none() && !input.left_out.is_empty() {
        let (eeg, all) = (layout.eeg.len(), heading.columns.len());
        input.guess =
            Some(format!("Its layout is guessed from the values of its {all} unnamed columns: {eeg} are read as EEG"));
    }
    let time_column = timing::time_column(&heading.columns);
    let mut plan = Plan { form, heading, layout, time_column, clock: Clock::default() };

    let stamps = plan.reader(input)?.first_stamps(input)?;
    plan.clock = Clock::new(input, time_column.map(|at| &plan.heading.columns[at]), &stamps, plan.heading.rate)?;
    let rate = plan.clock.rate;
    plan.layout.stream.rate = rate;
    plan.heading.columns.iter_mut().for_each(|column| column.rate = rate);

    let mut survey = plan.reader(input)?.survey(input)?;
    if !survey.bursts.is_empty() {
        plan.clock.bursts = survey.bursts;
        survey = plan.reader(input)?.survey(input)?;
    }
    let Survey { count, seconds, cues, mut events, warnings, .. } = survey;
    input.warnings.extend(warnings);
    let width = plan.heading.columns.len();
    if width > MOST_COLUMNS && width as u64 > count {
        input.warn(format!("It has {width} columns and only {count} rows; {TRANSPOSE}."));
    }
    cues.finish_file(input, &mut events, seconds)?;
    let (stream, input) = (plan.layout.stream.clone(), input.clone());
    Ok(Recording::new(stream, count, events.list, Chunker::new(rate, move || plan.reader(&input))))
}

/// All that is known of a file before a pass over its rows.
#[derive(Clone)]
struct Plan {
    form: Form,
    heading: Heading,
    layout: Layout,
    time_column: Option<usize>,
    clock: Clock,
}

impl Plan {
    fn reader(&self, input: &Input) -> Result<Reader> {
        let Self { form, heading, layout, time_column, clock } = self.clone();
        let needed = layout.eeg.last().map_or(0, |&(column, _)| column + 1);
        Ok(Reader { table: Table::at(input, form, heading.rows)?, heading, layout, time_column, clock, needed })
    }
}

struct Survey {
    count: u64,
    seconds: f64,
    cues: CueColumns,
    events: Events,
    bursts: Bursts,
    warnings: Vec<String>,
}

struct Reader {
    table: Table,
    heading: Heading,
    layout: Layout,
    time_column: Option<usize>,
    clock: Clock,
    /// How many cells a row needs to hold all the EEG.
    needed: usize,
}

impl Reader {
    /// Moves to the next row, past those in which CyKit has an Epoc+'s motion under the names of the electrodes.
    fn advance(&mut self) -> Result<bool> {
        const MOTION: f64 = 32.0;
        let has_kinds =
            self.heading.is_testbench && self.heading.columns.get(1).is_some_and(|kind| kind.label == "INTERPOLATED");
        while self.table.advance()? {
            if !has_kinds || self.table.value(1) != MOTION {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Slower streams and markers can have rows of their own.
    fn has_sample(&self) -> bool {
        self.table.width() >= self.needed
            && self.layout.eeg.iter().any(|&(column, _)| !self.table.text(column).trim().is_empty())
            && self.lone_word().is_none()
    }

    /// The text of a row that has nothing else but perhaps its time, if no column of cues is there to take it.
    fn lone_word(&self) -> Option<String> {
        if self.table.width() >= self.needed && !self.table.text(self.needed - 1).trim().is_empty() {
            return None;
        }
        let is_stamp = |&at: &usize| Some(at) == self.time_column && self.stamp().is_some();
        let is_tag =
            |&at: &usize| MARKER_TAGS.iter().any(|tag| self.table.code(at).is(tag)) && self.table.reaches(at + 1);
        let mut filled =
            (0..self.table.width()).filter(|at| !is_stamp(at) && !is_tag(at) && self.table.code(*at) != Code::Empty);
        let at = filled.next().filter(|_| filled.next().is_none())?;
        let is_misplaced = self.table.width() < self.needed || self.layout.eeg.iter().any(|&(column, _)| column == at);
        let word = self.table.code(at).word().filter(|word| !word.starts_with(char::is_numeric))?.to_owned();
        (is_misplaced || Some(at) == self.time_column).then_some(word)
    }

    fn stamp(&self) -> Option<f64> {
        self.time_column.and_then(|column| timing::stamp(&self.table, column))
    }

    /// Also notes when the recording began.
    fn first_stamps(mut self, input: &mut Input) -> Result<Vec<f64>> {
        let mut stamps = Vec::new();
        input.started = self.heading.started;
        while let Some(column) = self.time_column
            && stamps.len() < SURVEYED
            && self.advance()?
        {
            if stamps.is_empty() && input.started.is_none() {
                input.started = timing::date(&self.table, column);
            }
            stamps.extend(self.stamp().filter(|_| self.has_sample()));
        }
        Ok(stamps)
    }

    /// Checks every row.
    fn survey(mut self, input: &mut Input) -> Result<Survey> {
        let (mut cues, mut events) = (CueColumns::new(input, &self.heading.columns, &self.layout), Events::default());
        let [onset, duration, label] =
            [Role::EventOnset, Role::EventDuration, Role::EventLabel].map(|role| find(&self.heading.columns, role));
        let (mut finder, all) = (Finder::new(self.clock.rate), self.heading.columns.len());
        let (mut count, mut missing, mut unstamped, mut is_legacy, mut is_cut) = (0, 0u64, 0u64, false, false);
        let mut remark = None;
        while self.advance()? {
            self.table.check_width(all)?;
            if let Some(word) = self.lone_word() {
                // A line that starts with a hash or a percent sign is a remark, unless it names a class.
                let label = word.trim_start_matches(['#', '%']);
                if label == word || !classes_in(label).is_empty() {
                    events.add(input, self.clock.time_between(self.stamp()), 0.0, label.trim())?;
                } else if count > 0 {
                    remark.get_or_insert(word);
                }
                continue;
            }
            if self.table.width() < self.needed {
                let found = self.table.width();
                let fault = self.table.fault(format!(
                    "has only {found} of {all} values, as if cut short; delete that line, or if it is a cue, move that into a column called marker"
                ));
                is_cut = !self.advance()?;
                if is_cut { break } else { return Err(fault) }
            }
            if self.has_sample() {
                for &(column, _) in &self.layout.eeg {
                    let value = self.table.number(column, &self.heading.columns[column].label)?;
                    missing += u64::from(value.is_none_or(|value| !value.is_finite()));
                }
                let stamp = self.stamp();
                finder.see(self.clock.fine_seconds(stamp));
                unstamped += u64::from(stamp.is_none() && self.time_column.is_some());
                let time = self.clock.tick(stamp).0;
                (cues.restarts, count) = (self.clock.restarts, count + 1);
                cues.see(input, &mut events, time, |column| self.table.code(column))?;
            } else {
                let time = self.clock.time_between(self.stamp());
                cues.see_row(input, &mut events, time, false, |column| self.table.code(column))?;
            }
            if let Some(columns) = onset.zip(label) {
                for event in self.listed_events(columns.into(), duration)? {
                    events.add(input, self.clock.time_of(event.onset), event.duration, &event.label)?;
                }
            }
            is_legacy |= self.table.is_legacy();
        }
        let promised = self.heading.samples.unwrap_or(0);
        let doubts = [
            (unstamped > 0)
                .then(|| format!("Some of its times cannot be read ({unstamped}); those rows are timed by the rate.")),
            (missing > 0).then(|| format!("Some of its EEG values are missing ({missing}).")),
            remark.map(|remark| {
                format!("Remarks between its samples, such as \"{}\", are not used; without their first sign they are cues.", printable(&remark))
            }),
            is_legacy.then(|| describe_legacy("It")),
            (self.clock.restarts > 0)
                .then(|| "Its timestamps jump back; the rows are kept in order, with a gap there.".into()),
            is_cut.then(|| "It is cut short inside its last line; all that is whole is read.".into()),
            (count < promised)
                .then(|| format!("Its title promises {promised} samples and it holds {count}; it may be cut short.")),
        ];
        let warnings = doubts.into_iter().flatten().collect();
        Ok(Survey { count, seconds: self.clock.next_time(), cues, events, bursts: finder.finish(), warnings })
    }

    /// Events that carry their own times, as OpenViBE and intentd write them.
    fn listed_events(&self, [onset, label]: [usize; 2], duration: Option<usize>) -> Result<Vec<Event>> {
        if self.heading.is_openvibe {
            return joined_events(&self.table, [onset, label], duration);
        }
        let Some(onset) = self.table.number(onset, "the event's onset")?.filter(|onset| !onset.is_nan()) else {
            return Ok(Vec::new());
        };
        let duration = duration.map(|column| self.table.number(column, "the event's duration")).transpose()?.flatten();
        let label = unguard(self.table.text(label).trim()).into();
        Ok(vec![Event { onset, duration: duration.unwrap_or(0.0).max(0.0), label }])
    }
}

/// The events of a row in which OpenViBE has joined them with colons, on the file's own clock.
pub fn joined_events(table: &Table, [onset, label]: [usize; 2], duration: Option<usize>) -> Result<Vec<Event>> {
    let (labels, onsets) = (table.text(label), table.text(onset));
    let durations = duration.map(|column| table.text(column)).unwrap_or_default();
    let seconds = |text: &str| text.trim().replace(',', ".").parse().ok();
    let (mut onsets, mut durations) = (onsets.split(':').map(seconds), durations.split(':').map(seconds));
    let event = |label: &str| {
        let onset = onsets.next().flatten().ok_or_else(|| table.fault("has an event without a date; add it"))?;
        Ok(Event { onset, duration: durations.next().flatten().unwrap_or(0.0), label: label.into() })
    };
    labels.split(':').map(str::trim).filter(|label| !label.is_empty()).map(event).collect()
}

impl Rows for Reader {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        while self.advance()? {
            if self.has_sample() {
                (row.time, row.gap_before) = self.clock.tick(self.stamp());
                self.layout.fill(row, |column| self.table.value(column));
                return Ok(true);
            }
        }
        Ok(false)
    }
}
