//! Reasons to doubt the figures, as sentences.

use super::words::percent;
use crate::model::card::figures::{Contrast, Figures};
use crate::model::classes;
use crate::model::control::Control;
use crate::recording::Event;
use crate::recording::text::printable;
use crate::training::figures::gaze::Gaze;
use crate::training::figures::order::Apart;
use crate::training::holdout::scheme::Scheme;
use crate::training::trials::corpus::Corpus;
use std::collections::BTreeSet;

/// Gaze within this of the model's accuracy does as well as it.
const AS_WELL: f64 = 0.02;
/// Losing more than this share of the windows is worth a warning.
const MUCH: f64 = 0.2;

/// What was noticed on the way.
pub struct Findings<'a> {
    pub corpus: &'a Corpus,
    pub figures: &'a Figures,
    pub gaze: Option<&'a Gaze>,
    pub apart: &'a [Apart],
    /// Pairs of runs that seem to be of different people.
    pub strangers: &'a [[usize; 2]],
    pub scheme: &'a Scheme,
    pub false_budget: f64,
}

impl Findings<'_> {
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = match self.corpus.control {
            Control::Steer => classes::warnings(&self.corpus.classes.0, |_| false),
            Control::Switch | Control::Face => Vec::new(),
        };
        warnings.extend(self.of_misspelt_cues());
        warnings.extend(self.strangers.iter().map(|&pair| self.of_strangers(pair)));
        let others = [
            self.of_left_out(),
            self.of_bad_in_one(),
            self.of_order(),
            self.of_gaze(),
            self.of_cue(),
            self.of_rest(),
            self.of_signal(),
        ];
        warnings.extend(others.into_iter().flatten());
        if self.figures.unfamiliar > MUCH {
            warnings.push(format!(
                "{} of the held-out signal was unlike what the model had learnt from, and there it stays at rest. Train on recordings of the person and headset that will use it.",
                percent(self.figures.unfamiliar)
            ));
        }
        if self.scheme.is_transfer() {
            warnings.push(
                "These figures are means over people whom the model had never seen, and people differ widely. Test it on each new person before they rely on it.".into(),
            );
        }
        warnings
    }

    /// What must be put right before the figures say anything about the person.
    pub fn obstacle(&self) -> Option<String> {
        let poor = || "Check the electrodes and record again.".into();
        match self.corpus.doubt(&self.corpus.all_runs()) {
            Some(doubt) => Some(doubt.to_string()),
            None if !self.apart.is_empty() => Some("Record again with the classes mixed.".into()),
            None => (self.figures.poor_signal > MUCH).then(poor),
        }
    }

    fn of_misspelt_cues(&self) -> BTreeSet<String> {
        let unlearnt = self.corpus.runs.iter().flat_map(|run| {
            let misspelt = run.events.iter().filter_map(|event| Some((event, classes::typo_of(&event.label)?)));
            misspelt.filter(|(event, _)| {
                !run.trials.iter().any(|trial| (trial.onset - 1e-6..trial.end).contains(&event.onset))
            })
        });
        let warning = |(event, meant): (&Event, &str)| {
            let label = printable(&event.label);
            format!("The event \"{label}\" looks like a typo for \"{meant}\", and was not learnt. Name it in --labels.")
        };
        unlearnt.map(warning).collect()
    }

    fn of_bad_in_one(&self) -> Option<String> {
        let &(_, run) = self.corpus.bad_in_one.first()?;
        let names: Vec<&str> =
            self.corpus.bad_in_one.iter().filter(|bad| bad.1 == run).map(|bad| bad.0.as_str()).collect();
        let (names, file) = (printable(&names.join(", ")), printable(&self.corpus.runs[run].origin.name));
        self.corpus.doubt(&[run]).is_none().then(|| {
            format!("The signal on {names} was bad through most of {file}. Leave that recording out, or name the electrodes in --without.")
})
    }

    fn of_strangers(&self, pair: [usize; 2]) -> String {
        let [first, second] = pair.map(|run| {
            let run = &self.corpus.runs[run];
            format!("{} (recording {})", printable(&run.origin.name), run.given + 1)
        });
        format!(
            "{first} and {second} seem to be of different people, or of a very different fit of the headset. A model should learn from one person only; check whose they are."
        )
    }

    fn of_left_out(&self) -> Option<String> {
        let (names, was, it) = match self.corpus.left_out.as_slice() {
            [] => return None,
            [one] => (printable(one), "was", "it"),
            several => (printable(&several.join(" and ")), "were", "them"),
        };
        Some(format!(
            "{names} {was} bad through most of the recordings and {was} left out. The model works without {it}."
        ))
    }

    fn of_order(&self) -> Option<String> {
        let Apart { classes, own_files, undated } = self.apart.first()?;
        let [first, second] = classes.map(|class| &self.corpus.classes.0[class]);
        let place = if *own_files { "file" } else { "block of trials" };
        let unshown = if *own_files && *undated { ", and no dates show that the files took turns" } else { "" };
        Some(format!(
            "The classes {first} and {second} each come from their own {place}{unshown}, so drifting electrodes or tiredness would tell them apart too. Record the classes in mixed order within each file."
        ))
    }

    fn of_gaze(&self) -> Option<String> {
        let (gaze, figures) = (self.gaze?, self.figures);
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

    fn of_cue(&self) -> Option<String> {
        let task_rest = self.figures.task_rest.as_ref().filter(|_| self.corpus.control != Control::Face)?;
        match self.figures.cued_rest {
            false => Some(
                "Rest was only the pause between tasks, so the model may be reading the cue, and not the imagery. Record rest trials that are cued like the tasks, as the standard calibration does.".into(),
            ),
            true if self.figures.overall.shown && !task_rest.shown => {
                Some("The model does not tell a task from a rest that is cued in the same way, so it may be reading the cue.".into())
            }
            true => None,
        }
    }

    fn of_rest(&self) -> Option<String> {
        let (minutes, budget) = (self.figures.commands.rest_minutes, self.false_budget);
        let unlearnt = self.corpus.classes.rest().is_none().then(|| {
            let (cause, rests) = match self.corpus.has_short_rests {
                true => ("The rests are too short for a window and count as pauses", "rest trials as long as the tasks"),
                false => ("No class is called rest", "rest trials too"),
            };
            format!("{cause}, so the model has not learnt what doing nothing looks like, and only its thresholds keep it still. Record {rests}.")
        });
        unlearnt.or((minutes * budget < 1.0).then(|| {
            format!("{minutes:.1} minutes of rest are too few to check that false commands stay within {budget} a minute. Record more rest.")
        }))
    }

    fn of_signal(&self) -> Option<String> {
        let doubt = self.corpus.doubt(&self.corpus.all_runs()).map(ToString::to_string);
        let poor = (self.figures.poor_signal > MUCH).then(|| {
            let (share, remedy) =
                (percent(self.figures.poor_signal), doubt.as_deref().unwrap_or("Check the electrodes."));
            format!("The signal was too poor to use in {share} of the windows. {remedy}")
        });
        poor.or(doubt)
    }
}
