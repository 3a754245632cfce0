//! The figures in words that a clinician can read.

use crate::model::card::{CommandFigures, Contrast, Figures};
use crate::model::pipeline::Role;
use crate::training::figures::gaze::Gaze;
use crate::training::figures::order::Apart;
use crate::training::figures::windows::SubjectFigures;
use crate::training::holdout::scheme::Scheme;

/// Gaze within this of the model's accuracy does as well as it.
const AS_WELL: f64 = 0.02;
/// Losing more than this share of the windows is worth a warning.
const MUCH: f64 = 0.2;

/// Whether left against right was not shown, or is too weak to steer by even though it beat chance.
pub fn is_direction_doubtful(figures: &Figures) -> bool {
    const USABLE: f64 = 0.6;
    figures.left_right.as_ref().is_some_and(|contrast| !contrast.shown || contrast.balanced_accuracy < USABLE)
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

pub fn verdict(figures: &Figures, subjects: &[SubjectFigures], recorded_apart: bool, simulated: bool) -> String {
    let Contrast { balanced_accuracy, chance, shown, .. } = figures.overall;
    let score = format!("right {} of the time, where guessing gives {}", percent(balanced_accuracy), percent(chance));
    let mut sentences = vec![match (shown, recorded_apart) {
        (true, _) => format!("The model beat chance on trials that it had not seen: it was {score}."),
        (false, true) => {
            format!("The model was {score}, but that proves nothing, because the classes did not take turns.")
        }
        (false, false) => format!(
            "The model did not beat chance on trials that it had not seen: it was {score}, and luck could explain that."
        ),
    }];
    sentences
        .extend(figures.task_rest.as_ref().map(|contrast| finding("Telling imagined movement from rest", contrast)));
    sentences.extend(figures.left_right.as_ref().map(|contrast| finding("Telling left from right", contrast)));
    if shown && is_direction_doubtful(figures) {
        sentences.push(
            "The direction of a command may be little better than a coin toss, so record more before relying on it."
                .into(),
        );
    }
    if !subjects.is_empty() {
        let passed = subjects.iter().filter(|subject| subject.figures.overall.shown).count();
        sentences.push(format!("Taken one by one, {passed} of the {} subjects beat chance.", subjects.len()));
    }
    sentences.push(match (shown, recorded_apart) {
        (true, _) => commands(&figures.commands),
        (false, true) => "It is unproven and will not steer; record again with the classes mixed.".into(),
        (false, false) => {
            "It is unproven and will not steer; check the electrodes, record more and train again.".into()
        }
    });
    if simulated {
        sentences.push("These figures are from simulated signal and say nothing about a real person.".into());
    }
    sentences.join(" ")
}

fn finding(what: &str, contrast: &Contrast) -> String {
    let result = if contrast.shown { "was shown" } else { "was not shown" };
    format!("{what} {result} ({} against {}).", percent(contrast.balanced_accuracy), percent(contrast.chance))
}

fn commands(commands: &CommandFigures) -> String {
    let (hit, wrong) = (percent(commands.hit), percent(commands.wrong));
    let at_rest = commands.false_per_min.map(|rate| format!(", with {rate:.1} false commands per minute of rest"));
    format!(
        "Of {} cued movements, {hit} gave the correct command and {wrong} a wrong one{}.",
        commands.trials,
        at_rest.unwrap_or_default()
    )
}

pub fn warnings(figures: &Figures, gaze: Option<&Gaze>, apart: &[Apart], scheme: &Scheme, budget: f64) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(Apart { classes, own_files }) = apart.first() {
        let [first, second] = classes.map(|class| &figures.classes[class].name);
        let place = if *own_files { "file" } else { "block of trials" };
        warnings.push(format!(
            "The classes {first} and {second} each come from their own {place}, so drifting electrodes or tiredness would tell them apart too. Record the classes in mixed order within each file."
        ));
    }
    warnings.extend(gaze.and_then(|gaze| gaze_warning(figures, gaze)));
    if figures.classes.iter().all(|class| Role::of(&class.name) != Role::Rest) {
        warnings.push(
            "No class is called rest, so the model has not learnt what doing nothing looks like, and only its thresholds keep it still. Record rest trials too.".into(),
        );
    }
    if figures.commands.rest_minutes * budget < 1.0 {
        warnings.push(format!(
            "{:.1} minutes of rest are too few to check a budget of {budget} false commands per minute. Record more rest.",
            figures.commands.rest_minutes
        ));
    }
    if figures.poor_signal > MUCH {
        warnings.push(format!(
            "The signal was too poor to use in {} of the windows. Check the electrodes.",
            percent(figures.poor_signal)
        ));
    }
    if figures.unfamiliar > MUCH {
        warnings.push(format!(
            "{} of the held-out signal was unlike what the model had learnt from, and there it stays at rest. Train on recordings of the person and headset that will use it.",
            percent(figures.unfamiliar)
        ));
    }
    if scheme.is_transfer() {
        warnings.push(
            "These figures are means over people whom the model had never seen, and people differ widely. Test it on each new person before they rely on it.".into(),
        );
    }
    warnings
}

fn gaze_warning(figures: &Figures, gaze: &Gaze) -> Option<String> {
    let sides = gaze.left_right.as_ref().zip(figures.left_right.as_ref()).map(|pair| ("left from right", pair));
    let as_well = |(_, (eyes, model)): &(&str, (&Contrast, &Contrast))| {
        eyes.shown && eyes.balanced_accuracy >= model.balanced_accuracy - AS_WELL
    };
    let (what, (eyes, model)) =
        sides.into_iter().chain([("the classes apart", (&gaze.overall, &figures.overall))]).find(as_well)?;
    Some(format!(
        "Gaze alone tells {what} at least as well as the model ({} against {}), so the model may be following the eyes. Record with the eyes on a cue at the centre of the screen.",
        percent(eyes.balanced_accuracy),
        percent(model.balanced_accuracy)
    ))
}
