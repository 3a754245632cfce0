//! Tells the EEG of a file or a stream from its other columns, by name and by content.

pub mod content;
pub mod roles;

use super::channels::{canonical, numbered};
use super::units::microvolts_per;
use content::Content;
use roles::{Role, role};
use std::ops::Range;

/// One signal of a file or a stream, as that describes it.
#[derive(Debug, Clone)]
pub struct Column {
    pub label: String,
    pub unit: String,
    pub rate: f64,
    pub role: Role,
    pub content: Content,
}

/// The role of a column that may be a dead electrode.
pub const CONSTANT: Role = Role::Spare("never changes");
/// The role of a column that has only text, or nothing.
const NO_NUMBERS: Role = Role::Spare("holds no numbers");

impl Column {
    pub fn new(label: &str, unit: &str, rate: f64) -> Self {
        Self { label: label.into(), unit: unit.into(), rate, role: role(label), content: Content::Unseen }
    }

    pub fn is_voltage(&self) -> bool {
        microvolts_per(&self.unit).is_some()
    }

    /// Whether its values bear on its use, and so are worth a look.
    pub fn needs_content(&self) -> bool {
        matches!(self.role, Role::Unknown | Role::Trigger | Role::State | Role::Spare(_))
    }

    /// Whether its name, such as `trial` or `motion`, rules out cues only as long as it holds numbers.
    pub fn may_hold_words(&self) -> bool {
        matches!(self.role, Role::Other(reason) if ![roles::CLOCK, roles::QUALITY].contains(&reason))
    }

    fn states_voltage(&self) -> bool {
        !self.unit.is_empty() && self.is_voltage()
    }

    fn is_sure(&self) -> bool {
        matches!(self.role, Role::Electrode | Role::Eeg)
    }

    /// The distance between its extremes, if it moves as a signal does.
    fn range(&self) -> Option<f64> {
        if let Content::Signal { low, high } = self.content { Some(high - low) } else { None }
    }

    fn may_be_eeg(&self) -> bool {
        self.is_sure() || self.role == Role::Unknown && (self.range().is_some() || self.content == Content::Unseen)
    }
}

/// Where the 17 columns of a Unicorn lie among columns whose names say nothing, with the role of each. Its
/// gyroscopes move as much as EEG does, so only their place tells them from it.
pub fn find_unicorn(columns: &[Column]) -> Option<impl Iterator<Item = (usize, Role)> + use<>> {
    const ACCELEROMETER: Range<usize> = 8..11;
    const BATTERY: usize = 14;
    const COUNTER: usize = 15;
    let fits = |own: &[Column]| {
        own.iter().all(|column| column.role == Role::Unknown)
            && own[ACCELEROMETER].iter().all(|column| column.range().is_none_or(|range| range < 16.0))
            && own[BATTERY].range().is_none()
            && own[COUNTER].content == Content::Counter
    };
    let first = columns.windows(17).position(fits)?;
    let role = |at: usize| match at {
        0..8 => Role::Eeg,
        8..=13 => Role::Other(roles::MOTION),
        COUNTER => Role::Other(roles::COUNTER),
        _ => Role::Other(roles::DEVICE),
    };
    let is_alone = columns[..first].iter().chain(&columns[first + 17..]).all(|column| !column.may_be_eeg());
    is_alone.then(|| (0..17).map(move |at| (first + at, role(at))))
}

/// Gives a role to each column whose name says nothing and whose content is no EEG.
pub fn judge_by_content(columns: &mut [Column]) {
    let live: Vec<usize> = (0..columns.len()).filter(|&at| columns[at].may_be_eeg()).collect();
    let dead = dead_electrodes(&live);
    let has_microvolts = live.iter().any(|&at| columns[at].range().is_none_or(|range| range > 20.0));
    let mut live_rates: Vec<f64> = live.iter().map(|&at| columns[at].rate).collect();
    live_rates.dedup();
    for (at, column) in columns.iter_mut().enumerate().filter(|(_, column)| column.role == Role::Unknown) {
        let (is_alone, is_inside) = (!live_rates.contains(&column.rate), dead.contains(&at));
        column.role = match column.content {
            Content::Empty => NO_NUMBERS,
            // A test signal is all that there is to read.
            _ if is_alone && column.states_voltage() => continue,
            Content::Constant(level) if is_alone || is_inside || level != 0.0 && column.states_voltage() => continue,
            Content::Slow if is_inside => continue,
            Content::Constant(_) => CONSTANT,
            Content::Counter => Role::Other(roles::COUNTER),
            Content::Clock => Role::Time,
            Content::Codes => Role::Spare("holds a few codes"),
            Content::Levels { .. } => Role::Other(roles::ANALOGUE),
            Content::Slow => Role::Other("changes too seldom for EEG"),
            // An accelerometer's few g, beside microvolts.
            Content::Signal { low, high }
                if has_microvolts && !column.states_voltage() && (0.002..4.0).contains(&(high - low)) =>
            {
                Role::Other("far smaller than the EEG")
            }
            Content::Signal { .. } | Content::Unseen => continue,
        };
    }
}

