//! Undoes a visit, such as one with the wrong person in the chair. Nothing is deleted.

use super::person::{PersonFolder, Profile};
use super::results::{self, VisitRecord};
use crate::error::Result;
use crate::model::card::Card;
use std::collections::BTreeSet;
use std::iter::once;

/// The recordings of discarded visits.
#[derive(Default)]
pub struct Discarded(BTreeSet<String>);

impl Discarded {
    pub fn of(person: &PersonFolder, profile: &Profile) -> Result<Self> {
        if profile.discarded.is_empty() {
            return Ok(Self::default());
        }
        Ok(Self::among(&results::read(person)?.0, profile))
    }

    pub(super) fn among(visits: &[VisitRecord], profile: &Profile) -> Self {
        let results =
            visits.iter().filter(|visit| profile.discarded.contains(&visit.id)).flat_map(|visit| &visit.results);
        Self(results.filter_map(|result| Some(result.outcome.cued()?.recording.clone())).collect())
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
        let discarded = Discarded::among(&visits, &profile);
        let is_spoilt = |profile: &Profile| {
            let names = profile.kept.iter().flat_map(|kept| kept.switch.iter().chain([&kept.model]));
            names.filter_map(|name| self.card(name)).any(|card| discarded.taught(&card))
        };
        if let Some(before) = visit.before.clone().filter(|_| was_under_way) {
            let hold_to_move = profile.hold_to_move || before.hold_to_move;
            let Profile { name, former_names, discarded, .. } = profile;
            profile = Profile { name, former_names, discarded, hold_to_move, ..before };
        }
        let was_spoilt = is_spoilt(&profile);
        if is_latest || was_spoilt {
            // The visit before may have been discarded too.
            let earlier =
                visits.iter().rev().filter(|other| !is_later(other)).filter_map(|other| other.before.as_ref());
            let sound =
                visit.before.as_ref().and_then(|own| once(own).chain(earlier).find(|before| !is_spoilt(before)));
            match sound {
                Some(before) => (profile.tasks, profile.kept) = (before.tasks.clone(), before.kept.clone()),
                None if was_spoilt => profile.kept = None,
                None => {}
            }
        }
        self.save(&profile)
    }

    /// Its recordings and results count again. Its models wait to be taken up.
    pub fn count_again(&self, visit: &VisitRecord) -> Result<()> {
        let mut profile = self.profile()?;
        profile.discarded.remove(&visit.id);
        self.save(&profile)
    }
}
