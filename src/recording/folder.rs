//! The folders of recordings, models and results. Names from a request are checked here, and nowhere become a path unchecked.

use crate::error::{Error, Result, fail};
use crate::os::files::NOT_IN_A_NAME;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime, civil};
use schemars::JsonSchema;
use serde::Serialize;
use std::fs::FileType;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use unicode_normalization::char::is_combining_mark;

pub const RECORDINGS: &[&str] = &["xdf", "edf", "bdf", "gdf", "csv"];
pub const MODELS: &[&str] = &["model"];
const MAX_LABEL: usize = 40;
const STAMP: &str = "%Y-%m-%d_%H-%M-%S";

/// What a recording is, by its name.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum RecordingKind {
    Calibration,
    Check,
    Feedback,
    Course,
    /// Everything in between.
    Session,
    /// Not named by intentd.
    Other,
}

#[derive(Serialize, JsonSchema)]
pub struct FileInfo {
    pub name: String,
    pub kind: RecordingKind,
    bytes: u64,
    /// Unix time of the last change.
    modified: u64,
}

impl FileInfo {
    pub fn of(path: &Path) -> Option<Self> {
        let (name, metadata) = (name_of(path), path.metadata().ok()?);
        let modified = metadata.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let kind = match parts(&name).and_then(|(_, rest)| rest.split(['_', '-', '.']).next()) {
            Some("calibration") => RecordingKind::Calibration,
            Some("check") => RecordingKind::Check,
            Some("feedback") => RecordingKind::Feedback,
            Some("course") => RecordingKind::Course,
            Some("session") => RecordingKind::Session,
            _ => RecordingKind::Other,
        };
        Some(Self { name, kind, bytes: metadata.len(), modified })
    }

    /// Unix time, from the name where it has one: copying a folder changes the files' own times.
    pub fn made_at(&self) -> u64 {
        let named = parts(&self.name).and_then(|(time, _)| time.to_zoned_datetime(TimeZone::system()).ok());
        named.map_or(self.modified, |time| time.timestamp().as_second().max(0) as u64)
    }
}

/// The plain files with one of `extensions`, newest first. A missing folder is an empty one.
pub fn list(dir: &Path, extensions: &[&str]) -> Result<Vec<FileInfo>> {
    let names = names_in(dir, FileType::is_file)?.into_iter().filter(|name| is_plain(name, extensions));
    let mut files: Vec<FileInfo> = names.filter_map(|name| FileInfo::of(&dir.join(name))).collect();
    files.sort_by(|a, b| (b.modified, &b.name).cmp(&(a.modified, &a.name)));
    Ok(files)
}

/// Links are left out, here and below.
pub fn subfolders(dir: &Path) -> Result<Vec<String>> {
    names_in(dir, FileType::is_dir)
}

/// The files in `dir` and up to `depth` folders below it, but for hidden ones.
pub fn files_within(dir: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let visible =
        |names: Vec<String>| names.into_iter().filter(|name| !name.starts_with('.')).map(|name| dir.join(name));
    let mut files: Vec<PathBuf> = visible(names_in(dir, FileType::is_file)?).collect();
    for folder in visible(subfolders(dir)?).filter(|_| depth > 0) {
        files.extend(files_within(&folder, depth - 1)?);
    }
    Ok(files)
}

fn names_in(dir: &Path, is_wanted: fn(&FileType) -> bool) -> Result<Vec<String>> {
    let entries = match std::fs::read_dir(dir) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.map_err(Error::io("list", dir))?,
    };
    let wanted = entries.flatten().filter(|entry| entry.file_type().is_ok_and(|kind| is_wanted(&kind)));
    let mut names: Vec<String> = wanted.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    Ok(names)
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// In any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// The file called `name` directly in `dir`. A link is refused, since it could lead anywhere.
pub fn find(dir: &Path, name: &str, extensions: &[&str]) -> Result<PathBuf> {
    let path = dir.join(name);
    if !is_plain(name, extensions) || !path.symlink_metadata().map_err(Error::io("open", Path::new(name)))?.is_file() {
        let kind = extensions.join(" or .");
        fail!(Config, "{name:?} is not the name of a .{kind} file in the session's folder; choose one from the list.");
    }
    Ok(path)
}

pub fn is_plain(name: &str, extensions: &[&str]) -> bool {
    !name.starts_with('.') && !name.contains(NOT_IN_A_NAME) && has_extension(Path::new(name), extensions)
}

/// The start of a new file's name: the local time, what it is, and the user's label made harmless.
pub fn new_stem(kind: &str, label: &str) -> String {
    format!("{}_{kind}_{}", ZonedDateTime::now().strftime(STAMP), harmless(label)).trim_end_matches('_').into()
}

/// The start of `text`, with only its letters and digits, of whatever script, and a hyphen between words.
pub fn harmless(text: &str) -> String {
    let text: String = text.chars().take(MAX_LABEL).collect();
    let words = text.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

/// The label in a name from [`new_stem`], or the whole stem of any other name.
pub fn label_of(name: &str) -> Option<&str> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    parts(stem).map_or(Some(stem), |(_, rest)| Some(rest.split_once('_')?.1))
}

/// The time in a name from [`new_stem`], and what follows it.
fn parts(name: &str) -> Option<(civil::DateTime, &str)> {
    let (stamp, rest) = name.split_at_checked("2000-01-01_00-00-00".len())?;
    Some((civil::DateTime::strptime(STAMP, stamp).ok()?, rest.strip_prefix('_')?))
}

pub fn local(unix: u64) -> ZonedDateTime {
    Timestamp::from_second(unix as i64).unwrap_or_default().to_zoned_datetime(TimeZone::system())
}

/// `stem.extension`, then `stem-2.extension` and so on.
pub fn candidates(dir: &Path, stem: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
    let name = move |n| if n == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{n}.{extension}") };
    (1..1000).map(move |n| dir.join(name(n)))
}

/// The first of the [`candidates`] that nothing has taken, not even a broken link.
pub fn free_place(dir: &Path, stem: &str, extension: &str) -> Result<PathBuf> {
    match candidates(dir, stem, extension).find(|place| place.symlink_metadata().is_err()) {
        Some(place) => Ok(place),
        None => fail!(Output, "Too many files in {} are called {stem}; rename or delete some.", dir.display()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leaves_the_folder() {
        let root = tempfile::tempdir().unwrap();
        let (dir, outside) = (root.path().join("models"), root.path().join("secret.model"));
        crate::os::files::create_folder(&dir).unwrap();
        [&outside, &dir.join("anna.model")].iter().for_each(|path| std::fs::write(path, "").unwrap());
        #[cfg(unix)]
        std::os::unix::fs::symlink(&outside, dir.join("link.model")).unwrap();
        for name in ["../secret.model", outside.to_str().unwrap(), "link.model", "..", "", "anna.model\0"] {
            assert!(find(&dir, name, MODELS).is_err(), "{name}");
        }
        assert!(find(&dir, "anna.model", MODELS).is_ok());
        assert_eq!(list(&dir, MODELS).unwrap().len(), 1);
    }

    #[test]
    fn a_label_stays_text() {
        assert!(new_stem("calibration", "../<b>Zoë O'Neil</b>\n").ends_with("_calibration_b-Zoë-O-Neil-b"));
        assert!(new_stem("session", "").ends_with("_session"));
    }
}
