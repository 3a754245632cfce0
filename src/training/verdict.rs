//! Whether a model may steer, and the figures in words that a clinician can read.

use crate::model::card::Figures;

pub fn verdict(figures: &Figures) -> (bool, String) {
    let overall = &figures.overall;
    let outcome = if overall.shown { "beat" } else { "did not beat" };
    let (score, chance) = (100.0 * overall.balanced_accuracy, 100.0 * overall.chance);
    (overall.shown, format!("This model {outcome} chance on held-out trials: {score:.0}% against {chance:.0}%."))
}
