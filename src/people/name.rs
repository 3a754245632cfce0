//! Names, and other short texts that a clinician types, in any script.

use crate::error::{Result, fail};
use crate::recording::folder;
use unicode_normalization::UnicodeNormalization;

const MAX_CHARACTERS: usize = 80;
/// Windows will not have a folder of these names, and a person's folder should copy anywhere.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// Composed, with single spaces, and checked to be one short line.
pub fn tidy(text: &str) -> Result<String> {
    let tidy: String = text.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect();
    if tidy.is_empty() || tidy.chars().count() > MAX_CHARACTERS || tidy.contains(char::is_control) {
        fail!(Config, "A name or a wording needs 1 to {MAX_CHARACTERS} ordinary characters; type it again.");
    }
    Ok(tidy)
}

/// The same for two names that read alike, however their accents, spaces and capitals were typed.
pub fn key(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfd().collect()
}

/// The same for two names that some disk would take for one. Windows compares capitals, where σ and ς meet.
pub fn folder_key(folder: &str) -> String {
    key(folder).to_uppercase()
}

/// A name that Linux and Windows both accept.
pub fn for_folder(name: &str) -> String {
    match folder::harmless(name) {
        stem if stem.is_empty() => "person".into(),
        stem if DEVICES.contains(&stem.to_lowercase().trim_end_matches(char::is_numeric)) => stem + "-person",
        stem => stem,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_keeps_the_script_and_nothing_that_could_do_harm() {
        let folders = ["../P01", "परीक्षण ०१", "被験者 01", "<>", "Aux"].map(for_folder);
        assert_eq!(folders, ["P01", "परीक्षण-०१", "被験者-01", "person", "Aux-person"]);
        assert_eq!(key(" E\u{301}  01"), key("é 01"));
    }

    #[test]
    fn a_folder_can_be_copied_to_windows() {
        let folders = ["CON", "com¹", "nul.txt", "a:b", "Ann.", "Ann ?", "Conrad"].map(for_folder);
        assert_eq!(folders, ["CON-person", "com¹-person", "nul-txt", "a-b", "Ann", "Ann", "Conrad"]);
        assert_eq!(folder_key("ΝΙΚΟΣ"), folder_key("νικοσ"));
        assert_ne!(folder_key("Zoë"), folder_key("Zoe"));
    }
}
