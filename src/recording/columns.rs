//! Tells a file's EEG from its other columns, by name and never by position.

use super::input::Input;
use super::rows::Row;
use super::text::printable;
use crate::error::{Result, fail};
use crate::signal::channels::{EPOC, canonical, electrode};
pub use crate::signal::columns::{Column, eeg_among};
pub use crate::signal::roles::{Role, role};
use crate::signal::units::microvolts_per;
use crate::signal::{Channel, Contact, StreamInfo};

pub fn find(columns: &[Column], role: Role) -> Option<usize> {
    columns.iter().position(|column| column.role == role)
}

/// Where the parts of a [`Row`] are among a file's columns.
#[derive(Debug, Clone)]
pub struct Layout {
    pub stream: StreamInfo,
    /// Each channel's column, and the factor that makes it microvolts.
    pub eeg: Vec<(usize, f64)>,
    /// One entry a channel, or none at all.
    contact: Vec<Option<usize>>,
    battery: Option<usize>,
    counter: Option<usize>,
    last_count: Option<f64>,
}

impl Layout {
    /// Applies the user's names to `columns`, and finds the EEG among them.
    pub fn new(input: &mut Input, columns: &mut [Column]) -> Result<Self> {
        let mut eeg = named_eeg(input, columns)?;
        let is_unknown = |column: &Column| column.role == Role::Unknown && microvolts_per(&column.unit).is_some();
        let unknown = (0..columns.len()).filter(|index| is_unknown(&columns[*index]) && !eeg.contains(index));
        let unknown = list(unknown.map(|index| &columns[index].label));
        if !unknown.is_empty() {
            input.warnings.push(format!("Not known as EEG, and left out: {unknown}; --channel-names can name them."));
        }
        let rate = choose_rate(input, columns, &mut eeg)?;
        let (mut channels, mut gains) = (Vec::new(), Vec::new());
        if let Some(unit) = input.options.units.as_ref().filter(|unit| microvolts_per(unit).is_none()) {
            fail!(Config, "--units {unit} is not a unit of voltage; use uV, mV or V.");
        }
        for (place, &index) in eeg.iter().enumerate() {
            let unit = input.options.units.as_ref().unwrap_or(&columns[index].unit);
            let gain = microvolts_per(unit);
            let label = Some(canonical(&columns[index].label)).filter(|label| !label.is_empty());
            let label = label.unwrap_or_else(|| format!("Channel {}", place + 1));
            channels.push(Channel { label, unit: gain.map_or(unit.clone(), |_| "microvolts".into()) });
            gains.push((index, gain.unwrap_or(1.0)));
        }
        let columns = &*columns;
        let beside =
            |role: Role| (0..columns.len()).filter(move |&at| columns[at].role == role && columns[at].rate == rate);
        let graded: Vec<_> = beside(Role::Contact)
            .map(|index| (index, canonical(&columns[index].label).get(3..).and_then(electrode)))
            .collect();
        let grade_of = |channel: &Channel| graded.iter().find(|(_, name)| name.as_ref() == Some(&channel.label));
        let contact: Vec<_> = channels.iter().map(|channel| grade_of(channel).map(|(index, _)| *index)).collect();
        // Only Emotiv's counter has a known meaning, and Emotiv always writes this column beside it.
        let is_emotiv = columns.iter().any(|column| column.label.to_lowercase().contains("interpolate"));
        Ok(Self {
            stream: StreamInfo { name: input.to_string(), channels, rate },
            eeg: gains,
            contact: if contact.iter().any(Option::is_some) { contact } else { Vec::new() },
            battery: beside(Role::BatteryPercent).next(),
            counter: beside(Role::Counter).next().filter(|_| is_emotiv),
            last_count: None,
        })
    }

