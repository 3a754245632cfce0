mod breaks;
mod course;
mod invariants;
mod rig;
mod rules;
mod weighing;

use super::{Asking, Choice, Controls, Key, Mode, Phase, Pilot, Reading, Settings};
use crate::engine::{Command, State};
use crate::model::card::grade::Grade;
use crate::model::card::riding::Weighing;
use crate::model::control::Choose;

/// A face, or with a longer delay imagery.
fn controls(mode: Mode, choose: Choose, delay_s: f64) -> Controls {
    let weighing = (choose == Choose::Weigh).then_some(Weighing { centre: 0.0, noise: 1.0, separation: 3.0 });
    Controls { mode, choose, delay_s, by_face: delay_s < 1.0, weighing, grade: Grade::FitToDrive }
}
