//! LSL's marker streams, live or in a file: which streams hold cues, and what label each sample gives.

use super::content::UNIX_TIME;
use super::roles::{Role, role};

/// Starts the source id of every stream that a session publishes, so that no session takes one for input.
pub const OWN_ID_PREFIX: &str = "intentd-session:";
const CUE_WORDS: [&str; 6] = ["marker", "trigger", "annotation", "cue", "event", "stim"];

/// What a stream says of itself.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub name: String,
    /// LSL's type.
    pub kind: String,
    pub source_id: String,
    pub host: String,
    /// 0 if it states none.
    pub rate: f64,
    pub is_text: bool,
    pub width: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Cues,
    /// It may hold cues. It is used only if the user chooses it, and otherwise gets a warning.
    Doubtful,
    /// intentd's output, which would pass for cues and teach a model its own answers.
    Own,
    Other,
}

impl Outline {
    pub fn purpose(&self) -> Purpose {
        let (name, kind) = (self.name.to_lowercase(), self.kind.to_lowercase());
        let speaks_of_cues = |text: &str| CUE_WORDS.iter().any(|word| text.contains(word));
        match () {
            () if self.source_id.starts_with(OWN_ID_PREFIX) => Purpose::Own,
            () if ["intentd-commands", "intentd-decisions"].contains(&name.as_str()) => Purpose::Own,
            () if name.ends_with("-decisions") && kind == "control" => Purpose::Own,
            () if self.is_text => Purpose::Cues,
            () if kind.contains("eeg") => Purpose::Other,
            () if speaks_of_cues(&kind) => Purpose::Cues,
            () if speaks_of_cues(&name) && (self.rate == 0.0 || self.width == 1) => Purpose::Cues,
            () if self.rate == 0.0 && self.width <= 8 => Purpose::Doubtful,
            () => Purpose::Other,
        }
    }

