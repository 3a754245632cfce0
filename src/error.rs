//! The one error type. Every message is a sentence for the user: what was found, and what to do.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A result whose error is a sentence for the user.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, by the part of the user's world that needs attention.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A config key, a command-line option or an API request.
    #[error("{0}")]
    Config(String),
    /// A recording or a packet capture.
    #[error("{0}")]
    Recording(String),
    /// A model file.
    #[error("{0}")]
    Model(String),
    /// The channels, units or rate of a signal.
    #[error("{0}")]
    Signal(String),
    /// The data given to train or evaluate.
    #[error("{0}")]
    Training(String),
    /// A headset or a stream.
    #[error("{0}")]
    Source(String),
    /// A server or an output.
    #[error("{0}")]
    Output(String),
    /// One of the above, with advice for the command line. The library's functions never return it.
    #[doc(hidden)]
    #[error("{1}")]
    Advised(fn(String) -> Error, Problem),
    /// The operating system refused a file operation.
    #[error("Cannot {action} {}: {}.", path.display(), advice(source))]
    #[non_exhaustive]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's own error.
        source: io::Error,
    },
}

impl Error {
    /// For `map_err`: `File::open(path).map_err(Error::io("read", path))`.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }

    /// Without the advice that needs a command line.
    pub(crate) fn for_console(&self) -> String {
        if let Self::Advised(_, problem) = self { problem.for_console() } else { self.to_string() }
    }

    pub(crate) fn into_its_kind(self) -> Self {
        if let Self::Advised(kind, problem) = self { kind(problem.to_string()) } else { self }
    }
}

/// A finding and the ways out of it, each a clause without its full stop. It displays as for the command line.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    pub(crate) finding: String,
    /// What anyone can do; may be empty.
    pub(crate) advice: String,
    /// What can be done at the command line; may be empty.
    pub(crate) flags: String,
}

impl Problem {
    pub(crate) fn after(self, opening: &str) -> Self {
        Self { finding: format!("{opening} {}", self.finding), ..self }
    }

    pub(crate) fn or_advice(self, advice: &str) -> Self {
        if self.advice.is_empty() { Self { advice: advice.into(), ..self } } else { self }
    }

    pub(crate) fn for_console(&self) -> String {
        Self { flags: String::new(), ..self.clone() }.to_string()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match either([&self.advice, &self.flags]) {
            ways if ways.is_empty() => write!(out, "{}.", self.finding),
            ways => write!(out, "{}; {ways}.", self.finding),
        }
    }
}

/// Those of `ways` that are not empty, as one clause.
pub(crate) fn either(ways: impl IntoIterator<Item = impl ToString>) -> String {
    ways.into_iter().map(|way| way.to_string()).filter(|way| !way.is_empty()).collect::<Vec<_>>().join(", or ")
}

fn advice(error: &io::Error) -> String {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound => "there is no such file or folder; check the path".into(),
        PermissionDenied => "permission is denied; check its owner and mode".into(),
        IsADirectory => "it is a folder; name a file".into(),
        InvalidFilename => "no file has such a name, or can have; check the path".into(),
        AlreadyExists => "it already exists; choose another name".into(),
        StorageFull | QuotaExceeded => "the disk is full; free some space".into(),
        _ => error.to_string(),
    }
}

/// `problem!("It has no rate", advice: "choose another", flags: "give --rate {rate}")`; either way may be left out.
macro_rules! problem {
    ($finding:literal $(, $way:ident: $words:literal)*) => {{
        #[allow(clippy::useless_format)]
        let [finding, $($way),*] = [format!($finding), $(format!($words)),*];
        #[allow(clippy::needless_update)]
        let problem = $crate::error::Problem { finding, $($way,)* ..Default::default() };
        problem
    }};
}
pub(crate) use problem;

/// Returns early with an error: `fail!(Config, "The hop is {hop}; use 1 to 64.")`. One that the console can meet
/// keeps its flags apart, in the form of [`problem`].
macro_rules! fail {
    ($kind:ident, $finding:literal $(, $way:ident: $words:literal)+) => {
        fail!($kind => $crate::error::problem!($finding $(, $way: $words)+))
    };
    ($kind:ident => $problem:expr) => {
        return Err($crate::error::Error::Advised($crate::error::Error::$kind, $problem))
    };
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::$kind(format!($($message)+)))
    };
}
pub(crate) use fail;

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    known
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, _)| *likeness > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}
