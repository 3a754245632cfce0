//! One person's folder, and what `person.json` says of them.

use super::stored;
use super::tasks::Tasks;
use crate::error::Result;
use crate::model::Model;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::os::files;
use crate::recording::folder;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub name: String,
    pub tasks: Tasks,
    pub kept: Option<Kept>,
    /// What the cues meant in the recordings that came with a folder from elsewhere.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub taken_in_with: Option<Tasks>,
    /// Nothing moves unless an attendant holds the key, until a clinician turns that off.
    #[serde(default = "yes")]
    pub hold_to_move: bool,
}

fn yes() -> bool {
    true
}

/// The models that are loaded whenever the person is chosen, by their names in the models folder.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Kept {
    pub model: String,
    pub switch: Option<String>,
    /// Of `model`, so that listing people opens no model.
    pub control: Control,
    pub grade: Grade,
    /// Whether that grade allows for luck. If not, the model has to be opened for its present one.
    #[serde(default)]
    pub grade_is_earned: bool,
}

/// A person, as the API shows them.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Person {
    /// The name of their folder.
    pub id: String,
    pub name: String,
    pub tasks: Tasks,
    /// How they work the model that is kept for them.
    pub control: Option<Control>,
    /// The model that is kept for them.
    pub model: Option<String>,
    /// The switch model that is kept beside it.
    pub switch: Option<String>,
    /// Whether nothing moves unless an attendant holds the key.
    pub hold_to_move: bool,
}

#[derive(Clone)]
pub struct PersonFolder {
    id: String,
    path: PathBuf,
}

impl PersonFolder {
    pub(super) fn new(clinic: &Path, id: String) -> Self {
        Self { path: clinic.join(&id), id }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn recordings(&self) -> PathBuf {
        self.path.join("recordings")
    }

    pub fn models(&self) -> PathBuf {
        self.path.join("models")
    }

    pub fn results(&self) -> PathBuf {
        self.path.join("results")
    }

    /// Makes the folders inside. Some ways of copying leave out those that are empty.
    pub fn prepare(&self) -> Result<()> {
        [self.recordings(), self.models(), self.results()].iter().try_for_each(|dir| files::create_folder(dir))
    }

    /// A folder that cannot be looked into may be somebody's, and so is listed with its error.
    pub(super) fn is_a_person(&self) -> bool {
        self.file().try_exists().unwrap_or(self.id != "lost+found")
    }

    pub fn profile(&self) -> Result<Profile> {
        stored::read(&self.file())
    }

    pub fn save(&self, profile: &Profile) -> Result<()> {
        stored::write(&self.file(), profile)
    }

    pub fn describe(&self, Profile { name, tasks, kept, hold_to_move, .. }: Profile) -> Person {
        let control = kept.as_ref().map(|kept| kept.control);
        let (model, switch) = kept.map_or((None, None), |kept| (Some(kept.model), kept.switch));
        Person { id: self.id.clone(), name, tasks, control, model, switch, hold_to_move }
    }

    pub fn grade_of(&self, kept: &Kept) -> Grade {
        if kept.grade_is_earned || kept.grade != Grade::FitToDrive {
            return kept.grade;
        }
        let model = folder::find(&self.models(), &kept.model, folder::MODELS).and_then(Model::load);
        model.map_or(kept.grade, |model| model.card.grade)
    }

    fn file(&self) -> PathBuf {
        self.path.join("person.json")
    }
}
