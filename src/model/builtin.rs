//! The models inside the binary. Wherever a model's path is asked for, `builtin:NAME` names one.
//! `scripts/build-models.sh` makes them.

use crate::error::{Result, fail};
use std::path::Path;

pub const PREFIX: &str = "builtin:";

const ALL: &[(&str, &[u8])] = &[
    ("demo", include_bytes!("../../models/demo.model")),
    ("riemann", include_bytes!("../../models/riemann.model")),
    ("csp", include_bytes!("../../models/csp.model")),
    ("iqsa", include_bytes!("../../models/iqsa.model")),
    ("qr-efa", include_bytes!("../../models/qr-efa.model")),
    ("demo-face", include_bytes!("../../models/demo-face.model")),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|(name, _)| *name)
}

/// What follows the prefix, if `path` has it.
pub fn name_in(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix(PREFIX)
}

/// The model file called `name`, which is without the prefix.
pub fn bytes(name: &str) -> Result<&'static [u8]> {
    match ALL.iter().find(|(known, _)| *known == name) {
        Some((_, bytes)) => Ok(bytes),
        None => {
            let known: Vec<String> = names().map(|name| format!("{PREFIX}{name}")).collect();
            fail!(Model, "There is no model called {PREFIX}{name}; use a file, or one of {}.", known.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn every_embedded_model_opens_and_says_where_it_came_from() {
        for name in names() {
            let card = Model::load(format!("{PREFIX}{name}")).unwrap().card;
            assert_eq!(card.simulated, name.starts_with("demo"));
            assert!(
                card.simulated || (card.note.unwrap().contains("PhysioNet") && card.split.contains("each subject"))
            );
        }
        assert!(Model::load("builtin:none").unwrap_err().to_string().contains("builtin:csp"));
    }
}
