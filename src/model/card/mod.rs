//! A model's card: what it was trained on, and how it did on data held out from training.

pub mod confidence;
pub mod figures;
pub mod grade;
pub mod riding;
pub mod summary;

use super::activity::ActivityFigures;
use super::control::{Choose, Control};
use super::pipeline::Role;
use figures::{Figures, RunFigures};
use grade::{Grade, Grounds};
use riding::{Riding, USUAL_OFFER_S, Weighing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use summary::{AsSwitch, Standing};

const FALLEN: &str = " Its grade has fallen from fit to drive, because a grade now allows for luck, and counts only rest that had a usable signal.";

/// What a model was trained on, and how it did on data held out from training.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Card {
    pub seed: u64,
    #[serde(default)]
    pub control: Control,
    /// Worked out from the figures whenever a model is opened.
    #[serde(default)]
    pub grade: Grade,
    /// Whether the held-out figures justify steering with it.
    pub proven: bool,
    /// How many attempts worked, and what to do next.
    #[serde(default)]
    pub summary: String,
    /// That, and what did and did not beat chance, in plain sentences.
    pub verdict: String,
    /// Reasons to doubt the figures, in plain sentences.
    pub warnings: Vec<String>,
    /// Whether any of the recordings came from the simulator.
    pub simulated: bool,
    /// The trainer's own words, such as credit for the data.
    pub note: Option<String>,
    pub recordings: Vec<Origin>,
    /// How data was held out, as a phrase.
    pub split: String,
    /// The false commands per minute of rest that the thresholds were set for.
    pub false_budget: f64,
    pub figures: Figures,
    /// For a steering model: how the person would do with an imagery switch.
    #[serde(default)]
    pub as_switch: Option<AsSwitch>,
    /// Each recording that was tested on.
    #[serde(default)]
    pub runs: Vec<RunFigures>,
    /// For a face switch: the ordinary life that its calibration cued as rest.
    #[serde(default)]
    pub activities: Vec<ActivityFigures>,
    /// The way of choosing that a switch was graded with. Before format version 3 it was one press, and is null.
    #[serde(default)]
    pub choose: Option<Choose>,
    /// For an imagery switch.
    #[serde(default)]
    pub weighing: Option<Weighing>,
    /// For a switch: what reached the wheels in that way, spliced from held-out trials.
    #[serde(default)]
    pub riding: Option<Riding>,
    /// Whether the minutes of rest leave out flat and missing signal, as they do from format version 3.
    #[serde(default)]
    pub usable_rest: bool,
    /// The pace of offers that it was graded at, if that was a person's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offer_s: Option<f64>,
    /// Whether it is now ridden at a faster one.
    #[serde(skip)]
    pub is_outpaced: bool,
}

impl Card {
    /// The verdict as it is worded today. That of format version 1 has only the statistics, in other words.
    pub fn full_verdict(&self) -> String {
        if self.verdict.starts_with(&self.summary) {
            return self.verdict.clone();
        }
        let words = [("was right", "was correct"), ("was not shown", "could be luck"), ("was shown", "held up")];
        let statistics = words.iter().fold(self.verdict.clone(), |text, (old, new)| text.replace(old, new));
        format!("{} {statistics}", self.summary)
    }

    /// Whether it was fit to drive when it was trained, and is no longer.
    pub fn has_fallen(&self) -> bool {
        self.summary.ends_with(FALLEN)
    }

    /// Its grade when moves are chosen in this way, which need not be its own.
    pub fn grade_for(&self, choose: Choose) -> Grade {
        // Beside a weighed switch, a face switch only stops.
        let is_own = self.choose == Some(choose) || (choose == Choose::Weigh && self.control == Control::Face);
        let has_pace = self.control.is_switch() && choose != Choose::Weigh;
        self.grounds(is_own).grade().min(if has_pace && self.is_outpaced {
            Grade::FitToPractise
        } else {
            Grade::FitToDrive
        })
    }

    /// A faster pace does not keep a grade that was earned at a slower one.
    pub fn ride_at(&mut self, offer_s: f64) {
        let graded_s = self.offer_s.unwrap_or(USUAL_OFFER_S);
        self.is_outpaced = offer_s < graded_s;
        let grade = self.grade_for(self.choose.unwrap_or(Choose::Press));
        if grade < self.grade {
            self.grade = grade;
            self.warnings.insert(0, format!(
                "It was fit to drive with offers of {graded_s} s, and this person's now last {offer_s} s. Train it again to grade it at that pace, or slow the pace."
            ));
        }
    }

    /// Works out what a stored card may lack, and the grade by today's rules.
    pub(super) fn complete(&mut self) {
        let (grounds, stored) = (self.grounds(true), self.grade);
        let standing = Standing { grounds, figures: &self.figures, as_switch: None, obstacle: None };
        let (grade, mut summary) = (grounds.grade(), standing.summary());
        let was_fit = stored == Grade::FitToDrive || (self.summary.is_empty() && grounds.looks_fit());
        if was_fit && grade != Grade::FitToDrive {
            summary += FALLEN;
            self.verdict = self.verdict.replacen(&self.summary, &summary, usize::from(!self.summary.is_empty()));
            self.summary.clear();
        }
        if self.summary.is_empty() {
            self.summary = summary;
        }
        self.grade = grade;
    }

    fn grounds(&self, rehearsed: bool) -> Grounds<'_> {
        let Self { control, proven, false_budget, .. } = *self;
        let usable = if self.usable_rest { 1.0 } else { self.least_usable_share() };
        let riding = self.riding.as_ref().filter(|_| rehearsed && self.choose.is_some());
        Grounds { control, proven, false_budget, commands: &self.figures.commands, usable, riding }
    }

    /// An older card does not say which of its rest had a signal, so all that was poor or missing is taken to be rest.
    /// Mere pauses between tasks were never scored, and cannot be vouched for at all.
    fn least_usable_share(&self) -> f64 {
        let Figures { classes, confusion, poor_signal, unfamiliar, .. } = &self.figures;
        let rest = classes.iter().zip(confusion).find(|(class, _)| Role::of(&class.name) == Role::Rest);
        let Some((rest, windows)) = rest else { return 0.0 };
        let was_tested = |place: &usize| self.runs.is_empty() || self.runs.iter().any(|run| run.recording == *place);
        let cued: usize = (0..self.recordings.len()).filter(was_tested).map(|at| self.recordings[at].trials).sum();
        let unscored = cued.saturating_sub(classes.iter().map(|class| class.trials).sum());
        let count = |windows: &[usize]| windows.iter().map(|&count| count as f64).sum::<f64>();
        let poor = count(&confusion.concat()) * poor_signal / (1.0 - poor_signal).max(f64::EPSILON);
        let share = |kept: f64, lost: f64| kept / (kept + lost).max(1.0);
        share(rest.trials as f64, unscored as f64).min(share(count(windows), poor)) * (1.0 - unfamiliar)
    }
}

/// One recording that was used.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Origin {
    /// The file's name, without its folder.
    pub name: String,
    /// Of the samples that were read.
    pub samples_sha256: String,
    pub seconds: f64,
    pub trials: usize,
}
