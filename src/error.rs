//! The one error type. Every message is a sentence for the user: what was found, and what to do.

use std::io;
use std::path::{Path, PathBuf};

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
}

fn advice(error: &io::Error) -> String {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound => "there is no such file or folder; check the path".into(),
        PermissionDenied => "permission is denied; check its owner and mode".into(),
        IsADirectory => "it is a folder; name a file".into(),
        AlreadyExists => "it already exists; choose another name".into(),
        StorageFull | QuotaExceeded => "the disk is full; free some space".into(),
        _ => error.to_string(),
    }
}

/// Returns early with an error: `fail!(Config, "The hop is {hop}; use 1 to 64.")`.
macro_rules! fail {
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
