//! The clinic's JSON files. Each carries its format's version, and is replaced whole or not at all.

use crate::error::{Error, Result, fail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u32,
    #[serde(flatten)]
    content: &'a T,
}

#[derive(Deserialize)]
struct Head {
    version: u32,
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = crate::recording::text::read_to_string(path)?;
    let damaged = |error| Error::Recording(format!("{} is damaged ({error}); restore it from a copy.", path.display()));
    if serde_json::from_str::<Head>(&text).map_err(damaged)?.version > VERSION {
        fail!(Recording, "{} was written by a newer intentd; update this one.", path.display());
    }
    serde_json::from_str(&text).map_err(damaged)
}

/// For a choice that costs only a few clicks to make again: a damaged file does not keep the clinic from opening.
pub fn recall<T: DeserializeOwned>(path: &Path, advice: &str) -> Option<T> {
    path.exists().then(|| read(path))?.inspect_err(|error| tracing::warn!("{error} {advice}")).ok()
}

pub fn write<T: Serialize>(path: &Path, content: &T) -> Result<()> {
    crate::os::files::write_atomically(path, |out| {
        let written = serde_json::to_writer_pretty(out, &Versioned { version: VERSION, content });
        written.map_err(|error| Error::io("write", path)(error.into()))
    })
}
