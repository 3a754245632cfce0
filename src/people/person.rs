//! One person's folder, and what `person.json` says of them.

use super::prompts::Prompts;
use super::stored;
use super::tasks::Tasks;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::card::Card;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::os::files;
use crate::pilot::{Choice, Preferences, Settings};
use crate::recording::folder;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub name: String,
    /// Kept so that the export for research can take them out too.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub former_names: BTreeSet<String>,
    pub tasks: Tasks,
    pub kept: Option<Kept>,
    /// What the cues meant in the recordings that came with a folder from elsewhere.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub taken_in_with: Option<Tasks>,
    /// Nothing moves unless an attendant holds the key, until a clinician turns that off.
    #[serde(default = "crate::config::yes")]
    pub hold_to_move: bool,
    /// `None` follows the clinic's config.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preferences: Option<Preferences>,
    #[serde(default)]
    pub prompts: Prompts,
    /// The ids of visits that count for nothing. They are listed here so that one write discards a visit whole.
    #[serde(default)]
    pub discarded: BTreeSet<String>,
}

impl Profile {
    pub fn new(name: String, tasks: Tasks) -> Self {
        let (former_names, kept, taken_in_with, preferences, prompts, discarded) = Default::default();
        Self { name, former_names, tasks, kept, taken_in_with, hold_to_move: true, preferences, prompts, discarded }
    }

    pub fn rename(&mut self, name: String) {
        let last = std::mem::replace(&mut self.name, name);
        self.former_names.extend(Some(last).filter(|last| *last != self.name));
    }

    /// The config's, as they are for this person. Unless someone has chosen their options, help is among them.
    pub fn pilot_settings(&self, configured: &Settings) -> Settings {
        let mut settings =
            Settings { hold_to_move: configured.hold_to_move || self.hold_to_move, ..configured.clone() };
        if settings.options == Settings::default().options {
            settings.options.insert(settings.options.len() - 1, Choice::Help);
        }
        self.preferences.clone().into_iter().fold(settings, |settings, own| own.applied_to(settings))
    }

    /// A card of theirs, as it stands at their pace: their own, or else the config's.
    pub fn regrade(&self, card: &mut Card, configured: &Settings) {
        card.ride_at(self.pilot_settings(configured).offer_s);
    }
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
    /// Null while they follow the clinic's config.
    pub preferences: Option<Preferences>,
    pub prompts: Prompts,
}

#[derive(Clone)]
pub struct PersonFolder {
    id: String,
    path: PathBuf,
}

impl PersonFolder {
    pub fn new(clinic: &Path, id: String) -> Self {
        Self { path: clinic.join(&id), id }
    }

    pub fn at(path: &Path) -> Self {
        Self { path: path.into(), id: folder::name_of(path) }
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
        let profile: Profile = stored::read(&self.file())?;
        let unsafe_limit = |error| Error::Recording(format!("{} was edited. {error}", self.file().display()));
        profile.preferences.iter().try_for_each(Preferences::check).map_err(unsafe_limit)?;
        Ok(profile)
    }

    pub fn save(&self, profile: &Profile) -> Result<()> {
        stored::write(&self.file(), profile)
    }

    pub fn describe(&self, Profile { name, tasks, kept, hold_to_move, preferences, prompts, .. }: Profile) -> Person {
        let control = kept.as_ref().map(|kept| kept.control);
        let (model, switch) = kept.map_or((None, None), |kept| (Some(kept.model), kept.switch));
        Person { id: self.id.clone(), name, tasks, control, model, switch, hold_to_move, preferences, prompts }
    }

    /// Of the model that is kept for them.
    pub fn grade(&self, profile: &Profile) -> Option<Grade> {
        let kept = profile.kept.as_ref()?;
        let may_have_fallen = !kept.grade_is_earned && kept.grade == Grade::FitToDrive;
        let is_in_doubt = may_have_fallen
            || kept.control.is_switch() && (profile.preferences.is_some() || kept.grade == Grade::FitToPractise);
        let Some(mut card) = is_in_doubt.then(|| self.card(&kept.model)).flatten() else { return Some(kept.grade) };
        profile.regrade(&mut card, &Settings::default());
        Some(card.grade)
    }

    pub fn card(&self, model: &str) -> Option<Card> {
        folder::find(&self.models(), model, folder::MODELS).and_then(Model::load).ok().map(|model| model.card)
    }

    pub(super) fn file(&self) -> PathBuf {
        self.path.join("person.json")
    }
}
