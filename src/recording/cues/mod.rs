//! Events that are stored as columns beside the EEG, or outside its file. Every source is ranked, the best is used,
//! and the rest are listed with the option that would use them.

mod code;
mod emotiv;
mod epochs;
mod list;
mod names;
mod outside;
mod placing;
mod watch;

use super::input::{Events, Input, UNUSED, USED};
use super::layout::{self, Layout};
use super::text::printable;
use crate::error::Result;
use crate::signal::channels::stem;
use crate::signal::columns::Column;
use crate::signal::columns::content::Content;
use crate::signal::columns::roles::{ANALOGUE, Role, epoch_rank};
use crate::signal::markers::classes_in;
pub use code::{Code, truth};
use epochs::{Epochs, PAUSE_S};
pub use list::is_heading;
pub use names::LabelFrom;
pub use outside::{BESIDE, Outside, is_cue_file, offer_file};
use std::collections::HashMap;
use watch::{Look, Watch};

/// Watches every column that may hold cues, row by row.
pub struct CueColumns {
    watches: Vec<Watch>,
    epochs: Vec<Epochs>,
    /// How often the clock has started again.
    pub restarts: u32,
    /// How often it has paused, and the time of the latest sample.
    pauses: (u32, f64),
    /// Whether the user has said where the cues are.
    is_directed: bool,
    index_column: Option<usize>,
    value_column: Option<usize>,
    /// The event for each of EmotivPRO's marker numbers.
    numbered: HashMap<i64, usize>,
    is_emotiv: bool,
}

