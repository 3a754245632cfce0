//! The figures in words that a clinician can read.

use crate::model::card::figures::{Contrast, Figures};
use crate::model::card::summary::AsSwitch;
use crate::training::figures::windows::SubjectFigures;

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

/// Completes "With an imagery switch, …".
pub fn as_switch(switch: &AsSwitch) -> String {
    format!("about {}. Its likely grade: {}.", switch.words(), switch.grade.words().to_lowercase())
}

/// The statistics that follow a verdict's summary.
pub fn statistics(figures: &Figures, subjects: &[SubjectFigures], recorded_apart: bool, simulated: bool) -> String {
    let Contrast { balanced_accuracy, chance, shown, .. } = figures.overall;
    let score = format!("correct {} of the time, where guessing gives {}", percent(balanced_accuracy), percent(chance));
    let mut sentences = vec![match (shown, recorded_apart) {
        (true, _) => format!("The model beat chance on trials that it had not seen: it was {score}."),
        (false, true) => {
            format!("The model was {score}, but that proves nothing, because the classes did not take turns.")
        }
        (false, false) => format!(
            "The model did not beat chance on trials that it had not seen: it was {score}, and luck could explain that."
        ),
    }];
    let task_rest =
        if figures.cued_rest { "Telling a task from a rest cued in the same way" } else { "Telling a task from rest" };
    let findings = [
        (task_rest, figures.task_rest.as_ref().filter(|contrast| **contrast != figures.overall)),
        ("Telling left from right", figures.left_right.as_ref()),
        ("Telling the tasks apart", figures.between_tasks.as_ref()),
    ];
    sentences.extend(findings.into_iter().filter_map(|(what, contrast)| Some(finding(what, contrast?))));
    if !subjects.is_empty() {
        let passed = subjects.iter().filter(|subject| subject.figures.overall.shown).count();
        sentences.push(format!("Taken one by one, {passed} of the {} subjects beat chance.", subjects.len()));
    }
    if simulated {
        sentences.push("These figures are from simulated signal and say nothing about a real person.".into());
    }
    sentences.join(" ")
}

fn finding(what: &str, contrast: &Contrast) -> String {
    let result = if contrast.shown { "held up" } else { "could be luck" };
    format!("{what} {result} ({} against {}).", percent(contrast.balanced_accuracy), percent(contrast.chance))
}
