//! The real pilot with a rider who is made of recordings: `idle` wants nothing, and `trials` wants one move after
//! another. `intentd rehearse` and the grade both measure with these.

mod idle;
mod trials;

pub use idle::{Idle, IdleCounts};
pub use trials::{Player, Reel, Rehearsal};

use super::{Controls, Pilot, Settings};
use crate::model::card::grade::Grade;

const STEP_S: f64 = 1.0 / 16.0;

/// A pilot that moves nothing real takes a model of any grade, and needs no attendant's key.
pub(super) fn harmless_pilot(settings: &Settings, controls: Controls) -> Pilot {
    Pilot::new(Settings { min_grade: Grade::NotYet, hold_to_move: false, ..settings.clone() }, Some(controls))
}

/// As an attendant would, again after each disarming.
fn keep_armed(pilot: &mut Pilot, now: f64) {
    if pilot.is_disarmed() && pilot.is_active() {
        let _ = pilot.arm(now);
    }
}