    /// Fills in all but the time from `cell`, which gives the value in a column.
    pub fn fill(&mut self, row: &mut Row, mut cell: impl FnMut(usize) -> f64) {
        row.values.clear();
        row.values.extend(self.eeg.iter().map(|&(column, gain)| cell(column) * gain));
        row.contact.clear();
        row.contact
            .extend(self.contact.iter().map(|at| at.map_or(Contact::Unknown, |at| Contact::from_grade(cell(at)))));
        row.battery =
            self.battery.map(&mut cell).filter(|level| (0.0..=100.0).contains(level)).map(|level| level as u8);
        let count = self.counter.map(cell).filter(|count| (0.0..256.0).contains(count));
        if let (Some(last), Some(count)) = (std::mem::replace(&mut self.last_count, count), count) {
            // The counter wraps after a second's samples, or one later on the first Epoc.
            let cycle = self.stream.rate.round().max(last + 1.0);
            row.lost = if count < last { count + cycle - last - 1.0 } else { count - last - 1.0 } as u64;
        }
    }
}

/// The EEG columns, renamed as the user says: either one name for each of them, or one for every column.
fn named_eeg(input: &Input, columns: &mut [Column]) -> Result<Vec<usize>> {
    let mut eeg = eeg_among(columns);
    if let Some(names) = &input.options.channel_names {
        let names: Vec<&str> = match names.as_slice() {
            [only] if only.eq_ignore_ascii_case("epoc") => EPOC.into(),
            names => names.iter().map(|name| name.trim()).collect(),
        };
        if names.len() == eeg.len() {
            eeg.iter().zip(names).for_each(|(&index, name)| columns[index].label = name.into());
            eeg.iter().for_each(|&index| columns[index].role = role(&columns[index].label));
        } else if names.len() == columns.len() {
            columns.iter_mut().zip(names).for_each(|(old, name)| *old = Column::new(name, &old.unit, old.rate));
            eeg = eeg_among(columns);
        } else {
            let (given, found, all) = (names.len(), eeg.len(), columns.len());
            fail!(
                Config,
                "--channel-names gives {given} names but {input} has {found} EEG channels among {all} columns; give a name for each channel, or for each column."
            );
        }
        eeg.retain(|&index| {
            matches!(columns[index].role, Role::Electrode | Role::Eeg | Role::Unknown | Role::External)
        });
    }
    if eeg.is_empty() {
        let labels = list(columns.iter().map(|column| &column.label));
        fail!(Recording, "{input} holds no EEG, only {labels}; choose the file that has the EEG channels.");
    }
    Ok(eeg)
}

/// Keeps the channels at the user's rate, or else at the rate that most of them have.
fn choose_rate(input: &mut Input, columns: &[Column], eeg: &mut Vec<usize>) -> Result<f64> {
    let rates: Vec<f64> = eeg.iter().map(|&index| columns[index].rate).collect();
    let share = |rate: f64| rates.iter().filter(|&&other| other == rate).count();
    let commonest = rates.iter().copied().rev().max_by_key(|&rate| share(rate)).unwrap_or_default();
    let wanted = input.options.rate.unwrap_or(commonest);
    let Some(rate) = rates.iter().copied().find(|rate| (rate - wanted).abs() < 1e-3) else {
        fail!(Config, "{input} says that its rate is {commonest} Hz, not {wanted} Hz; leave out --rate.");
    };
    if !super::limits::RATE.contains(&rate) {
        return Err(input.damaged(format!("it claims {rate:e} samples a second")));
    }
    let others: Vec<String> = eeg
        .extract_if(.., |index| columns[*index].rate != rate)
        .map(|index| format!("{} at {} Hz", columns[index].label, columns[index].rate))
        .collect();
    if !others.is_empty() {
        let others = list(&others);
        input.warnings.push(format!("Only the channels at {rate} Hz are read, not {others}; --rate chooses others."));
    }
    Ok(rate)
}

/// Names for a sentence.
pub fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 16;
    let names: Vec<String> = names.into_iter().map(|name| printable(name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..SHOWN].join(", ")),
    }
}
