//! A person's folder as one zip file. Taken into another clinic, it is that person.

mod anonymous;
pub mod research;
mod unpack;

pub use unpack::{MOST_BYTES, too_large, unpack};

use super::person::PersonFolder;
use crate::error::Result;
use crate::recording::folder;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, DateTime, ZipWriter};

/// How deep to look. The folders that intentd makes need one level; a clinician may add more.
const DEPTH: usize = 16;

pub struct Archive {
    /// Each file's name in the archive, and its path.
    files: Vec<(String, PathBuf)>,
}

impl Archive {
    pub fn of(person: &PersonFolder) -> Result<Self> {
        let named = |path: PathBuf| {
            let inside = path.strip_prefix(person.path()).unwrap_or(&path);
            let parts: Vec<_> = inside.iter().map(|part| part.to_string_lossy()).collect();
            (format!("{}/{}", person.id(), parts.join("/")), path)
        };
        Ok(Self { files: folder::files_within(person.path(), DEPTH)?.into_iter().map(named).collect() })
    }

    pub fn write(self, out: impl Write) -> io::Result<()> {
        let mut zip = ZipWriter::new_stream(out);
        for (name, path) in self.files {
            let modified = path.metadata()?.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
            add_file(&mut zip, &name, &path, modified)?;
        }
        zip.finish()?.flush()
    }
}

type Zip<W> = ZipWriter<StreamWriter<W>>;

fn options() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Stored).unix_permissions(0o600)
}

/// Never holds a whole file in memory. A recording that is still growing goes in as far as it has come.
fn add_file(zip: &mut Zip<impl Write>, name: &str, path: &Path, modified: u64) -> io::Result<()> {
    let (file, at) = (File::open(path)?, folder::local(modified));
    let length = file.metadata()?.len();
    // Every program reads the local time, and most also the exact one.
    let [month, day, hour, minute, second] =
        [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(|part| part as u8);
    let local = DateTime::from_date_and_time(at.year() as u16, month, day, hour, minute, second).unwrap_or_default();
    let options = options().large_file(length >= u32::MAX.into()).last_modified_time(local);
    zip.start_file(name, options.with_extended_timestamp(u32::try_from(modified).ok().or(Some(0)), None, None)?)?;
    io::copy(&mut file.take(length), zip).map(drop)
}
