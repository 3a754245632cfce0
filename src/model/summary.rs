//! How a model did and what to do next, in sentences that need no statistics.

use super::card::{AsSwitch, CommandFigures, Figures};
use super::control::Control;
use super::grade::{DRIVING_HIT, DRIVING_WRONG, Grade, false_limit};

pub struct Standing<'a> {
    pub control: Control,
    pub proven: bool,
    pub figures: &'a Figures,
    pub false_budget: f64,
    pub as_switch: Option<&'a AsSwitch>,
    /// Something other than the person's skill that stands in the way, with its remedy.
    pub obstacle: Option<&'a str>,
}

impl Standing<'_> {
    pub fn summary(&self) -> String {
        let commands = &self.figures.commands;
        let grade = commands.grade(self.control, self.proven, self.false_budget);
        let mut sentences = vec![format!("{}.", attempts(commands, self.control))];
        sentences.push(match grade {
            Grade::FitToDrive if self.control == Control::Steer && self.figures.left_right.is_none() => {
                "This is fit to drive, but only once one class gives left and another gives right.".into()
            }
            Grade::FitToDrive => "This is fit to drive: try the practice course first.".into(),
            Grade::FitToPractise => {
                format!("This is fit to practise, but not to drive, which needs {}.", self.shortfall())
            }
            Grade::NotYet => format!("This is not yet usable: {}.", self.flaw()),
        });
        if grade != Grade::FitToDrive {
            sentences.push(self.next_step(grade));
        }
        if self.control == Control::Face {
            sentences.push("The face switch reads muscles and skin, not the brain.".into());
        }
        sentences.join(" ")
    }

    fn shortfall(&self) -> String {
        let (commands, budget) = (&self.figures.commands, false_limit(self.control, self.false_budget));
        let needs = [
            (commands.hit < DRIVING_HIT).then(|| format!("{:.0} in 10 to work", 10.0 * DRIVING_HIT)),
            (commands.wrong > DRIVING_WRONG)
                .then(|| format!("at most {:.0} in 10 to go the wrong way", 10.0 * DRIVING_WRONG)),
            commands
                .false_per_min
                .is_none_or(|rate| rate > budget)
                .then(|| format!("at most {budget} false a minute during rest")),
        ];
        needs.into_iter().flatten().collect::<Vec<_>>().join(" and ")
    }

    fn flaw(&self) -> String {
        let refusal = if self.control.is_switch() { "it will not press" } else { "it will not steer" };
        match self.figures.direction() {
            _ if self.proven && self.figures.commands.hit < 2.0 * self.figures.commands.wrong => {
                "too many attempts went the wrong way".into()
            }
            _ if self.proven => "too few attempts worked".into(),
            Some(direction) if self.figures.overall.shown && !direction.shown => {
                format!("its direction may be a coin toss, so {refusal}")
            }
            _ => format!("it is unproven, so {refusal}"),
        }
    }

    fn next_step(&self, grade: Grade) -> String {
        // Steering that is refused gives nothing, so any switch that holds up is better.
        let is_better = |switch: &&AsSwitch| switch.grade > grade || (switch.proven && !self.proven);
        match (self.obstacle, self.as_switch.filter(is_better), self.control, grade) {
            (Some(obstacle), ..) => obstacle.into(),
            (_, Some(switch), ..) => format!(
                "Try the imagery switch, which needs no direction: with it, about {}.",
                attempts(&switch.commands, Control::Switch)
            ),
            (_, _, Control::Face, _) => {
                "Wet the front and side electrodes, and record again with a firmer gesture or another one.".into()
            }
            (.., Grade::FitToPractise) => "Practise with feedback, then train again.".into(),
            (_, _, Control::Steer, _) => {
                "Record more and train again, or try the imagery switch or the face switch.".into()
            }
            _ => "Record more and train again, or try another task or the face switch.".into(),
        }
    }
}

/// As in "31 of 40 attempts worked, with 0.5 false commands a minute of rest".
pub fn attempts(commands: &CommandFigures, control: Control) -> String {
    let count = |share: f64| (share * commands.trials as f64).round();
    let mut text = format!("{} of {} attempts worked", count(commands.hit), commands.trials);
    if count(commands.wrong) > 0.0 {
        text += &format!(" and {} went the wrong way", count(commands.wrong));
    }
    let acts = if control.is_switch() { "presses" } else { "commands" };
    match commands.false_per_min {
        Some(0.0) => format!("{text}, with no false {acts} during rest"),
        Some(rate) => format!("{text}, with {rate:.1} false {acts} a minute of rest"),
        None => text,
    }
}
