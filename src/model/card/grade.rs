//! What a model is good for, in one word, and what it lacks for more.

use super::confidence::{more_minutes, more_trials};
use super::figures::CommandFigures;
use super::riding::{Choosing, Riding};
use crate::model::control::{Choose, Control};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a model is good for, by its figures on held-out trials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Grade {
    /// It did not beat chance, or too few attempts worked to learn from.
    #[default]
    NotYet,
    /// It follows the person, but has not been shown to be reliable enough to move them.
    FitToPractise,
    /// Enough attempts work, and few enough moves are wrong or unwanted, with 90% confidence.
    FitToDrive,
}

impl Grade {
    /// As a clinician reads it.
    pub fn words(self) -> &'static str {
        match self {
            Self::NotYet => "Not yet",
            Self::FitToPractise => "Fit to practise",
            Self::FitToDrive => "Fit to drive",
        }
    }
}

const DRIVING_MISSED: f64 = 0.3;
const DRIVING_WRONG: f64 = 0.1;
const DRIVING_CORRECT: f64 = 0.85;
const DRIVING_CHOICE_S: f64 = 60.0;
const PRACTISING_HIT: f64 = 0.2;
const PRACTISING_CORRECT: f64 = 0.5;
/// Where more than this would be needed, the figure is too near its limit for recording more to be the advice.
pub const MOST_ATTEMPTS: usize = 120;
const MOST_MINUTES: usize = 30;
/// Shares such as 8 / 40 must not miss a limit by rounding.
const ROUNDING: f64 = 1e-9;

/// The most unwanted moves a minute that are fit to drive. A lavish budget buys hits, and must not buy the grade
/// as well. A false turn is made on the spot, but a switch can drive into a wall.
pub fn false_limit(control: Control) -> f64 {
    if control.is_switch() { 0.5 } else { 1.0 }
}

/// What stands between a model and driving.
#[derive(Debug, PartialEq)]
pub enum Need {
    /// So much more, if it goes as well, would rule out luck.
    Attempts(usize),
    RestMinutes(usize),
    /// Completes "which needs …".
    Better(String),
}

/// All that a grade rests on.
#[derive(Clone, Copy)]
pub struct Grounds<'a> {
    pub control: Control,
    pub proven: bool,
    pub false_budget: f64,
    pub commands: &'a CommandFigures,
    /// The share of their rest that is known to have had a usable signal.
    pub usable: f64,
    /// Without it, every command or press is taken for a move.
    pub riding: Option<&'a Riding>,
}

impl Grounds<'_> {
    pub fn grade(&self) -> Grade {
        let CommandFigures { hit, wrong, .. } = *self.commands;
        let follows = |good: f64, wrong: f64, least: f64| good + ROUNDING >= least.max(2.0 * wrong);
        let chooses = |riding: &Riding| follows(riding.choosing.correct, riding.choosing.wrong, PRACTISING_CORRECT);
        match self.proven {
            true if self.needs().is_empty() => Grade::FitToDrive,
            true if follows(hit, wrong, PRACTISING_HIT) || self.weighed().is_some_and(chooses) => Grade::FitToPractise,
            _ => Grade::NotYet,
        }
    }

    /// Whether the figures meet the limits, with no allowance for luck.
    pub fn looks_fit(&self) -> bool {
        let CommandFigures { hit, wrong, false_per_min, .. } = *self.commands;
        let is_quiet = false_per_min.is_some_and(|rate| rate <= false_limit(self.control).min(self.false_budget));
        self.proven && is_quiet && 1.0 - hit <= DRIVING_MISSED + ROUNDING && wrong <= DRIVING_WRONG + ROUNDING
    }

    pub fn weighed(&self) -> Option<&Riding> {
        self.riding.filter(|_| self.control.way_to_choose() == Some(Choose::Weigh))
    }

    pub fn needs(&self) -> Vec<Need> {
        let mut needs: Vec<Need> = self.riding.iter().flat_map(|riding| shortfalls(&riding.choosing)).collect();
        match self.weighed() {
            Some(_) if !needs.is_empty() => {}
            Some(riding) => needs.extend(need(riding.more_attempts, Need::Attempts, "a clearer margin".into())),
            None => needs.extend(self.counts().into_iter().flatten()),
        }
        needs
    }

    fn counts(&self) -> [Option<Need>; 3] {
        let CommandFigures { trials, hit, wrong, rest_minutes, false_per_min, .. } = *self.commands;
        let attempts = |failing: f64, limit: f64, words: String| {
            need(
                more_trials((failing * trials as f64).round() as usize, trials, limit, MOST_ATTEMPTS),
                Need::Attempts,
                words,
            )
        };
        let per_min = self.riding.map_or(false_per_min.unwrap_or(0.0), |riding| riding.choosing.idle_per_min);
        let (unwanted, limit) = ((per_min * rest_minutes).round() as usize, false_limit(self.control));
        let minutes = more_minutes(unwanted, self.usable * rest_minutes, limit, MOST_MINUTES);
        let minutes = minutes.filter(|_| per_min <= self.false_budget + ROUNDING);
        let quiet = format!("well under {} unwanted moves a minute of rest", limit.min(self.false_budget));
        let steady = format!("well under {:.0} in 10 to go the wrong way", 10.0 * DRIVING_WRONG);
        [
            attempts(1.0 - hit, DRIVING_MISSED, format!("well over {:.0} in 10 to work", 10.0 - 10.0 * DRIVING_MISSED)),
            attempts(wrong, DRIVING_WRONG, steady).filter(|_| !self.control.is_switch()),
            // A rehearsal that is over the limit has said so itself.
            need(minutes, Need::RestMinutes, quiet).filter(|_| self.riding.is_none() || per_min <= limit),
        ]
    }
}

