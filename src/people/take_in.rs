//! Makes a person of a folder from elsewhere, such as one that was used with `intentd run`. It stays usable as it was.

use super::People;
use super::person::{Kept, PersonFolder, Profile};
use super::tasks::Tasks;
use crate::config::Config;
use crate::error::{Error, Result, fail};
use crate::model::Model;
use crate::model::control::Control;
use crate::os::files;
use crate::recording::folder::{self, MODELS, RECORDINGS};
use schemars::JsonSchema;
use serde::Serialize;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

const DEPTH: usize = 3;

/// A folder inside the clinic's that holds recordings or models, but is nobody's yet.
#[derive(Serialize, JsonSchema)]
pub struct Unclaimed {
    folder: String,
    recordings: usize,
    models: usize,
}

impl People {
    pub fn unclaimed(&self) -> Result<Vec<Unclaimed>> {
        let describe = |found: PersonFolder| {
            let files = folder::files_within(found.path(), DEPTH).ok()?;
            let [recordings, models] = [RECORDINGS, MODELS].map(|kind| of_kind(&files, kind).count());
            (recordings + models > 0).then(|| Unclaimed { folder: found.id().into(), recordings, models })
        };
        Ok(self.folders()?.filter(|found| !found.is_a_person()).filter_map(describe).collect())
    }

    /// `person.json` comes last, so a folder that was only half taken in is offered again.
    pub fn take_in(&self, id: &str, name: &str, tasks: Tasks) -> Result<PersonFolder> {
        let mut profile = self.new_profile(name, tasks)?;
        let Some(person) = self.folders()?.find(|found| found.id() == id && !found.is_a_person()) else {
            fail!(Output, "There is no folder {id:?} to take in; copy it into {}, and look again.", self.dir.display());
        };
        let files = folder::files_within(person.path(), DEPTH)?;
        person.prepare()?;
        of_kind(&files, RECORDINGS).try_for_each(|path| share(path, &person.recordings()).map(drop))?;
        let configs: Vec<_> = of_kind(&files, &["toml"]).filter_map(|path| Config::load(path).ok()?.model).collect();
        let mut shared = HashMap::new();
        for path in of_kind(&files, MODELS) {
            let (model, report) = (share(path, &person.models())?, path.with_added_extension("html"));
            if files.contains(&report) && !model.with_added_extension("html").exists() {
                link(&report, &model.with_added_extension("html"))?;
            }
            shared.insert(path, model);
        }
        // Of two configs, nothing says which is meant.
        if let [config] = configs.as_slice() {
            let find = |path: &PathBuf| shared.get(&files::real_path(path).ok()?);
            let models: Vec<_> = [Some(&config.path), config.switch.as_ref()].into_iter().flatten().collect();
            keep(&mut profile, &models.into_iter().filter_map(find).collect::<Vec<_>>());
        }
        profile.taken_in_with = Some(profile.tasks.clone());
        person.save(&profile)?;
        Ok(person)
    }
}

fn of_kind<'a>(files: &'a [PathBuf], extensions: &'a [&str]) -> impl Iterator<Item = &'a PathBuf> {
    files.iter().filter(|path| folder::is_plain(&folder::name_of(path), extensions))
}

/// Keeps a model and the switch beside it. Today's check must cue a gesture for a face switch.
fn keep(profile: &mut Profile, paths: &[&PathBuf]) {
    let open = |path: &&PathBuf| Some((folder::name_of(path), Model::load(path).ok()?.card));
    let models: Vec<_> = paths.iter().filter_map(open).collect();
    if models.iter().any(|(_, card)| card.control == Control::Face) {
        profile.tasks.require_gesture();
    }
    let switch = models.get(1).map(|(name, _)| name.clone());
    profile.kept = models.first().map(|(name, card)| Kept {
        grade_is_earned: true,
        model: name.clone(),
        switch,
        control: card.control,
        grade: card.grade,
    });
}

/// Puts a file into `dir` too, under a name of its own, unless it is there already.
fn share(path: &Path, dir: &Path) -> Result<PathBuf> {
    let [stem, extension] = [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    let mut taken = folder::candidates(dir, &stem, &extension).take_while(|place| place.exists());
    if let Some(place) = taken.find(|place| files::is_same(place, path)) {
        return Ok(place);
    }
    let place = folder::free_place(dir, &stem, &extension)?;
    link(path, &place).map(|()| place)
}

fn link(from: &Path, to: &Path) -> Result<()> {
    // A memory stick's file system has no links.
    fs::hard_link(from, to).or_else(|_| {
        files::write_atomically(to, |out| {
            let copied = fs::File::open(from).and_then(|mut file| std::io::copy(&mut file, out));
            copied.map(drop).map_err(Error::io("copy", from))
        })
    })
}
