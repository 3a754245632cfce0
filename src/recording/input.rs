//! The file being opened: its name for messages, the user's options, and the warnings so far.

use super::{Event, LeftOut, ReadOptions, limits};
use crate::error::{Error, Problem, Result, fail, problem};
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

/// The reason given for a column or a stream whose cues are read.
pub const USED: &str = "read as cues";
/// And for one whose cues are not.
pub const UNUSED: &str = "not used; --cues reads it as cues";
/// In `--cues`, the events that a format keeps apart from its columns.
pub const ANNOTATIONS: &str = "annotations";

#[derive(Clone, Default)]
pub struct Input {
    pub path: PathBuf,
    /// In bytes, when it was opened: a recording may still be growing.
    pub size: u64,
    pub options: ReadOptions,
    pub warnings: Vec<String>,
    pub left_out: Vec<LeftOut>,
    pub started: Option<f64>,
    /// The names in `--cues` that nothing has answered to yet.
    pub unfound_cues: Vec<String>,
    /// What `--cues` could name, of all that looks like cues and is not used.
    pub offered: Vec<String>,
    /// How its layout was guessed, as the start of a sentence.
    pub guess: Option<String>,
    /// The signal's length, gaps included.
    pub seconds: f64,
    /// The first timestamp as the file has it, and the seconds in one unit of those.
    pub clock: Option<(f64, f64)>,
}

impl Input {
    pub fn new(path: &Path, options: &ReadOptions) -> Result<Self> {
        let metadata = path.metadata().map_err(Error::io("read", path))?;
        let unfound_cues = options.cues.iter().flatten().filter(|word| *word != ANNOTATIONS).cloned().collect();
        let (size, options) = (metadata.len(), options.clone());
        let input = Self { path: path.into(), size, options, unfound_cues, ..Self::default() };
        if let Some(rate) = input.options.rate.filter(|rate| !limits::RATE.contains(rate)) {
            fail!(Config, "--rate {rate} is not a possible rate; give the samples a second, such as 128.");
        }
        if metadata.is_dir() {
            return Err(input.unreadable(io::ErrorKind::IsADirectory.into()));
        }
        if !metadata.is_file() {
            fail!(Recording, "{input} is a pipe or a device; save the recording as a file and name that.");
        }
        if input.size == 0 {
            fail!(Recording, "{input} is empty; copy or export the recording again.");
        }
        Ok(input)
    }

    /// Whether the user has chosen a column or a stream for cues; `None` if the user has made no choice.
    pub fn chooses_cues(&mut self, is_called: impl Fn(&str) -> bool) -> Option<bool> {
        // A name may have commas of its own.
        if is_called(&self.options.cues.as_ref()?.join(",")) && self.options.cues != Some(Vec::new()) {
            self.unfound_cues.clear();
            return Some(true);
        }
        self.unfound_cues.retain(|name| !is_called(name.trim()));
        Some(self.options.cues.as_ref()?.iter().any(|name| is_called(name.trim())))
    }

    pub fn warn(&mut self, warning: impl ToString) {
        self.warnings.push(warning.to_string());
    }

    /// Notes why something is not among the EEG, in place of any earlier reason.
    pub fn leave_out(&mut self, name: &str, reason: &'static str) {
        match self.left_out.iter_mut().find(|known| known.name == name) {
            Some(known) => known.reason = reason,
            None => self.left_out.push(LeftOut { name: name.into(), reason }),
        }
    }

    /// Warns of something that is not used though it looks like cues. `word` would choose it.
    pub fn pass_over_cues(&mut self, what: &str, word: &str) {
        self.leave_out(word, UNUSED);
        self.offered.push(word.into());
        let word = super::text::printable(word);
        self.warnings.push(format!("The {what} {word} looks like cues and is not used; --cues \"{word}\" chooses it."));
    }

    /// A new reader at the first byte.
    pub fn reader(&self) -> Result<BufReader<File>> {
        let file = File::open(&self.path).map_err(|error| self.unreadable(error))?;
        Ok(BufReader::with_capacity(self.size.min(1 << 16) as usize, file))
    }

    /// Enough of the beginning to tell the format.
    pub fn start(&self) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.reader()?.take(1024).read_to_end(&mut start).map_err(|error| self.unreadable(error))?;
        Ok(start)
    }

    /// The next `count` bytes of a header.
    pub fn header_bytes(&self, reader: &mut impl Read, count: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        reader.read_exact(&mut bytes).map_err(|error| self.unreadable(error))?;
        Ok(bytes)
    }

    pub fn unreadable(&self, error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => self.truncated("it ends sooner than its header says"),
            _ => Error::io("read", &self.path)(error),
        }
    }

    pub fn truncated(&self, evidence: impl Display) -> Error {
        Error::Recording(format!("{self} is cut short ({evidence}); copy or export the recording again."))
    }

    pub fn damaged(&self, evidence: impl Display) -> Error {
        Error::Recording(format!("{self} is damaged ({evidence}); copy or export the recording again."))
    }

    pub fn without_samples(&self) -> Error {
        Error::Recording(format!("{self} holds no EEG samples; choose a recording made while the headset was on."))
    }

    /// Refuses a `count` of `things` above `limit`.
    pub fn within(&self, count: u64, limit: usize, things: &str) -> Result<usize> {
        match usize::try_from(count) {
            Ok(count) if count <= limit => Ok(count),
            _ => fail!(
                Recording,
                "{self} claims {count} {things} and the limit is {limit}; if it is not damaged, export a smaller part of it."
            ),
        }
    }
}

impl Display for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(out)
    }
}

/// Events, held to the limits as they are found.
#[derive(Clone, Default)]
pub struct Events {
    pub list: Vec<Event>,
    text_bytes: u64,
}

impl Events {
    /// Returns the event's place in the list.
    pub fn add(&mut self, input: &Input, onset: f64, duration: f64, label: &str) -> Result<usize> {
        self.text_bytes += label.len() as u64;
        input.within(self.text_bytes, limits::EVENT_TEXT_BYTES, "bytes of event labels")?;
        input.within(self.list.len() as u64 + 1, limits::EVENTS, "events")?;
        if !(onset + duration).is_finite() {
            return Err(input.damaged("an event's time is not a number"));
        }
        self.list.push(Event { onset, duration: duration.max(0.0), label: label.into() });
        Ok(self.list.len() - 1)
    }

    /// Warns of those that lie outside the signal.
    pub fn check_within(&self, input: &mut Input) {
        let strays = describe_strays("its events", self.list.iter().map(|event| event.onset), input.seconds);
        input.warnings.extend(strays.map(|strays| strays.to_string()));
    }
}

/// If the `onsets` of `which` events lie outside a signal that is `seconds` long. One stray event
/// among others, and any within a few seconds, only show that the recorder started or stopped.
pub fn describe_strays(which: &str, onsets: impl Iterator<Item = f64>, seconds: f64) -> Option<Problem> {
    const MARGIN_S: f64 = 10.0;
    let distances: Vec<f64> = onsets.map(|onset| (-onset).max(onset - seconds)).collect();
    let (all, outside) = (distances.len(), distances.iter().filter(|&&distance| distance > MARGIN_S).count());
    let furthest = distances.into_iter().fold(0.0, f64::max);
    let doubt = if outside == all { "" } else { "unless the signal was off then, " };
    (outside >= all.clamp(1, 3)).then(|| {
        problem!(
            "{outside} of {which} ({all}) lie outside the signal, by up to {furthest:.0} s: {doubt}their clock differs from the signal's",
            advice: "record both on one clock, such as LSL's local_clock"
        )
    })
}