fn need(more: Option<usize>, of: fn(usize) -> Need, otherwise: String) -> Option<Need> {
    more.map_or(Some(Need::Better(otherwise)), |more| (more > 0).then(|| of(more)))
}

/// Which limits a rehearsal misses.
pub fn shortfalls(choosing: &Choosing) -> impl Iterator<Item = Need> + use<> {
    let idle = false_limit(Control::Switch);
    let limits = [
        (DRIVING_CORRECT - choosing.correct, format!("{:.0}% of choices to be correct", 100.0 * DRIVING_CORRECT)),
        (choosing.wrong - DRIVING_WRONG, format!("at most {:.0}% to be wrong", 100.0 * DRIVING_WRONG)),
        (choosing.median_s - DRIVING_CHOICE_S, format!("a choice within {DRIVING_CHOICE_S} s")),
        (choosing.idle_per_min - idle, format!("under {idle} unwanted moves a minute of rest")),
    ];
    limits.into_iter().filter(|(excess, _)| *excess > ROUNDING).map(|(_, words)| Need::Better(words))
}

#[cfg(test)]
mod tests {
    use super::Grade::*;
    use super::*;

    fn commands(hits: u8, wrong: u8, trials: u8, false_commands: f64, rest_minutes: f64) -> CommandFigures {
        let [hit, wrong] = [hits, wrong].map(|count| f64::from(count) / f64::from(trials));
        let false_per_min = (rest_minutes > 0.0).then(|| false_commands / rest_minutes);
        CommandFigures { trials: trials.into(), hit, wrong, rest_minutes, false_per_min, ..Default::default() }
    }

    fn grounds(control: Control, commands: &CommandFigures) -> Grounds<'_> {
        Grounds { control, proven: true, false_budget: 1.0, commands, usable: 1.0, riding: None }
    }

    #[test]
    fn each_limit_bars_driving_by_itself() {
        let steering = |commands| grounds(Control::Steer, &commands).grade();
        assert_eq!(steering(commands(33, 1, 40, 1.0, 4.0)), FitToDrive);
        for short in [commands(28, 0, 40, 0.0, 4.0), commands(36, 4, 40, 0.0, 4.0), commands(40, 0, 40, 3.0, 4.0)] {
            assert_eq!(steering(short), FitToPractise);
        }
        assert_eq!(steering(commands(40, 0, 40, 0.0, 0.0)), FitToPractise);
        assert_eq!([commands(0, 0, 40, 0.0, 4.0), commands(16, 14, 40, 0.0, 4.0)].map(steering), [NotYet; 2]);
        let perfect = commands(40, 0, 40, 0.0, 4.0);
        assert_eq!(Grounds { proven: false, ..grounds(Control::Steer, &perfect) }.grade(), NotYet);
        assert_eq!(Grounds { usable: 0.5, ..grounds(Control::Steer, &perfect) }.grade(), FitToPractise);
    }

    #[test]
    fn six_gestures_and_a_short_rest_are_told_how_much_more_it_takes() {
        let few = commands(6, 0, 6, 0.0, 0.4);
        assert_eq!(grounds(Control::Face, &few).needs(), [Need::Attempts(1), Need::RestMinutes(5)]);
    }

    #[test]
    fn a_rehearsal_grades_the_moves_and_not_the_presses() {
        let choosing = Choosing { correct: 1.0, wrong: 0.0, median_s: 10.0, idle_per_min: 0.0 };
        let grade = |control, commands, choosing, more_attempts| {
            Grounds { riding: Some(&Riding { choosing, more_attempts }), ..grounds(control, &commands) }.grade()
        };
        let (restless, weak) = (|| commands(20, 0, 20, 6.0, 6.0), || commands(2, 0, 20, 0.0, 2.0));
        assert_eq!(grounds(Control::Face, &restless()).grade(), FitToPractise);
        assert_eq!(grade(Control::Face, restless(), choosing, None), FitToDrive);
        assert_eq!(grade(Control::Face, restless(), Choosing { idle_per_min: 0.34, ..choosing }, None), FitToPractise);
        assert_eq!(grade(Control::Switch, weak(), choosing, Some(0)), FitToDrive);
        assert_eq!(grade(Control::Switch, weak(), choosing, Some(20)), FitToPractise);
        assert_eq!(grade(Control::Switch, weak(), Choosing { median_s: 61.0, ..choosing }, Some(0)), FitToPractise);
    }
}
