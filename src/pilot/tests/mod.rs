mod course;
mod invariants;
mod rules;

use super::{Choice, Controls, Key, Mode, Phase, Pilot, Reading, Settings};
use crate::engine::{Command, State};
use crate::model::grade::Grade;

fn controls(mode: Mode, delay_s: f64) -> Controls {
    Controls { mode, delay_s, grade: Grade::FitToDrive }
}
