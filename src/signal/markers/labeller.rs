//! The labels in each sample of a marker stream.

use super::cadence::Cadence;
use super::{Marker, Outline, is_class, is_clock, label, tidy};
use crate::signal::channels::stem;
use crate::signal::columns::content::UNIX_TIME;
use crate::signal::columns::roles::{Role, role};

/// Turns one stream's samples into markers. Give it every sample, in order.
#[derive(Debug, Clone)]
pub struct Labeller {
    /// Empty unless each has a name.
    channels: Vec<String>,
    /// The channel whose name says that it has the code.
    code_channel: Option<usize>,
    /// MNE-LSL's form: a channel for each label, holding the duration or -1.
    has_durations: bool,
    /// Whether each channel may stand for a class. One sample that does not fit ends that for good.
    is_one_hot: bool,
    has_been_one_hot: bool,
    cadence: Cadence,
}

impl Labeller {
    /// `channels` are the labels that the stream gives its channels, if any.
    pub fn new(stream: &Outline, channels: &[impl AsRef<str>]) -> Self {
        let mut channels: Vec<String> = channels.iter().map(|label| label.as_ref().trim().into()).collect();
        let has_durations = stream.kind.eq_ignore_ascii_case("annotations");
        let has_code = |label: &String| {
            matches!(role(label), Role::Trigger | Role::State | Role::MarkerValue | Role::EventLabel)
                || ["code", "value"].contains(&label.to_lowercase().as_str())
        };
        let code_channel = channels.iter().position(has_code).filter(|_| !has_durations);
        // Beside `class2`, `nontarget` or `left`, a name such as `class1` or `target` is only one more class.
        let is_one_hot = code_channel.is_none_or(|code| {
            let is_peer = |name: &String| is_class(name) || stem(name).ends_with(&stem(&channels[code]));
            channels.iter().enumerate().any(|(at, name)| at != code && is_peer(name))
        });
        if channels.iter().any(String::is_empty) {
            channels.clear();
        }
        let cadence = Cadence::new(stream.rate);
        Self { channels, code_channel, has_durations, is_one_hot, has_been_one_hot: false, cadence }
    }

    /// For a stream of strings.
    pub fn texts(&mut self, time: f64, fields: &[String]) -> Vec<Marker> {
        let numbers: Option<Vec<f64>> = fields.iter().map(|field| field.parse().ok()).collect();
        let fields =
            if numbers.is_some_and(|numbers| is_between_times(time, &numbers)) { &fields[1..2] } else { fields };
        let is_telling = |field: &&String| !field.is_empty() && (fields.len() == 1 || !is_clock(field));
        let label = fields.iter().filter(is_telling).map(|field| tidy(field)).collect::<Vec<_>>().join("/");
        self.cadence.sift(time, Vec::from_iter((!label.is_empty()).then_some(Marker { time, label, duration: 0.0 })))
    }

    /// For a stream of any kind of number.
    pub fn numbers(&mut self, time: f64, values: &[f64]) -> Vec<Marker> {
        let markers = self.one_hot(time, values).unwrap_or_else(|| {
            let code = match self.code_channel {
                Some(channel) => values.get(channel),
                None if is_between_times(time, values) => values.get(1),
                None => values.iter().find(|&&value| value < UNIX_TIME).or(values.first()),
            };
            let code = code.copied().unwrap_or(f64::NAN);
            self.cadence.measure(time, code);
            Vec::from_iter(code.is_finite().then(|| Marker { time, label: label(code), duration: 0.0 }))
        });
        self.cadence.sift(time, markers)
    }

    /// Whether the stream has turned out to be a measurement. It then gives no more markers.
    pub fn is_analogue(&self) -> bool {
        self.cadence.is_analogue()
    }

    /// When the newest sample ends, if the stream sends all the time and that sample still has this label.
    pub fn holds_until(&self, label: &str) -> Option<f64> {
        self.cadence.holds_until(label)
    }

    /// A labeller to start again with, if later samples have shown that the first were misread. Only a file can.
    pub fn with_hindsight(&self) -> Option<Self> {
        let was_wrong = self.has_been_one_hot && !self.is_one_hot || self.cadence.was_wrong();
        (was_wrong && !self.is_analogue()).then(|| Self { cadence: self.cadence.rewound(), ..self.clone() })
    }

    /// The channels that are on, if each channel stands for a class.
    fn one_hot(&mut self, time: f64, values: &[f64]) -> Option<Vec<Marker>> {
        let is_named = self.channels.len() == values.len();
        let on: Vec<usize> = (0..values.len()).filter(|&at| values[at].abs() > 0.0).collect();
        let are_flags = on.iter().all(|&at| values[at] == 1.0);
        let names_class = || self.code_channel.is_none() && self.channels.iter().any(|name| is_class(name));
        self.is_one_hot &= match is_named {
            true if self.has_durations => true,
            true => values.len() > 1 && (are_flags || on.len() == 1 && names_class()),
            false => values.len() > 2 && are_flags && on.len() <= 1,
        };
        self.has_been_one_hot |= self.is_one_hot;
        let marker = |at: usize| {
            let label = if is_named { self.channels[at].clone() } else { format!("Channel {}", at + 1) };
            let duration = if self.has_durations && values[at].is_finite() { values[at].max(0.0) } else { 0.0 };
            Marker { time, label, duration }
        };
        self.is_one_hot.then(|| on.into_iter().map(marker).collect())
    }
}

/// Emotiv's marker at `time` has a time on either side of its value, on any clock.
fn is_between_times(time: f64, values: &[f64]) -> bool {
    const NEAR_S: f64 = 10.0;
    let &[before, value, after] = values else { return false };
    let is_time = before.fract() != 0.0 || after.fract() != 0.0 || (before - time).abs() < NEAR_S;
    is_time && before > NEAR_S && (after - before).abs() < NEAR_S && value.fract() == 0.0
}
