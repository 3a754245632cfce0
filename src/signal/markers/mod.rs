//! LSL's marker streams, live or in a file: which streams hold cues, and what label each sample gives.

mod cadence;
mod idle;
mod labeller;

use super::columns::content::UNIX_TIME;
pub use idle::Idle;
pub use labeller::Labeller;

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

    /// Whether `word` chooses it for cues. A host has the EEG too, so it alone chooses no stream that would not be
    /// cues anyway.
    pub fn is_chosen_by(&self, word: &str) -> bool {
        self.is_called(word) && (word != self.host || self.purpose() == Purpose::Cues)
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

const LIMBS_AND_REST: [&str; 6] = ["left", "right", "rest", "feet", "foot", "tongue"];
/// These are parts of too many other names, such as `keyDown`, to count unless they stand alone.
const OTHER_CLASSES: [&str; 4] = ["switch", "up", "down", "forward"];

/// Whether a name has a word that people give to a class of imagery.
pub fn is_class(name: &str) -> bool {
    LIMBS_AND_REST.iter().chain(&OTHER_CLASSES).any(|class| has_word(name, class))
}

/// The classes in a label or a file's name, where words may also be run together as in `imagineLeft` and `lefthand`.
pub fn classes_in(text: &str) -> Vec<&'static str> {
    let parted: String = text.chars().flat_map(|c| c.is_uppercase().then_some(' ').into_iter().chain([c])).collect();
    let has = |word: &str| has_word(text, word) || has_word(&parted, word);
    let is_there = |class: &&str| ["", "hand", "arm", "fist"].iter().any(|limb| has(&format!("{class}{limb}")));
    let others = OTHER_CLASSES.into_iter().filter(|class| has_word(text, class));
    LIMBS_AND_REST.into_iter().filter(is_there).chain(others).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|part| part.eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests;