/// The few columns that lie between `live` ones, singly or in pairs. Were they many, each electrode would have a grade.
fn dead_electrodes(live: &[usize]) -> Vec<usize> {
    let between = live.windows(2).map(|pair| pair[0] + 1..pair[1]);
    let dead: Vec<usize> = between.filter(|between| between.len() <= 2).flatten().collect();
    if 2 * dead.len() < live.len() { dead } else { Vec::new() }
}

/// The columns that are EEG: those whose names say so, and any unknown voltage that lies among them. Where most
/// names are unknown, or are BioSemi's A1 to H32, every column that is not known to be something else.
pub fn eeg_among(columns: &[Column]) -> Vec<usize> {
    let span = columns.iter().position(Column::is_sure).zip(columns.iter().rposition(Column::is_sure));
    let unknown = columns.iter().filter(|column| column.role == Role::Unknown && column.is_voltage()).count();
    let is_lettered = columns.iter().any(|column| column.label == "A11");
    let span = span.filter(|_| !is_lettered && columns.iter().filter(|column| column.is_sure()).count() >= unknown);
    let is_eeg = |at: usize, column: &Column| match span {
        _ if column.is_sure() => true,
        _ if column.role != Role::Unknown => false,
        Some((first, last)) => column.is_voltage() && (first..last).contains(&at),
        None => column.is_voltage() || unknown == 0,
    };
    let eeg: Vec<usize> = (0..columns.len()).filter(|&at| is_eeg(at, &columns[at])).collect();
    let external: Vec<usize> = (0..columns.len()).filter(|&at| columns[at].role == Role::External).collect();
    // A cap's channels are numbered; a sensor or two beside the amplifier's inputs are not.
    let is_sensor = |&at: &usize| !columns[at].is_sure() && columns[at].label.ends_with(char::is_alphabetic);
    if eeg.len() < external.len() && eeg.iter().all(is_sensor) { external } else { eeg }
}

/// The places of the EEG among a stream's `labels`, with the names that a file would give; or all, if none is EEG.
pub fn eeg_channels(labels: &[impl AsRef<str>]) -> Vec<(usize, String)> {
    let columns: Vec<Column> = labels.iter().map(|label| Column::new(label.as_ref(), "", 0.0)).collect();
    let eeg = Some(eeg_among(&columns)).filter(|eeg| !eeg.is_empty()).unwrap_or_else(|| (0..labels.len()).collect());
    let names = numbered(eeg.iter().map(|&at| canonical(&columns[at].label)).collect());
    eeg.into_iter().zip(names).collect()
}

/// The names alone of [`eeg_channels`].
pub fn eeg_labels(labels: &[impl AsRef<str>]) -> Vec<String> {
    eeg_channels(labels).into_iter().map(|(_, name)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_live_stream_has_the_eeg_that_its_recording_will_have() {
        assert_eq!(eeg_labels(&["Counter", "EEG-C3", "EEG", "EEG", "EOG-left"]), ["C3", "EEG#1", "EEG#2"]);
        assert_eq!(eeg_labels(&["ch1", "ch2", "AccX", "Marker0"]), ["ch1", "ch2"]);
        assert_eq!(eeg_labels(&["Trig1", "A1", "A2", "A11", "EX1"]), ["A1", "A2", "A11"]);
        assert_eq!(eeg_labels(&["index", "exg0", "exg1", "light"]), ["exg0", "exg1"]);
    }
}
