//! The class of a file that is one trial, from its name or its folder's.

use crate::os::files::{folder_of, real_path};
use crate::signal::markers::classes_in;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Where the class of a file that is one trial is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum LabelFrom {
    /// The file's name, as in left_03.csv
    Name,
    /// Its folder's name, as in left/03.csv
    Folder,
}

impl LabelFrom {
    pub const ALL: [Self; 2] = [Self::Name, Self::Folder];

    /// As the user writes it.
    pub fn option(self) -> &'static str {
        match self {
            Self::Name => "--label-from name",
            Self::Folder => "--label-from folder",
        }
    }

    /// The class that the name holds, if it holds just one.
    pub fn class(self, path: &Path) -> Option<&'static str> {
        if let [class] = classes_in(&self.text(path))[..] { Some(class) } else { None }
    }

    /// The same for a file on its own, whose folder says too little unless it is called just that.
    pub fn likely_class(self, path: &Path) -> Option<&'static str> {
        self.class(path).filter(|class| self == Self::Name || self.text(path).eq_ignore_ascii_case(class))
    }

    /// The class; or else the name, less what numbers a file among its like.
    pub fn label(self, path: &Path) -> String {
        let text = self.text(path);
        self.class(path).unwrap_or(if self == Self::Name { unnumbered(&text) } else { &text }).into()
    }

    /// The whole name, and that less its number.
    pub fn fuller_forms(self, path: &Path) -> [String; 2] {
        let text = self.text(path);
        [text.clone(), unnumbered(&text).into()]
    }

    fn text(self, path: &Path) -> String {
        let folder = || real_path(folder_of(path)).ok()?.file_name().map(Into::into);
        let name = if self == Self::Name { path.file_stem().map(std::ffi::OsString::from) } else { folder() };
        name.unwrap_or_default().to_string_lossy().into()
    }
}

/// Without the numbers that stand alone at either end; or, if there are none, without the one that ends it.
fn unnumbered(name: &str) -> &str {
    let is_mark = |c: char| !c.is_alphanumeric();
    let (Some(first), Some(last)) = (name.find(char::is_alphabetic), name.rfind(char::is_alphabetic)) else {
        return name.split(is_mark).find(|number| !number.is_empty()).unwrap_or(name);
    };
    let start = name[..first].rfind(is_mark).map_or(0, |_| name[..first].trim_end_matches(char::is_numeric).len());
    let end = name[last..].find(is_mark).map_or(name.len(), |mark| last + mark);
    if end - start < name.len() { &name[start..end] } else { name.trim_end_matches(char::is_numeric) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_its_one_class_or_else_itself_without_its_number() {
        let cases = [
            ("left", "left_1 S01-LEFT-2024-01-05 03left imagineLeftHand7 lefthand_(2) MILeft"),
            ("clench", "clench12 clench_2024-01-05_10-00 07_clench clench"),
            ("class1", "class1_003"),
            ("2", "2_014"),
            ("right_foot", "right_foot_3"),
            ("bright_forest", "bright_forest_3"),
            ("żółć", "1–żółć–2"),
        ];
        for (label, names) in cases {
            for name in names.split(' ') {
                assert_eq!(LabelFrom::Name.label(Path::new(&format!("rest/{name}.csv"))), label, "{name}");
            }
        }
    }
}
