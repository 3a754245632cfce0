//! Who is here and where the signal comes from, in a session that has people.

pub mod records;

use super::Clinic;
use super::daily_check::CheckStatus;
use super::sources::{self, SourceChoice};
use super::visit::{Attendee, Turn, Visit};
use crate::error::Result;
use crate::live::Live;
use crate::live::recorder::Entry;
use crate::os::clock;
use crate::os::threads::lock;
use crate::os::threads::off_thread;
use crate::people::People;
use crate::people::person::{Person, PersonFolder};
use crate::recording::folder;
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// A visit that has run into another day ends once it is this old, so that a clinic left open checks again.
const LONGEST_LATE_VISIT_S: u64 = 6 * 3600;
const LOOK_AT_THE_DATE_EVERY: Duration = Duration::from_secs(2);

#[derive(Serialize, JsonSchema)]
pub struct ClinicStatus {
    /// The folder that holds the people.
    dir: String,
    source: Option<SourceChoice>,
    source_name: Option<String>,
    person: Option<Person>,
    /// The id of the visit under way.
    visit: Option<String>,
    /// Null while nobody is chosen.
    check: Option<CheckStatus>,
}

#[derive(Clone)]
pub struct Admission {
    people: Arc<People>,
    source: Arc<Mutex<Option<SourceChoice>>>,
    live: Live,
    clinic: Clinic,
}

impl Admission {
    pub fn new(live: Live, clinic: Clinic, people: People, source: Option<SourceChoice>) -> Self {
        Self { people: Arc::new(people), source: Arc::new(Mutex::new(source)), live, clinic }
    }

    pub fn status(&self) -> ClinicStatus {
        let (source, visit) = (lock(&self.source).clone(), self.clinic.journal.current());
        let attendee = visit.as_ref().and_then(|visit| visit.attendee.as_ref());
        ClinicStatus {
            dir: self.people.dir().display().to_string(),
            source_name: source.as_ref().map(SourceChoice::name),
            source,
            person: attendee.map(|attendee| attendee.describe()),
            visit: attendee.map(|attendee| attendee.visit().0),
            check: attendee.map(|_| self.clinic.checkup.status()),
        }
    }

    pub async fn choose(self, id: Option<String>) -> Result<()> {
        let turn = self.clinic.journal.turn().await;
        match id {
            Some(id) if self.visit_of(&id).is_some() => Ok(()),
            None if self.clinic.journal.current().is_none() => Ok(()),
            id => self.admit(&turn, self.on_disk(|people| id.map(|id| people.find(&id)).transpose()).await?).await,
        }
    }

    pub async fn choose_source(self, choice: SourceChoice) -> Result<()> {
        let turn = self.clinic.journal.turn().await;
        self.clinic.calibration.require_idle()?;
        let (config, remembered) = (choice.config(), choice.clone());
        let source = config.prepare()?;
        self.on_disk(|people| sources::remember(people.dir(), remembered)).await?;
        self.live.holds.stop_routinely().await?;
        self.clinic.checkup.dismiss(&turn);
        if let Some(visit) = self.clinic.journal.current() {
            visit.person()?.forget_today();
            self.clinic.models.reassess(&visit);
        }
        self.live.headset.replace(source);
        self.live.recorder.send(Entry::Source(config));
        self.live.recorder.new_file("session", "");
        *lock(&self.source) = Some(choice);
        self.live.changes.announce_stored();
        Ok(())
    }

    /// Saves results that could not be saved before, and ends a stale visit unless someone is riding. Never returns.
    pub async fn watch_the_visit(self) {
        loop {
            tokio::time::sleep(LOOK_AT_THE_DATE_EVERY).await;
            let turn = self.clinic.journal.turn().await;
            let Some(visit) = self.clinic.journal.current() else { continue };
            let _ = save_what_is_unsaved(visit.clone()).await;
            let is_over = |attendee: &Attendee| is_stale(attendee.visit().1, clock::unix() as u64);
            if visit.person().is_ok_and(is_over) && !self.live.drive.is_armed() {
                let _ = self.admit(&turn, None).await;
            }
        }
    }

    /// Ends the visit under way and begins the next. If that person cannot be read, nothing changes.
    async fn admit(&self, turn: &Turn<'_>, person: Option<PersonFolder>) -> Result<()> {
        let live = self.live.clone();
        let next =
            off_thread(move || person.map(|folder| Visit::begin(folder, &live).map(Arc::new)).transpose()).await?;
        self.live.holds.stop_routinely().await?;
        self.clinic.calibration.dismiss(turn).await;
        self.clinic.trainer.dismiss(turn);
        self.clinic.checkup.dismiss(turn);
        if let Some(last) = self.clinic.journal.current() {
            save_what_is_unsaved(last).await?;
        }
        self.clinic.journal.replace(turn, None);
        // Nothing is recorded in between, so that neither person's file holds the other's model.
        self.live.recorder.send(Entry::Folder(None));
        self.clinic.models.unload(turn).await?;
        self.live.headset.electrodes().without.clear();
        if let Some(visit) = next {
            self.fit_pilot_to(&visit);
            self.clinic.models.restore(turn, &visit).await;
            self.live.recorder.send(Entry::Folder(visit.recordings.clone()));
            self.clinic.journal.replace(turn, Some(visit));
        }
        self.live.recorder.saved().await;
        self.live.changes.announce_stored();
        Ok(())
    }

    fn fit_pilot_to(&self, visit: &Visit) {
        if let (Some(configured), Ok(attendee)) = (&self.live.config.pilot, visit.person()) {
            self.live.drive.set_settings(attendee.profile().pilot_settings(configured));
        }
    }

    pub fn visit_of(&self, id: &str) -> Option<Arc<Visit>> {
        self.clinic.journal.current().filter(|visit| visit.person().is_ok_and(|attendee| attendee.folder.id() == id))
    }

    pub async fn on_disk<T: Send + 'static>(
        &self,
        work: impl FnOnce(&People) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let people = self.people.clone();
        off_thread(move || work(&people)).await
    }
}

async fn save_what_is_unsaved(visit: Arc<Visit>) -> Result<()> {
    if visit.person()?.alarm().is_none() {
        return Ok(());
    }
    off_thread(move || visit.person().map(Attendee::save)).await
}

fn is_stale(started: u64, now: u64) -> bool {
    now.saturating_sub(started) > LONGEST_LATE_VISIT_S && folder::local(started).date() != folder::local(now).date()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_visit_outlasts_midnight_but_not_the_night() {
        let hours_that_end =
            |length: u64| (0..24).filter(|hour| super::is_stale(hour * 3600, (hour + length) * 3600)).count();
        assert_eq!([1, 6, 24].map(hours_that_end), [0, 0, 24]);
    }
}
