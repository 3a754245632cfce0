//! Whose data the session is working with. Work takes its visit when it starts and keeps to it, so that nothing
//! begun for one person can end up with the next.

use crate::config::{Config, ModelConfig};
use crate::error::{Error, Result, fail};
use crate::live::Live;
use crate::live::pause::Clearance;
use crate::live::status_changes::Changes;
use crate::model::card::Card;
use crate::os::clock;
use crate::os::threads::lock;
use crate::people::discard::Discarded;
use crate::people::installed::Installed;
use crate::people::person::{Person, PersonFolder, Profile};
use crate::people::results::{Outcome, VisitRecord, VisitResult};
use crate::people::tasks::Tasks;
use crate::pilot::Settings;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use tokio::sync::MutexGuard;

pub struct Visit {
    /// `None` if nothing is recorded.
    pub recordings: Option<PathBuf>,
    pub models: PathBuf,
    /// The config's models, in a session without people.
    pub configured: Option<ModelConfig>,
    /// `None` in a session without people.
    pub attendee: Option<Attendee>,
    /// The rider of a chair's own computer.
    pub installed: Option<Installed>,
    /// The config's.
    pub pilot: Settings,
    over: AtomicBool,
}

impl Visit {
    /// The one visit of a session that is run from a config.
    pub fn configured(config: &Config, installed: Option<Installed>) -> Self {
        let recordings = config.recording.as_ref().map(|recording| recording.dir.clone());
        let (models, configured) = (config.session.models_dir.clone(), config.model.clone());
        let pilot = config.pilot.clone().unwrap_or_default();
        Self { recordings, models, configured, attendee: None, installed, pilot, over: false.into() }
    }

    pub fn begin(folder: PersonFolder, live: &Live) -> Result<Self> {
        let profile = folder.profile()?;
        folder.prepare()?;
        let (recordings, models, record) =
            (Some(folder.recordings()), folder.models(), VisitRecord::begin(&folder, &profile));
        let discarded = Discarded::of(&folder, &profile)?;
        let state = Mutex::new(State { profile, record, today: HashMap::new(), unsaved: None });
        let (changes, pilot) = (live.changes.clone(), live.config.pilot.clone().unwrap_or_default());
        let attendee = Some(Attendee { folder, discarded, state, disk: Mutex::default(), changes });
        Ok(Self { recordings, models, configured: None, attendee, installed: None, pilot, over: false.into() })
    }

    pub fn require_under_way(&self) -> Result<()> {
        if self.over.load(Ordering::SeqCst) {
            fail!(Output, "The person was changed meanwhile, so this was not done.");
        }
        Ok(())
    }

    pub fn person(&self) -> Result<&Attendee> {
        self.attendee.as_ref().ok_or_else(|| Error::Output("This session has no people; use `intentd clinic`.".into()))
    }

    /// Of whoever wears the headset, if the session knows.
    pub fn profile(&self) -> Option<Profile> {
        let installed = || self.installed.as_ref().map(|installed| installed.profile.clone());
        self.attendee.as_ref().map(Attendee::profile).or_else(installed)
    }

    pub fn describe_rider(&self) -> Option<Person> {
        let installed = || self.installed.clone().map(|Installed { folder, profile }| folder.describe(profile));
        self.attendee.as_ref().map(Attendee::describe).or_else(installed)
    }

    pub fn tasks(&self) -> Option<Tasks> {
        self.profile().map(|profile| profile.tasks)
    }

    pub fn has_discarded(&self, recording: &str) -> bool {
        self.attendee.as_ref().is_some_and(|attendee| attendee.discarded.holds(recording))
    }

    /// What a model may do, by whether it has learnt from a recording that shows how the person is today.
    pub fn clearance(&self, card: &Card) -> Clearance {
        let Some(attendee) = &self.attendee else { return Clearance::Cleared };
        let today = &lock(&attendee.state).today;
        card.recordings.iter().filter_map(|origin| today.get(&origin.name).copied()).max().unwrap_or(Clearance::Due)
    }
}

