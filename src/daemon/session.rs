//! The parts of one session, for the server and the status. Each is a handle that is cheap to clone, and holds
//! only the handles that it needs: no part knows the whole.

use super::changes::Changes;
use super::clinic::calibration::Calibration;
use super::clinic::models::Models;
use super::clinic::trainer::Trainer;
use super::config::Config;
use super::drive::Drive;
use super::drive::listeners::Listeners;
use super::ending::Ending;
use super::holds::Holds;
use super::live::decider::EngineHandle;
use super::live::headset::Headset;
use super::live::outputs::Outputs;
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
    pub models: Models,
    pub calibration: Calibration,
    pub trainer: Trainer,
    pub drive: Drive,
    pub listeners: Listeners,
}

impl Session {
    /// What needs a person's attention, as sentences.
    pub fn alarms(&self) -> Vec<String> {
        self.recorder.alarm().into_iter().chain(self.holds.alarm()).collect()
    }
}
