//! The recordings and models folders. Names from a request are checked here, and nowhere become a path unchecked.

use crate::error::{Error, Result, fail};
use schemars::JsonSchema;
use serde::Serialize;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

pub const RECORDINGS: &[&str] = &["xdf", "edf", "bdf", "gdf", "csv"];
pub const MODELS: &[&str] = &["model"];
const MAX_LABEL: usize = 40;

#[derive(Serialize, JsonSchema)]
pub struct FileInfo {
    pub name: String,
    bytes: u64,
    /// Unix time of the last change.
    modified: u64,
}

/// The plain files with one of `extensions`, newest first. A missing folder is an empty one.
pub fn list(dir: &Path, extensions: &[&str]) -> Result<Vec<FileInfo>> {
    let entries = match std::fs::read_dir(dir) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.map_err(Error::io("list", dir))?,
    };
    let describe = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| is_plain(name, extensions))?;
        let metadata = entry.metadata().ok().filter(|metadata| metadata.is_file())?;
        let modified = metadata.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        Some(FileInfo { name, bytes: metadata.len(), modified })
    };
    let mut files: Vec<FileInfo> = entries.flatten().filter_map(describe).collect();
    files.sort_by(|a, b| (b.modified, &b.name).cmp(&(a.modified, &a.name)));
    Ok(files)
}

/// The file called `name` directly in `dir`. A link is refused, since it could lead anywhere.
pub fn find(dir: &Path, name: &str, extensions: &[&str]) -> Result<PathBuf> {
    let path = dir.join(name);
    if !is_plain(name, extensions) || !path.symlink_metadata().map_err(Error::io("open", Path::new(name)))?.is_file() {
        fail!(
            Config,
            "{name:?} is not the name of a .{} file in the session's folder; choose one from the list.",
            extensions.join(" or .")
        );
    }
    Ok(path)
}

fn is_plain(name: &str, extensions: &[&str]) -> bool {
    let known = |(_, extension): (&str, &str)| extensions.iter().any(|known| known.eq_ignore_ascii_case(extension));
    !name.starts_with('.') && !name.contains(['/', '\\', '\0']) && name.rsplit_once('.').is_some_and(known)
}

/// The start of a new file's name: the local time, what it is, and the user's label made harmless.
pub fn new_stem(kind: &str, label: &str) -> String {
    let label: String = label.chars().take(MAX_LABEL).collect();
    let words: Vec<&str> = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem = format!("{}_{kind}_{}", jiff::ZonedDateTime::now().strftime("%Y-%m-%d_%H-%M-%S"), words.join("-"));
    stem.trim_end_matches('_').into()
}

/// `stem.extension`, then `stem-2.extension` and so on.
pub fn candidates(dir: &Path, stem: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
    (1..1000)
        .map(move |n| dir.join(if n == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{n}.{extension}") }))
}

/// Creates a folder that only its owner can enter.
pub fn create_private(dir: &Path) -> Result<()> {
    use std::os::unix::fs::DirBuilderExt;
    std::fs::DirBuilder::new().recursive(true).mode(0o700).create(dir).map_err(Error::io("create the folder", dir))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leaves_the_folder() {
        let root = tempfile::tempdir().unwrap();
        let (dir, outside) = (root.path().join("models"), root.path().join("secret.model"));
        create_private(&dir).unwrap();
        [&outside, &dir.join("anna.model")].iter().for_each(|path| std::fs::write(path, "").unwrap());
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
