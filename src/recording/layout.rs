//! Which of a file's columns are read, as what, and under which names.

use super::input::Input;
use super::rows::Row;
use super::text::{list, printable};
use crate::error::{Result, fail};
use crate::signal::channels::{EPOC, canonical, electrode, numbered, stem};
use crate::signal::columns::content::Content;
use crate::signal::columns::roles::{DEVICE, Role, role};
use crate::signal::columns::{CONSTANT, Column, eeg_among, find_unicorn, judge_by_content};
use crate::signal::units::{describe_unknown, microvolts_per};
use crate::signal::{Channel, Contact, StreamInfo};

const UNKNOWN: &str = "not known as EEG";
const LOST: &str = "flat or drifting";

/// Warnings of what may be EEG and is left out. They come last, since such a column may turn out to hold cues.
pub fn doubts(input: &Input) -> Vec<String> {
    let with = |reason| {
        let names = list(input.left_out.iter().filter(|left| left.reason == reason).map(|left| &left.name));
        (!names.is_empty()).then_some(names)
    };
    let advice = "--channel-names with a name for every column keeps them";
    let unknown = with(UNKNOWN).map(|names| format!("Not known as EEG, and left out: {names}; {advice}."));
    let lost = with(LOST).filter(|_| input.options.channel_names.is_none());
    let lost = lost.map(|names| format!("Named like the EEG but flat or drifting, and left out: {names}; {advice}."));
    unknown.into_iter().chain(lost).collect()
}

/// What each column is called in messages and options.
pub fn names(columns: &[Column]) -> Vec<String> {
    numbered(labels(columns))
}

fn labels(columns: &[Column]) -> Vec<String> {
    let name = |(at, column): (usize, &Column)| match column.label.trim() {
        "" => format!("Channel {}", at + 1),
        label => label.into(),
    };
    columns.iter().enumerate().map(name).collect()
}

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
        if let Some(roles) = find_unicorn(columns) {
            roles.for_each(|(at, role)| columns[at].role = role);
            input.guess = Some(
                "Its layout is guessed to be a Unicorn's, from 17 columns without telling names of which the 16th counts: the first 8 are read as EEG, and the next 6 are motion".into(),
            );
        }
        judge_by_content(columns);
        let mut eeg = named_eeg(input, columns)?;
        let names = names(columns);
        let lost = lost_siblings(columns, &names, &eeg);
        let at_any_rate = eeg.clone();
        let rate = choose_rate(input, columns, &mut eeg)?;
        for (at, column) in columns.iter().enumerate().filter(|(at, _)| eeg.binary_search(at).is_err()) {
            let is_padding = column.label.is_empty() && column.content == Content::Empty;
            if !is_padding && !column.label.ends_with("DF Annotations") {
                let reason = match column.role {
                    _ if at_any_rate.contains(&at) => Role::Eeg.reason(),
                    Role::Unknown if column.is_voltage() => UNKNOWN,
                    _ if lost.contains(&at) => LOST,
                    role => role.reason(),
                };
                input.leave_out(&names[at], reason);
            }
        }
        let (channels, gains) = in_microvolts(input, columns, &eeg)?;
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
            eeg: eeg.into_iter().zip(gains).collect(),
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
            // CyKit writes the first Epoc's battery level in place of the count 128.
            let count = if last == 127.0 && self.stream.rate == 128.0 { count.min(128.0) } else { count };
            row.lost = if count < last { count + cycle - last - 1.0 } else { count - last - 1.0 } as u64;
        }
    }
}

/// The few columns of the EEG's own series, such as `ch0` to `ch7`, that may be railed or drifting electrodes.
fn lost_siblings(columns: &[Column], names: &[String], eeg: &[usize]) -> Vec<usize> {
    let (first, last, series) = (eeg[0], eeg[eeg.len() - 1], stem(&names[eeg[0]]));
    let is_lost = |&at: &usize| eeg.binary_search(&at).is_err() && stem(&names[at]) == series;
    let mut lost: Vec<usize> = (0..columns.len()).filter(is_lost).collect();
    let are_few = lost.len() <= eeg.len();
    let has_clock = columns.iter().any(|column| role(&column.label) == Role::Time);
    lost.retain(|&at| match columns[at].content {
        _ if columns[at].role == Role::Other(DEVICE) => false,
        Content::Constant(_) => are_few,
        Content::Clock => are_few && (has_clock || (first..last).contains(&at)),
        Content::Counter => are_few && (first..last).contains(&at),
        _ => false,
    });
    lost
}

/// The channels at the places `eeg`, each with its factor to microvolts.
fn in_microvolts(input: &mut Input, columns: &[Column], eeg: &[usize]) -> Result<(Vec<Channel>, Vec<f64>)> {
    if let Some(unit) = input.options.units.as_ref().filter(|unit| microvolts_per(unit).is_none()) {
        fail!(Config, "--units {unit} is not a unit of voltage; use uV, mV or V.");
    }
    let (names, mut channels, mut gains) = (labels(columns), Vec::new(), Vec::new());
    for (&at, label) in eeg.iter().zip(numbered(eeg.iter().map(|&at| canonical(&names[at])).collect())) {
        let unit = input.options.units.as_ref().unwrap_or(&columns[at].unit);
        let gain = microvolts_per(unit);
        if gain.is_none() {
            input.warnings.push(describe_unknown("Its EEG", &printable(unit)).to_string());
        }
        channels.push(Channel { label, unit: gain.map_or(unit.clone(), |_| "microvolts".into()) });
        gains.push(gain.unwrap_or(1.0));
    }
    Ok((channels, gains))
}

/// The EEG columns, renamed as the user says: either one name for each of them, or one for every column.
fn named_eeg(input: &Input, columns: &mut [Column]) -> Result<Vec<usize>> {
    let mut eeg = eeg_among(columns);
    if let Some(names) = &input.options.channel_names {
        let names: Vec<&str> = match names.as_slice() {
            [only] if only.eq_ignore_ascii_case("epoc") => EPOC.into(),
            names => names.iter().map(|name| name.trim()).collect(),
        };
        let constant = (0..columns.len()).filter(|&at| columns[at].role == CONSTANT);
        if names.len() == eeg.len() + constant.clone().count() && names.len() != columns.len() {
            eeg.extend(constant);
            eeg.sort_unstable();
        }
        let last_named = columns.iter().rposition(|column| !column.label.is_empty());
        if names.len() == eeg.len() {
            eeg.iter().zip(names).for_each(|(&index, name)| columns[index].label = name.into());
            eeg.iter().for_each(|&index| columns[index].role = role(&columns[index].label));
        } else if names.len() == columns.len() || Some(names.len()) == last_named.map(|at| at + 1) {
            columns.iter_mut().zip(names).for_each(|(old, name)| (old.label, old.role) = (name.into(), role(name)));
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
        let labels = list(self::names(columns));
        fail!(
            Recording,
            "{input} holds no EEG, only {labels}", advice: "choose the file that has the EEG channels", flags: "name every column with --channel-names"
        );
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
        input.warn(format!("Only the channels at {rate} Hz are read, not {others}; --rate chooses others."));
    }
    Ok(rate)
}
