//! Undoes a visit, such as one with the wrong person in the chair. Nothing is deleted.

use super::person::{Kept, PersonFolder, Profile};
use super::results::{self, VisitRecord};
use crate::error::Result;
use crate::model::card::Card;
use std::collections::BTreeSet;

/// The recordings of discarded visits.
#[derive(Default)]
pub struct Discarded(BTreeSet<String>);

impl Discarded {
    pub fn of(person: &PersonFolder, profile: &Profile) -> Result<Self> {
        if profile.discarded.is_empty() {
            return Ok(Self::default());
        }
        let (visits, _) = results::read(person)?;
        let results =
            visits.iter().filter(|visit| profile.discarded.contains(&visit.id)).flat_map(|visit| &visit.results);
        Ok(Self(results.filter_map(|result| Some(result.outcome.cued()?.recording.clone())).collect()))
    }

    pub fn holds(&self, recording: &str) -> bool {
        self.0.contains(recording)
    }

    pub fn taught(&self, card: &Card) -> bool {
        card.recordings.iter().any(|origin| self.holds(&origin.name))
    }
}

impl PersonFolder {
    /// Puts back the tasks and models from before the visit, if it was the latest or the present models have learnt
    /// from it. Settings go back only if it `was_under_way`, since a later change of them leaves no record.
    pub fn discard(&self, visit: &VisitRecord, was_under_way: bool) -> Result<()> {
        let (mut profile, (visits, _)) = (self.profile()?, results::read(self)?);
        if visits.iter().any(|stored| stored.id == visit.id) && !profile.discarded.insert(visit.id.clone()) {
            return Ok(());
        }
        let is_later = |other: &VisitRecord| (other.started, &other.id) > (visit.started, &visit.id);
        let is_latest = !visits.iter().any(|other| is_later(other) && !profile.discarded.contains(&other.id));
        let discarded = Discarded::of(self, &profile)?;
        let is_spoilt = |kept: &Kept| {
            kept.switch
                .iter()
                .chain([&kept.model])
                .filter_map(|name| self.card(name))
                .any(|card| discarded.taught(&card))
        };
        if let Some(before) = visit.before.clone().filter(|_| was_under_way) {
            let hold_to_move = profile.hold_to_move || before.hold_to_move;
            let Profile { name, former_names, discarded, .. } = profile;
            profile = Profile { name, former_names, discarded, hold_to_move, ..before };
        }
        let is_sound = |profile: &&Profile| !profile.kept.as_ref().is_some_and(is_spoilt);
        // The visit before may have been discarded too.
        let earlier = visits.iter().rev().filter(|other| !is_later(other));
        let sound = visit
            .before
            .as_ref()
            .and([visit].into_iter().chain(earlier).filter_map(|visit| visit.before.as_ref()).find(is_sound));
        if let Some(before) = sound.filter(|_| is_latest || !is_sound(&&profile)) {
            (profile.tasks, profile.kept) = (before.tasks.clone(), before.kept.clone());
        }
        profile.kept.take_if(|kept| is_spoilt(kept));
        self.save(&profile)
    }

    /// Its recordings and results count again. Its models wait to be taken up.
    pub fn count_again(&self, visit: &VisitRecord) -> Result<()> {
        let mut profile = self.profile()?;
        profile.discarded.remove(&visit.id);
        self.save(&profile)
    }
}
