//! The parts of one session, for the server and the status.

use super::pairing::Tablet;
use crate::clinic::Clinic;
use crate::clinic::admission::Admission;
use crate::clinic::calibration::Steer;
use crate::clinic::chair::Chair;
use crate::error::Result;
use crate::live::Live;
use crate::live::drive::listeners::Listeners;

pub struct Session {
    pub live: Live,
    pub clinic: Clinic,
    /// `None` unless the session has people.
    pub admission: Option<Admission>,
    /// `None` unless it is a clinic.
    pub chair: Option<Chair>,
    pub listeners: Listeners,
    pub tablet: Tablet,
}

impl Session {
    /// What every stop button does.
    pub async fn stop(&self) -> Result<()> {
        // Fails only when there is no calibration to pause.
        let _ = self.clinic.calibration.steer(Steer::Pause);
        self.live.drive.end_course();
        self.live.holds.stop().await
    }

    /// What needs a person's attention, as sentences.
    pub fn alarms(&self) -> Vec<String> {
        let Self { live, clinic, .. } = self;
        let results = clinic.journal.current().and_then(|visit| visit.attendee.as_ref()?.alarm());
        [live.recorder.alarm(), results, live.holds.alarm(), clinic.models.in_use().trouble]
            .into_iter()
            .flatten()
            .collect()
    }
}
