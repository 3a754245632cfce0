//! The clinic's folder, in which each person has a plain folder of their own:
//!
//! ```text
//! P01/person.json     name, tasks and the models kept for them
//!     recordings/     XDF
//!     models/         each with its report
//!     results/        one JSON file a visit
//! ```
//!
//! Nothing about a person is kept outside their folder, so copying it moves them and deleting it forgets them.

pub mod archive;
pub mod discard;
pub mod installed;
mod name;
pub mod person;
pub mod progress;
pub mod prompts;
pub mod results;
pub mod stored;
pub mod take_in;
pub mod tasks;

use crate::error::{Error, Result, fail};
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::os::files;
use crate::recording::folder;
use person::{PersonFolder, Profile};
use schemars::JsonSchema;
use serde::Serialize;
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use tasks::Tasks;

/// Start the names of folders that are on their way out, and in.
const DELETING: &str = ".deleting-";
const ARRIVING: &str = ".arriving-";

/// A line in the list of people.
#[derive(Default, Serialize, JsonSchema)]
pub struct Summary {
    /// The name of their folder.
    id: String,
    name: String,
    /// Of the model kept for them.
    control: Option<Control>,
    grade: Option<Grade>,
    /// Visits that have a result.
    visits: usize,
    /// Unix time.
    last_visit: Option<u64>,
    /// Why the folder cannot be read.
    error: Option<String>,
}

pub struct People {
    dir: PathBuf,
    /// Keeps a second clinic out, which could delete a folder that this one is writing.
    _lock: File,
}

impl People {
    /// Creates the folder if it is missing, and clears away any deletion or arrival that was cut short.
    pub fn open(dir: &Path) -> Result<Self> {
        files::create_folder(dir)?;
        let lock = File::create(dir.join(".lock")).map_err(Error::io("write in", dir))?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            fail!(Output, "Another intentd already has {} open; use its console, or end it first.", dir.display());
        }
        let people = Self { dir: files::real_path(dir).map_err(Error::io("open", dir))?, _lock: lock };
        for name in
            folder::subfolders(dir)?.iter().filter(|name| name.starts_with(DELETING) || name.starts_with(ARRIVING))
        {
            fs::remove_dir_all(dir.join(name)).map_err(Error::io("finish deleting", &dir.join(name)))?;
        }
        Ok(people)
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// By name. It opens one small file a person, however many visits they have had.
    pub fn list(&self) -> Result<Vec<Summary>> {
        let summary = |folder: PersonFolder| {
            let id = folder.id().to_owned();
            match folder.profile().and_then(|profile| Ok((results::times(&folder, &profile)?, profile))) {
                Ok((times, profile)) => Summary {
                    id,
                    grade: folder.grade(&profile),
                    name: profile.name,
                    control: profile.kept.map(|kept| kept.control),
                    visits: times.len(),
                    last_visit: times.into_iter().max(),
                    error: None,
                },
                Err(error) => Summary { name: id.clone(), id, error: Some(error.to_string()), ..Summary::default() },
            }
        };
        let mut people: Vec<Summary> = self.folders()?.filter(PersonFolder::is_a_person).map(summary).collect();
        people.sort_by_cached_key(|person| (name::key(&person.name), person.id.clone()));
        Ok(people)
    }

    /// An id is only ever compared with the folders' names, so it cannot lead anywhere else.
    pub fn find(&self, id: &str) -> Result<PersonFolder> {
        let found = self.folders()?.find(|folder| folder.id() == id && folder.is_a_person());
        found.ok_or_else(|| {
            Error::io("find the person", Path::new(id))(std::io::Error::new(ErrorKind::NotFound, "nobody has this id"))
        })
    }

    pub fn create(&self, name: &str, tasks: Tasks) -> Result<PersonFolder> {
        let profile = self.new_profile(name, tasks)?;
        let folder = self.free_folder(&profile.name)?;
        folder.prepare()?;
        folder.save(&profile)?;
        files::sync_folder(&self.dir).map_err(Error::io("write in", &self.dir))?;
        Ok(folder)
    }

    fn free_folder(&self, name: &str) -> Result<PersonFolder> {
        let stem = name::for_folder(name);
        let taken: Vec<String> = self.folders()?.map(|folder| name::folder_key(folder.id())).collect();
        // Told apart without regard to case, as on the disk that the folder may be copied to.
        let is_free = |id: &String| !taken.contains(&name::folder_key(id)) && !self.dir.join(id).exists();
        let id = std::iter::once(stem.clone()).chain((2..).map(|n| format!("{stem}-{n}"))).find(is_free);
        Ok(PersonFolder::new(&self.dir, id.unwrap_or(stem)))
    }

    /// `name` tidied, unless someone other than `except` has it.
    pub fn free_name(&self, name: &str, except: Option<&str>) -> Result<String> {
        let name = name::tidy(name)?;
        let has_it = |other: &Summary| Some(&*other.id) != except && name::key(&other.name) == name::key(&name);
        if self.list()?.iter().any(has_it) {
            fail!(Output, "Someone is already called {name}; add something that tells the two apart.");
        }
        Ok(name)
    }

    /// Fails unless `typed` is the name under which the person is listed.
    pub fn confirm(&self, folder: &PersonFolder, typed: &str) -> Result<()> {
        let name = folder.profile().map_or(folder.id().into(), |profile| profile.name);
        if name::key(typed) != name::key(&name) {
            fail!(Output, "What was typed is not this person's name, so nothing was deleted; type {name} to confirm.");
        }
        Ok(())
    }

    /// The folder is first renamed, so that a crash leaves all of the person or none.
    pub fn delete(&self, folder: &PersonFolder) -> Result<()> {
        let doomed = self.dir.join(format!("{DELETING}{:016x}", rand::random::<u64>()));
        let removed = files::rename(folder.path(), &doomed).and_then(|()| fs::remove_dir_all(&doomed));
        removed.map_err(Error::io("delete", folder.path()))
    }

    fn new_profile(&self, name: &str, tasks: Tasks) -> Result<Profile> {
        Ok(Profile::new(self.free_name(name, None)?, tasks.checked()?))
    }

    fn folders(&self) -> Result<impl Iterator<Item = PersonFolder>> {
        let names = folder::subfolders(&self.dir)?.into_iter().filter(|name| !name.starts_with('.'));
        Ok(names.map(|name| PersonFolder::new(&self.dir, name)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(48))]
        #[test]
        fn any_name_is_refused_or_gets_a_folder_of_its_own(names in prop::collection::vec("\\PC{0,90}|[./\\\\aA ]{1,3}", 4)) {
            let root = tempfile::tempdir().unwrap();
            let people = People::open(&root.path().join("clinic")).unwrap();
            let mut made = 0;
            for name in names {
                match people.create(&name, Tasks::default()) {
                    Ok(folder) => {
                        made += 1;
                        prop_assert_eq!(folder.path().parent(), Some(people.dir()));
                        prop_assert!(people.confirm(&people.find(folder.id()).unwrap(), &name).is_ok());
                    }
                    Err(error) => prop_assert!(!matches!(error, Error::Io { .. }), "{error}"),
                }
            }
            prop_assert_eq!(people.list().unwrap().len(), made);
        }
    }
}
