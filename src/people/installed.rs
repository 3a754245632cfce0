//! The one person of a chair's own computer: a person's folder with nothing in it but what they ride with.

use super::person::{Kept, PersonFolder, Profile};
use crate::config::ModelConfig;
use crate::error::{Error, Result, fail};
use crate::os::files;
use crate::recording::folder::{self, MODELS};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Installed {
    pub folder: PersonFolder,
    pub profile: Profile,
}

impl Installed {
    /// `None` if nobody is there yet.
    pub fn read(dir: &Path) -> Result<Option<Self>> {
        let folder = PersonFolder::at(dir);
        folder.is_a_person().then(|| Ok(Self { profile: folder.profile()?, folder })).transpose()
    }

    pub fn models(&self) -> Result<ModelConfig> {
        let kept = self.kept()?;
        let find = |name: &String| folder::find(&self.folder.models(), name, MODELS);
        Ok(ModelConfig { path: find(&kept.model)?, switch: kept.switch.as_ref().map(find).transpose()? })
    }

    /// Puts them in place of whoever is in `dir`. One write decides between the two, so a crash leaves either whole.
    pub fn copy_to(&self, dir: &Path) -> Result<()> {
        let (home, parent) = (PersonFolder::at(dir), files::folder_of(dir));
        if home.recordings().exists() || home.results().exists() {
            fail!(Config, "{} is a clinic's record of someone; give person_dir a folder of its own.", dir.display());
        }
        if !parent.is_dir() {
            fail!(Config, "There is no folder {}; start the service once, which makes it.", parent.display());
        }
        let last = Self::read(dir).ok().flatten().and_then(|last| last.models().ok());
        files::create_folder(&home.models())?;
        // This may be run by an administrator, for a service that has a user of its own.
        let hand_over = |path: &Path| files::give_to_owner_of(parent, path).map_err(Error::io("hand over", path));
        [dir, &home.models()].into_iter().try_for_each(hand_over)?;
        let copy = |from: &PathBuf| {
            let to = copy_under_free_name(from, &home.models())?;
            hand_over(&to).map(|()| folder::name_of(&to))
        };
        let models = self.models()?;
        let (model, switch) = (copy(&models.path)?, models.switch.as_ref().map(copy).transpose()?);
        home.save(&Profile { kept: Some(Kept { model, switch, ..self.kept()?.clone() }), ..self.profile.clone() })?;
        hand_over(&home.file())?;
        let mut outdated = last.into_iter().flat_map(|last| last.switch.into_iter().chain([last.path]));
        outdated.try_for_each(|path| fs::remove_file(&path).map_err(Error::io("delete", &path)))
    }

    fn kept(&self) -> Result<&Kept> {
        let Some(kept) = &self.profile.kept else {
            fail!(
                Config,
                "{} has no model in use; choose one in the clinic, and install them again.",
                self.profile.name
            )
        };
        Ok(kept)
    }
}

fn copy_under_free_name(from: &Path, dir: &Path) -> Result<PathBuf> {
    let to = folder::free_place(dir, &from.file_stem().unwrap_or_default().to_string_lossy(), "model")?;
    files::replace(&to, &fs::read(from).map_err(Error::io("read", from))?).map(|()| to)
}