/// The person of a visit.
pub struct Attendee {
    pub folder: PersonFolder,
    pub discarded: Discarded,
    state: Mutex<State>,
    /// Held while a file is written, so that the status never waits for the disk.
    disk: Mutex<()>,
    changes: Changes,
}

struct State {
    profile: Profile,
    record: VisitRecord,
    /// This visit's calibrations and checks, with what a model that has learnt from each may do.
    today: HashMap<String, Clearance>,
    unsaved: Option<String>,
}

impl Attendee {
    pub fn profile(&self) -> Profile {
        lock(&self.state).profile.clone()
    }

    pub fn describe(&self) -> Person {
        self.folder.describe(self.profile())
    }

    /// The visit's id, and when it started.
    pub fn visit(&self) -> (String, u64) {
        let record = &lock(&self.state).record;
        (record.id.clone(), record.started)
    }

    pub fn record(&self) -> VisitRecord {
        lock(&self.state).record.clone()
    }

    /// Blocks. The change counts only once it is on the disk.
    pub fn change_profile(&self, change: impl FnOnce(&mut Profile)) -> Result<()> {
        let (_disk, mut profile) = (lock(&self.disk), self.profile());
        change(&mut profile);
        self.folder.save(&profile)?;
        lock(&self.state).profile = profile;
        self.changes.announce_stored();
        Ok(())
    }

    /// Adds a result, or replaces the earlier one of the same recording. Follow it with [`Self::save`].
    pub fn note(&self, outcome: Outcome, simulated: bool) {
        let results = &mut lock(&self.state).record.results;
        let recording = |outcome: &Outcome| outcome.cued().map(|cued| cued.recording.clone());
        let is_same = |earlier: &&mut VisitResult| {
            recording(&earlier.outcome).is_some_and(|name| Some(name) == recording(&outcome))
        };
        match results.iter_mut().find(is_same) {
            Some(earlier) => earlier.outcome = outcome,
            None => results.push(VisitResult { time: clock::unix() as u64, simulated, outcome }),
        }
    }

    /// Blocks. A failure raises an alarm, and the next call tries again with all of the visit's results.
    pub fn save(&self) {
        let _disk = lock(&self.disk);
        let unsaved =
            self.record().save(&self.folder).err().map(|error| format!("Results are not being saved. {error}"));
        lock(&self.state).unsaved = unsaved;
        self.changes.announce_stored();
    }

    pub fn alarm(&self) -> Option<String> {
        lock(&self.state).unsaved.clone()
    }

    /// Lets a model that learns from `recording` do this much. Bad news overrules what came earlier in the visit.
    pub fn vouch(&self, recording: &str, clearance: Clearance) {
        let today = &mut lock(&self.state).today;
        today.values_mut().for_each(|earlier| *earlier = clearance.min(*earlier));
        today.insert(recording.into(), clearance);
    }

    /// With another headset, what was recorded earlier in the visit says nothing of how things are now.
    pub fn forget_today(&self) {
        lock(&self.state).today.clear();
    }
}

/// The visit under way, if any.
#[derive(Clone, Default)]
pub struct Journal {
    current: Arc<Mutex<Option<Arc<Visit>>>>,
    turn: Arc<tokio::sync::Mutex<()>>,
}

/// While one is held, neither the person nor the model changes.
pub type Turn<'a> = MutexGuard<'a, ()>;

impl Journal {
    pub fn new(visit: Option<Visit>) -> Self {
        Self { current: Arc::new(Mutex::new(visit.map(Arc::new))), turn: Arc::default() }
    }

    pub fn current(&self) -> Option<Arc<Visit>> {
        lock(&self.current).clone()
    }

    pub fn required(&self) -> Result<Arc<Visit>> {
        self.current().ok_or_else(|| Error::Output("Nobody is chosen; choose a person first.".into()))
    }

    pub async fn turn(&self) -> Turn<'_> {
        self.turn.lock().await
    }

    /// Ends the visit under way.
    pub fn replace(&self, _turn: &Turn, next: Option<Arc<Visit>>) {
        std::mem::replace(&mut *lock(&self.current), next).inspect(|last| last.over.store(true, Ordering::SeqCst));
    }
}
