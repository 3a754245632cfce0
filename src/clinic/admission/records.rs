//! Changes to the people's records. The person may be here, and then the session follows.

use super::Admission;
use crate::clinic::models::{self, Pair};
use crate::clinic::visit::Visit;
use crate::error::{Result, fail};
use crate::model::control::Control;
use crate::people::person::{Kept, Person, Profile};
use crate::people::prompts::Prompts;
use crate::people::tasks::Tasks;
use crate::people::{People, results};
use crate::pilot::Preferences;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};
use std::io::Read;
use std::sync::Arc;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewPerson {
    /// A name or a code, in any script.
    name: String,
    #[serde(default)]
    tasks: Tasks,
    /// A folder to take in, from /v1/folders.
    folder: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PersonChange {
    name: Option<String>,
    /// A kept model that has learnt a task which is replaced is put away.
    tasks: Option<Tasks>,
    /// Whether nothing moves unless an attendant holds the key. A change disarms.
    hold_to_move: Option<bool>,
    /// Null goes back to the clinic's config. A change disarms.
    #[serde(default, deserialize_with = "given")]
    preferences: Option<Option<Preferences>>,
    prompts: Option<Prompts>,
}

/// Tells null from a key that is left out.
pub fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(deserializer).map(Some)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Discarding {
    /// The id of one of their visits, or of the one under way, which then ends.
    visit: String,
    /// Count a discarded visit again.
    #[serde(default)]
    undo: bool,
}

impl Admission {
    pub async fn add(self, NewPerson { name, tasks, folder }: NewPerson) -> Result<Person> {
        let _turn = self.clinic.journal.turn().await;
        let person = self.on_disk(move |people| {
            let folder = match folder {
                Some(id) => people.take_in(&id, &name, tasks)?,
                None => people.create(&name, tasks)?,
            };
            Ok(folder.describe(folder.profile()?))
        });
        person.await.inspect(|_| self.live.changes.announce_stored())
    }

    /// The archive is read before the turn is taken, since that may take minutes.
    pub async fn take_archive(self, archive: impl Read + Send + 'static, name: Option<String>) -> Result<Person> {
        let arrival = self.on_disk(|people| people.receive(archive)).await?;
        let _turn = self.clinic.journal.turn().await;
        let person = self.on_disk(move |people| {
            let folder = people.admit(arrival, name.as_deref())?;
            Ok(folder.describe(folder.profile()?))
        });
        person.await.inspect(|_| self.live.changes.announce_stored())
    }

    pub async fn change(self, id: String, change: PersonChange) -> Result<Person> {
        let (PersonChange { name, tasks, hold_to_move, preferences, prompts }, clinic) = (change, &self.clinic);
        let (tasks, prompts) = (tasks.map(Tasks::checked).transpose()?, prompts.map(Prompts::checked).transpose()?);
        preferences.iter().flatten().try_for_each(Preferences::check)?;
        let turn = clinic.journal.turn().await;
        let present = self.visit_of(&id);
        if present.is_some() && (tasks.is_some() || preferences.is_some()) {
            clinic.calibration.require_idle().and(clinic.trainer.require_idle())?;
        }
        let (shared, live) = (present.clone(), self.live.clone());
        let changed = self.on_disk(move |people| {
            let name = name.map(|name| people.free_name(&name, Some(&id))).transpose()?;
            let visit = shared.map_or_else(|| Visit::begin(people.find(&id)?, &live).map(Arc::new), Ok)?;
            let attendee = visit.person()?;
            let (before, mut after) = (attendee.profile(), attendee.profile());
            name.into_iter().for_each(|name| after.rename(name));
            after.tasks = tasks.unwrap_or(after.tasks);
            after.hold_to_move = hold_to_move.unwrap_or(after.hold_to_move);
            after.preferences = preferences.unwrap_or(after.preferences);
            if after.tasks.gesture() != before.tasks.gesture() {
                after.prompts.forget_gesture();
            }
            after.prompts = prompts.unwrap_or(after.prompts);
            after.kept = still_kept(&visit, &before, &after.tasks);
            attendee.change_profile(|profile| *profile = after.clone())?;
            Ok((attendee.describe(), before, after))
        });
        let (person, before, after) = changed.await?;
        let Some(visit) = present else { return Ok(person) };
        self.fit_pilot_to(&visit);
        if after.kept != before.kept {
            clinic.checkup.forget();
            clinic.models.unload(&turn).await?;
            clinic.models.restore(&turn, &visit).await;
        } else if after.preferences != before.preferences {
            clinic.models.regrade(&turn, &visit).await?;
        }
        Ok(person)
    }

    /// If the person is here for another visit, that one begins afresh, with the models that they now have.
    pub async fn discard(self, id: String, Discarding { visit, undo }: Discarding) -> Result<()> {
        let turn = self.clinic.journal.turn().await;
        let present = self.visit_of(&id).and_then(|present| Some(present.person().ok()?.record()));
        let folder = self.on_disk(move |people| people.find(&id)).await?;
        let theirs = folder.clone();
        let (stored, _) = self.on_disk(move |_| results::read(&theirs)).await?;
        let Some(record) = present.iter().chain(&stored).find(|record| record.id == visit).cloned() else {
            fail!(Output, "This person has no such visit; choose one from their progress.");
        };
        if present.is_some() {
            self.admit(&turn, None).await?;
        }
        let (theirs, was_under_way) = (folder.clone(), present.as_ref().is_some_and(|present| present.id == visit));
        self.on_disk(move |_| if undo { theirs.count_again(&record) } else { theirs.discard(&record, was_under_way) })
            .await?;
        if present.is_some() && !was_under_way {
            self.admit(&turn, Some(folder)).await?;
        }
        self.live.changes.announce_stored();
        Ok(())
    }

    pub async fn delete(self, id: String, typed: String) -> Result<()> {
        let turn = self.clinic.journal.turn().await;
        let confirmed =
            move |people: &People| people.find(&id).and_then(|folder| people.confirm(&folder, &typed).map(|()| folder));
        let folder = self.on_disk(confirmed).await?;
        if self.visit_of(folder.id()).is_some() {
            self.admit(&turn, None).await?;
            self.live.recorder.saved().await;
        }
        self.on_disk(move |people| people.delete(&folder)).await.inspect(|()| self.live.changes.announce_stored())
    }
}

/// The kept models, less any that has learnt a task which `tasks` replaces.
fn still_kept(visit: &Visit, before: &Profile, tasks: &Tasks) -> Option<Kept> {
    let kept = before.kept.clone()?;
    let holds = |control| tasks.still_mean(&before.tasks, control);
    if holds(Control::Steer) && holds(Control::Face) {
        return Some(kept);
    }
    let in_use = Pair::load(visit, Some(&kept.model), kept.switch.as_deref()).ok()?.in_use;
    models::keep(in_use.both().filter(|model| holds(model.control)))
}
