//! Warnings about the names of a model's classes.

use super::pipeline::Role;

const KNOWN: [&str; 4] = ["left", "right", "rest", super::control::SWITCH];

/// The known class that `name` is one slip of the finger away from.
pub fn typo_of(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    KNOWN.into_iter().find(|known| strsim::damerau_levenshtein(&name, known) == 1)
}

/// A sentence for each class of a steering model that looks like a typo, or that would never give a command.
/// `is_mapped` says whether the config sets a command for a class.
pub fn warnings(classes: &[String], is_mapped: impl Fn(&str) -> bool) -> Vec<String> {
    let warning = |class: &String| {
        let shown = class.escape_debug();
        match (typo_of(class), is_mapped(class)) {
            (Some(meant), false) => Some(format!(
                "The class \"{shown}\" looks like a typo for \"{meant}\", and as it stands it gives no command. Correct the label and train again."
            )),
            (Some(meant), true) => Some(format!("The class \"{shown}\" looks like a typo for \"{meant}\".")),
            (None, false) => Some(format!(
                "No command is mapped to the class \"{shown}\", so it will count as rest. To steer with it, give it left or right under [engine.commands] in the config."
            )),
            (None, true) => None,
        }
    };
    classes.iter().filter(|class| Role::of(class) == Role::Other).filter_map(warning).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typos_and_unmapped_classes_are_named_and_sound_ones_are_not() {
        let classes = ["lfet", "right", "feet", "words", "rst", "rest"].map(String::from);
        let warnings = warnings(&classes, |class| class == "words");
        assert_eq!(warnings.len(), 3, "{warnings:?}");
        assert!(warnings[0].contains("typo for \"left\"") && warnings[2].contains("typo for \"rest\""));
        assert!(warnings[1].contains("No command is mapped to the class \"feet\""));
    }
}
