//! A person's folder as one zip file. Unpacked into another clinic's folder, it is that person.

use super::person::PersonFolder;
use crate::error::Result;
use crate::recording::folder;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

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
            (format!("{}/{}", person.id(), inside.display()), path)
        };
        Ok(Self { files: folder::files_within(person.path(), DEPTH)?.into_iter().map(named).collect() })
    }

    /// Never holds a whole file in memory. A recording that is still growing goes in as far as it has come.
    pub fn write(self, out: impl Write) -> io::Result<()> {
        let mut zip = ZipWriter::new_stream(out);
        for (name, path) in self.files {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            let options = SimpleFileOptions::default().unix_permissions(0o600).large_file(length >= u32::MAX.into());
            zip.start_file(name, options)?;
            io::copy(&mut file.take(length), &mut zip)?;
        }
        zip.finish()?.flush()
    }
}
