//! Which of the calibration's activities press a face switch, and what to do about it.

use super::score::{Tuned, each_block};
use crate::model::activity::{Activity, ActivityFigures};
use crate::model::control::Control;
use crate::training::thresholds::commands::{Replay, Setting};
use crate::training::trials::activities;
use crate::training::trials::dataset::Dataset;

/// Less clean signal than this says nothing about an activity.
const LEAST_S: f64 = 2.0;

/// One entry for each activity that was cued. Every fold is played under thresholds that were set without it.
pub fn count(dataset: &Dataset, folds: &[Tuned], false_budget: f64) -> Vec<ActivityFigures> {
    if dataset.corpus.control != Control::Face {
        return Vec::new();
    }
    let mut all = Activity::ALL.map(|_| None);
    for (block, tuner, policy) in each_block(folds, false_budget) {
        let onsets = Replay::new(block, &tuner.calibration, Setting::of(dataset)).onsets(&policy);
        for trial in &block.trials {
            let Some(activity) = activities::of(&dataset.corpus.runs[block.run].events, trial) else { continue };
            let during = |time: f64| trial.onset < time && time <= trial.end;
            let heeded = block.steps.iter().filter(|step| during(step.end) && step.is_heeded());
            let sum = all[activity as usize].get_or_insert(ActivityFigures { activity, seconds: 0.0, presses: 0 });
            sum.seconds += heeded.count() as f64 * dataset.hop_s();
            sum.presses += onsets.iter().filter(|(time, _)| during(*time)).count();
        }
    }
    all.into_iter().flatten().collect()
}

/// A sentence on the activities that never pressed it, for the verdict.
pub fn harmless(figures: &[ActivityFigures]) -> Option<String> {
    let quiet: Vec<_> = figures.iter().filter(|one| one.presses == 0 && one.seconds >= LEAST_S).collect();
    let seconds: f64 = quiet.iter().map(|one| one.seconds).sum();
    let names = listed(quiet.iter().map(|one| one.activity.words().into()), "or")?;
    Some(format!("It was not pressed by {names}, in {seconds:.0} seconds of them."))
}

/// Of the activities that pressed it, and of those that could not be tested.
pub fn warnings(figures: &[ActivityFigures]) -> Vec<String> {
    let counted = |one: &ActivityFigures| {
        let times = if one.presses == 1 { "once".into() } else { format!("{} times", one.presses) };
        format!("{} ({times} in {:.0} seconds)", one.activity.words(), one.seconds)
    };
    let pressed = listed(figures.iter().filter(|one| one.presses > 0).map(counted), "and").map(|names| {
        let other = other_gesture(figures).map_or(String::new(), |gesture| format!(", such as {}", gesture.words()));
        format!("The switch was also pressed by {names}. Calibrate with another gesture{other}.")
    });
    let unseen = figures.iter().filter(|one| one.presses == 0 && one.seconds < LEAST_S);
    let untested = listed(unseen.map(|one| one.activity.words().into()), "and").map(|names| {
        format!("The signal was too poor during {names} to tell whether that presses the switch. Check that the headset sits firmly.")
    });
    pressed.into_iter().chain(untested).collect()
}

/// Of the gestures that were cued as activities, the one least like the person's own. Among equals the eyebrows
/// come first, since the mouth has no part in them, and a smile last, since people smile without meaning to.
fn other_gesture(figures: &[ActivityFigures]) -> Option<Activity> {
    let cued = |gesture| figures.iter().find(|one| one.activity == gesture);
    let others = [Activity::Eyebrows, Activity::Bite, Activity::Smile].into_iter().filter_map(cued);
    others.min_by_key(|one| one.presses > 0).map(|one| one.activity)
}

fn listed(names: impl Iterator<Item = String>, conjunction: &str) -> Option<String> {
    let mut names: Vec<String> = names.collect();
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} {conjunction} {last}", names.join(", ")) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use Activity::*;

    #[test]
    fn the_sentences_name_what_pressed_what_did_not_and_what_is_unknown() {
        let figures = [(Talking, 21.0, 0), (Chewing, 20.0, 4), (Yawning, 0.5, 0), (Eyebrows, 9.0, 1), (Bite, 9.0, 0)]
            .map(|(activity, seconds, presses)| ActivityFigures { activity, seconds, presses });
        assert_eq!(harmless(&figures).unwrap(), "It was not pressed by talking or biting, in 30 seconds of them.");
        let [pressed, untested] = &warnings(&figures)[..] else { panic!() };
        assert_eq!(
            pressed,
            "The switch was also pressed by chewing (4 times in 20 seconds) and raising the eyebrows (once in 9 seconds). Calibrate with another gesture, such as biting."
        );
        assert!(untested.contains("too poor during yawning"));
        assert_eq!((harmless(&[]), warnings(&figures[..1])), (None, Vec::new()));
    }
}