impl CueColumns {
    pub fn new(input: &mut Input, columns: &[Column], layout: &Layout) -> Self {
        let (rate, mut watches, mut index_column) = (layout.stream.rate, Vec::new(), None);
        let has_index = layout::find(columns, Role::MarkerIndex).is_some();
        for (at, (column, name)) in columns.iter().zip(layout::names(columns)).enumerate() {
            if layout.eeg.binary_search_by_key(&at, |&(column, _)| column).is_ok() {
                continue;
            }
            let is_named = matches!(column.role, Role::Trigger | Role::State);
            let may_hold_codes =
                matches!(column.content, Content::Unseen | Content::Empty | Content::Constant(_) | Content::Codes);
            let has_words = column.may_hold_words() && matches!(column.content, Content::Empty | Content::Constant(_));
            // EmotivPRO's MarkerType only describes the marker at MarkerIndex.
            let is_open = (has_words || column.needs_content() && may_hold_codes)
                && !(has_index && name.eq_ignore_ascii_case("MarkerType"));
            let is_chosen = input.chooses_cues(|word| {
                word.eq_ignore_ascii_case(&name) || is_named && word.eq_ignore_ascii_case(column.label.trim())
            });
            if column.role == Role::MarkerIndex && column.rate == rate && is_chosen != Some(false) {
                index_column = index_column.or(Some(at));
            } else if is_chosen.unwrap_or(is_named || is_open) {
                watches.push(Watch::new(at, name, column, rate, is_chosen.is_some()));
            } else if is_named {
                input.leave_out(&name, UNUSED);
            }
        }
        let beside = |role: Role| columns.iter().position(|column| column.role == role && column.rate == rate);
        let is_directed = input.options.cues.is_some();
        let is_emotiv = index_column.is_some() || beside(Role::Counter).is_some() && !is_directed;
        let value_column = beside(Role::MarkerValue);
        let (epochs, numbered) = (Epochs::among(columns), HashMap::new());
        Self {
            watches,
            epochs,
            restarts: 0,
            pauses: (0, f64::NAN),
            is_directed,
            index_column,
            value_column,
            numbered,
            is_emotiv,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.watches.is_empty() && self.index_column.is_none()
    }

    /// Takes the sample at `time`. `cell` gives the value in a column.
    pub fn see(&mut self, input: &Input, events: &mut Events, time: f64, cell: impl Fn(usize) -> Code) -> Result<()> {
        self.pauses = (self.pauses.0.saturating_add((time - self.pauses.1 >= PAUSE_S).into()), time);
        let stretch = Code::Number(f64::from(self.restarts) + f64::from(self.pauses.0));
        for epochs in self.epochs.iter_mut().filter(|_| !self.watches.is_empty()) {
            epochs.see(time, epochs.column.map_or(stretch.clone(), &cell));
        }
        self.see_row(input, events, time, true, cell)
    }

    /// Takes a row that may lie between the samples.
    pub fn see_row(
        &mut self,
        input: &Input,
        events: &mut Events,
        time: f64,
        is_sample: bool,
        cell: impl Fn(usize) -> Code,
    ) -> Result<()> {
        for watch in self.watches.iter_mut().filter(|watch| watch.is_open()) {
            watch.see(time, cell(watch.column), is_sample);
        }
        // An interval starts at number n and ends at -n.
        match self.index_column.and_then(|column| cell(column).whole()) {
            Some(number @ 1..) => {
                let value = self.value_column.map(|column| cell(column).label()).filter(|value| !value.is_empty());
                let label = value.unwrap_or_else(|| format!("marker {number}"));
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

    /// As [`Self::finish`], for the only source of a signal that is `seconds` long. It first adds what EmotivPRO keeps
    /// in files beside the recording.
    pub fn finish_file(self, input: &mut Input, events: &mut Events, seconds: f64) -> Result<()> {
        if self.is_emotiv {
            emotiv::apply(input, events, &self.numbered)?;
        }
        self.finish(input, events)?;
        input.seconds = seconds;
        events.check_within(input);
        Ok(())
    }

    /// Adds the events of the columns that hold cues, and warns of those that only may.
    pub fn finish(self, input: &mut Input, events: &mut Events) -> Result<()> {
        let mut watches: Vec<(Look, Watch)> = self.watches.into_iter().map(|watch| (watch.look(), watch)).collect();
        watches.sort_by_key(|(look, watch)| (*look, watch.name.to_lowercase().contains("pred")));
        // Columns such as Marker0 and Marker1 that are only off or on stand for a class each.
        let binary = watches.iter().filter(|(look, watch)| *look == Look::Cues && watch.is_binary());
        let stems: Vec<String> = binary.map(|(_, watch)| stem(&watch.name)).collect();
        let mut has_classes = events.list.iter().any(|event| !classes_in(&event.label).is_empty());
        for (look, mut watch) in watches {
            let is_used = match look {
                Look::Cues => true,
                // A second such column may be a program's answers.
                Look::Classes | Look::OneClass => !has_classes,
                Look::Words => events.list.is_empty(),
                Look::Codes if epoch_rank(&watch.name).is_some() && !events.list.is_empty() => continue,
                Look::Faint if !events.list.is_empty() => {
                    input.leave_out(&watch.name, UNUSED);
                    continue;
                }
                Look::Codes | Look::Faint => false,
                Look::Analogue => {
                    let name = printable(&watch.name);
                    let advice = format!("; --cues \"{name}\" makes an event of each rise");
                    let advice = if self.is_directed { "" } else { &advice };
                    input.warn(format!("{name} is an analogue signal and no trigger, so it gives no events{advice}."));
                    input.leave_out(&watch.name, ANALOGUE);
                    continue;
                }
                Look::Nothing => continue,
            };
            if !is_used {
                input.pass_over_cues("column", &watch.name);
                continue;
            }
            has_classes |= watch.has_classes();
            input.leave_out(&watch.name, USED);
            let own = stem(&watch.name);
            if watch.is_binary() && stems.iter().filter(|&other| *other == own).count() > 1 {
                watch.make_flag();
            }
            for event in watch.events(&self.epochs) {
                events.add(input, event.onset, event.duration, &event.label)?;
            }
        }
        Ok(())
    }
}
