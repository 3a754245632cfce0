//! What a clinician does during a session. Each of these may use those listed after it:
//!
//! | Module | Job |
//! |---|---|
//! | `admission` | Who is here, and where the signal comes from (`sources`) |
//! | `chair` | The chair's bridge |
//! | `daily_check` | Today's check of a returning person's models |
//! | `calibration` | Runs of cued trials: calibration, the check's trials and feedback |
//! | `training` | Trains in the background, and compares the controls |
//! | `models` | Which models are in use |
//! | `visit` | Whose folders all of this reads and writes |

pub mod admission;
pub mod calibration;
pub mod chair;
pub mod daily_check;
pub mod models;
pub mod sources;
pub mod training;
pub mod visit;

use crate::live::Live;
use crate::people::results::Setup;
use crate::pilot::{Controls, Preferences};
use calibration::Calibration;
use daily_check::Checkup;
use models::{InUse, Models};
use training::Trainer;
use visit::Journal;

/// A handle on each part that a session has with or without people.
#[derive(Clone)]
pub struct Clinic {
    pub journal: Journal,
    pub models: Models,
    pub calibration: Calibration,
    pub trainer: Trainer,
    pub checkup: Checkup,
}

impl Clinic {
    pub fn new(live: &Live, journal: Journal, in_use: InUse) -> Self {
        let models = Models::new(live.clone(), journal.clone(), in_use);
        let calibration = Calibration::new(live.clone(), journal.clone(), models.clone());
        let trainer = Trainer::new(live.clone(), journal.clone());
        let checkup = Checkup::new(live.clone(), journal.clone(), models.clone(), calibration.clone(), trainer.clone());
        Self { journal, models, calibration, trainer, checkup }
    }

    /// How a course would be driven now. `None` without a model.
    pub fn course_setup(&self, live: &Live) -> Option<Setup> {
        let (Controls { mode, choose, .. }, control) = (live.drive.controls()?, self.models.in_use().model?.control);
        Some(Setup { control, mode, choose, preferences: Preferences::of(&live.drive.settings()) })
    }
}