    /// Whether the user means this stream by `word`: its name, its source id, its host, or `NAME@HOST`.
    pub fn is_called(&self, word: &str) -> bool {
        let at_host = word.strip_prefix(&self.name).and_then(|rest| rest.strip_prefix('@'));
        !word.is_empty() && [&self.name, &self.source_id, &self.host].contains(&&word.into())
            || at_host == Some(&self.host)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Marker {
    pub time: f64,
    pub label: String,
    /// Seconds; 0 if the stream does not say.
    pub duration: f64,
}

/// Turns one stream's samples into markers. Give it every sample, in order.
#[derive(Debug, Clone)]
pub struct Labeller {
    rate: f64,
    channels: Vec<String>,
    /// The channel whose name says that it has the code.
    code_channel: Option<usize>,
    /// MNE-LSL's form: a channel for each label, holding the duration or -1.
    has_durations: bool,
    /// The newest sample's time and labels.
    last: Option<(f64, Vec<String>)>,
    /// A first sample of 0, until the next shows whether it was a cue.
    held: Option<Marker>,
    /// How many samples in a row have come at the stated rate, and how many with a new value each.
    punctual: u32,
    restless: u32,
}

impl Labeller {
    const STEADY: u32 = 16;

    /// `channels` are the labels that the stream gives its channels, if any.
    pub fn new(stream: &Outline, channels: &[impl AsRef<str>]) -> Self {
        let channels: Vec<String> = channels.iter().map(|label| label.as_ref().trim().into()).collect();
        let has_durations = stream.kind.eq_ignore_ascii_case("annotations");
        let has_code = |label: &String| {
            matches!(role(label), Role::Trigger | Role::State | Role::MarkerValue | Role::EventLabel)
                || ["code", "value"].contains(&label.to_lowercase().as_str())
        };
        let code_channel = channels.iter().position(has_code).filter(|_| !has_durations);
        Self {
            rate: stream.rate,
            channels,
            code_channel,
            has_durations,
            last: None,
            held: None,
            punctual: 0,
            restless: 0,
        }
    }

    /// For a stream of strings.
    pub fn texts(&mut self, time: f64, fields: &[String]) -> Vec<Marker> {
        let is_telling = |field: &&String| !field.is_empty() && (fields.len() == 1 || !is_clock(field));
        let label = fields.iter().filter(is_telling).map(|field| tidy(field)).collect::<Vec<_>>().join("/");
        self.changes(time, Vec::from_iter((!label.is_empty()).then_some((label, 0.0))))
    }

    /// For a stream of any kind of number.
    pub fn numbers(&mut self, time: f64, values: &[f64]) -> Vec<Marker> {
        let coded = |value: Option<&f64>| Vec::from_iter(value.map(|&value| (label(value), 0.0)));
        let mut labels = match self.code_channel {
            Some(channel) => coded(values.get(channel)),
            None => self.one_hot(values).unwrap_or_else(|| {
                // Emotiv's markers have a time on either side of the value.
                coded(values.iter().find(|&&value| value < UNIX_TIME).or(values.first()))
            }),
        };
        labels.retain(|(label, _)| !label.is_empty());
        self.changes(time, labels)
    }

    /// Whether the stream has turned out to be a measurement. It then gives no more markers.
    pub fn is_analogue(&self) -> bool {
        self.restless >= Self::STEADY
    }

    /// Whether the stream sends all the time, and its newest sample still has this label.
    pub fn is_holding(&self, label: &str) -> bool {
        self.rate > 0.0 && self.last.as_ref().is_some_and(|(_, labels)| labels.iter().any(|held| held == label))
    }

    /// The channels that are on, if each channel stands for a class.
    fn one_hot(&self, values: &[f64]) -> Option<Vec<(String, f64)>> {
        let is_named = self.channels.len() == values.len() && self.channels.iter().all(|name| !name.is_empty());
        let on: Vec<usize> = (0..values.len()).filter(|&at| values[at].abs() > 0.0).collect();
        let are_flags = on.iter().all(|&at| values[at] == 1.0);
        let applies = match is_named {
            true if self.has_durations => true,
            true => values.len() > 1 && (are_flags || on.len() == 1 && self.channels.iter().any(|name| is_class(name))),
            false => values.len() > 2 && are_flags && on.len() <= 1,
        };
        let marker = |at: usize| {
            let name = if is_named { self.channels[at].clone() } else { format!("Channel {}", at + 1) };
            (name, if self.has_durations && values[at].is_finite() { values[at].max(0.0) } else { 0.0 })
        };
        applies.then(|| on.into_iter().map(marker).collect())
    }

    /// A stream with a rate may send all the time, with 0 between its cues; or the rate may mean nothing.
    fn changes(&mut self, time: f64, labels: Vec<(String, f64)>) -> Vec<Marker> {
        let mut markers: Vec<_> =
            labels.into_iter().map(|(label, duration)| Marker { time, label, duration }).collect();
        if self.rate == 0.0 {
            return markers;
        }
        let now = markers.iter().map(|marker| marker.label.clone()).collect();
        let Some((then, before)) = self.last.replace((time, now)) else {
            self.held = markers.pop_if(|marker| marker.label == "0");
            return markers;
        };
        // A lower rate than one a second is that of the cues themselves.
        let is_punctual = time - then < 1.5 / self.rate.max(1.0);
        if self.punctual < Self::STEADY {
            self.punctual = if is_punctual { self.punctual + 1 } else { 0 };
        }
        let held = self.held.take();
        if is_punctual || self.punctual >= Self::STEADY {
            markers.retain(|marker| marker.label != "0" && !before.contains(&marker.label));
            if !self.is_analogue() {
                self.restless = if markers.is_empty() { 0 } else { self.restless + 1 };
            }
            markers.retain(|_| !self.is_analogue());
        } else {
            self.restless = 0;
            markers.splice(..0, held);
        }
        markers
    }
}

/// A marker's number as its label: `770` whatever the kind of number, and nothing for NaN.
pub fn label(code: f64) -> String {
    match code {
        0.0 => "0".into(),
        _ if !code.is_finite() => String::new(),
        _ if code.fract() != 0.0 && f64::from(code as f32) == code => (code as f32).to_string(),
        _ => code.to_string(),
    }
}

/// A text marker as its label. A whole number loses its `.000`, and Emotiv's value the times around it.
pub fn tidy(text: &str) -> &str {
    let mut words = text.split(' ');
    let text = match [words.next(), words.next(), words.next(), words.next()] {
        [Some(before), Some(value), Some(after), None] if is_clock(before) && is_clock(after) => value,
        _ => text,
    };
    match text.split_once('.') {
        Some((whole, zeros)) if whole.parse::<i64>().is_ok() && zeros.bytes().all(|digit| digit == b'0') => whole,
        _ => text,
    }
}

fn is_clock(text: &str) -> bool {
    text.parse().is_ok_and(|number: f64| number > UNIX_TIME)
}

/// Whether a word is one that people give to a class of imagery.
pub fn is_class(word: &str) -> bool {
    const CLASSES: [&str; 10] = ["left", "right", "rest", "feet", "foot", "tongue", "switch", "up", "down", "forward"];
    word.split(|c: char| !c.is_alphabetic()).any(|part| CLASSES.iter().any(|class| part.eq_ignore_ascii_case(class)))
}

#[cfg(test)]
mod tests;
