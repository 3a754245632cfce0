//! Lets `--labels` tell apart files that `--label-from` would give one class, such as `left_hand_1` and `left_leg_1`.

use crate::recording::{LabelFrom, Recording};
use crate::training::trials::naming::{listed, meant_by, split};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// Labels each file with the fullest form of its name that is `given` in `--labels`, and warns of what is still merged.
pub fn relabel(from: LabelFrom, paths: &[PathBuf], files: &mut [Recording], given: &[String]) {
    let is_given =
        |name: &&String| given.iter().any(|item| !meant_by(split(item).0, &[name.as_str()].into()).is_empty());
    let mut merged = BTreeMap::<String, BTreeMap<String, String>>::new();
    for (path, file) in paths.iter().zip(files) {
        let forms @ [_, unnumbered] = &from.fuller_forms(path);
        match forms.iter().find(is_given) {
            Some(name) => file.events.iter_mut().for_each(|event| event.label.clone_from(name)),
            None if given.is_empty() || is_given(&&from.label(path)) => {
                let letters = unnumbered.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
                merged.entry(from.label(path)).or_default().insert(letters, unnumbered.clone());
            }
            None => {}
        }
    }
    for (label, names) in merged.iter().filter(|(_, names)| names.len() > 1) {
        let names = listed(&names.values().map(String::as_str).collect::<BTreeSet<_>>());
        tracing::warn!(
            "The names {names} all count as {label}; if they are different tasks, choose among them in --labels."
        );
    }
}
