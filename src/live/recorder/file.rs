//! One recording on disk. It is created at the first write, so a full disk can be retried like any other failure.

use crate::os::files;
use crate::recording::folder;
use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub struct NewFile {
    dir: PathBuf,
    stem: String,
    open: Option<(File, PathBuf)>,
    length: u64,
    /// The kernel reports a failed sync once and drops the data, so it is remembered here.
    damaged: bool,
}

impl NewFile {
    pub fn new(dir: &Path, stem: String) -> Self {
        Self { dir: dir.into(), stem, open: None, length: 0, damaged: false }
    }

    pub fn path(&self) -> PathBuf {
        self.open.as_ref().map_or_else(|| self.dir.join(format!("{}.xdf", self.stem)), |(_, path)| path.clone())
    }

    pub fn sync(&mut self) -> io::Result<()> {
        let Some((file, _)) = &self.open else { return Ok(()) };
        self.damaged |= file.sync_data().is_err();
        if self.damaged || files::is_deleted(file)? {
            return Err(io::Error::other(
                "it was deleted or its disk has failed; check the disk and start a new session",
            ));
        }
        Ok(())
    }

    fn create(&self) -> io::Result<(File, PathBuf)> {
        for path in folder::candidates(&self.dir, &self.stem, "xdf") {
            match files::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => {
                    // Not every file system can sync a folder, and the file is usable without.
                    let _ = files::sync_folder(&self.dir);
                    return Ok((created?, path));
                }
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    }
}

impl Write for NewFile {
    /// All or nothing, because other programs cannot read an XDF file that ends in half a chunk.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let open = self.open.take().map_or_else(|| self.create(), Ok)?;
        let (file, _) = self.open.insert(open);
        file.seek(SeekFrom::Start(self.length))?;
        file.write_all(bytes).inspect_err(|_| drop(file.set_len(self.length)))?;
        self.length += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_files_of_one_name_both_survive_and_a_deleted_one_is_noticed() {
        let dir = tempfile::tempdir().unwrap();
        let [mut first, second] = ["first", "second"].map(|text| {
            let mut file = NewFile::new(dir.path(), "same".into());
            file.write_all(text.as_bytes()).unwrap();
            file
        });
        assert_eq!(std::fs::read(dir.path().join("same.xdf")).unwrap(), b"first");
        assert!(second.path().ends_with("same-2.xdf"));
        // Windows refuses to delete it.
        let is_deleted = std::fs::remove_file(first.path()).is_ok();
        assert_eq!(is_deleted, cfg!(unix));
        assert_eq!(first.sync().is_err_and(|error| error.to_string().contains("deleted")), is_deleted);
    }
}
