//! The parts of one session, for the server and the status. Each is a handle that is cheap to clone, and holds
//! only the handles that it needs: no part knows the whole.

use super::changes::Changes;
use super::clinic::calibration::Calibration;
use super::clinic::check::Checkup;
use super::clinic::models::Models;
use super::clinic::reception::Reception;
use super::clinic::training::Trainer;
use super::clinic::visit::Journal;
use super::config::Config;
use super::drive::Drive;
use super::drive::listeners::Listeners;
use super::ending::Ending;
use super::holds::Holds;
use super::live::decider::EngineHandle;
use super::live::headset::Headset;
use super::live::outputs::Outputs;
use super::plain::without_flags;
use super::recorder::Recorder;
use std::sync::Arc;

pub struct Session {
    pub config: Arc<Config>,
    pub ending: Ending,
    pub changes: Changes,
    pub headset: Headset,
    pub engine: EngineHandle,
    pub outputs: Arc<Outputs>,
    pub recorder: Recorder,
    pub holds: Holds,
    pub journal: Journal,
    pub models: Models,
    pub calibration: Calibration,
    pub trainer: Trainer,
    pub checkup: Checkup,
    /// `None` unless the session has people.
    pub reception: Option<Reception>,
    pub drive: Drive,
    pub listeners: Listeners,
}

impl Session {
    /// What needs a person's attention, as sentences.
    pub fn alarms(&self) -> Vec<String> {
        let results = self.journal.current().and_then(|visit| visit.attendee.as_ref()?.alarm());
        let alarms = [self.recorder.alarm(), results, self.holds.alarm(), self.models.in_use().trouble];
        alarms.iter().flatten().map(|alarm| without_flags(alarm)).collect()
    }
}
