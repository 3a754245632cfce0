//! How a model did and what to do next, in sentences that need no statistics.

use super::figures::{CommandFigures, Figures};
use super::grade::{Grade, Grounds, Need};
use super::riding::Choosing;
use crate::model::control::Control;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The same held-out trials, with every task as one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct AsSwitch {
    pub proven: bool,
    pub grade: Grade,
    pub commands: CommandFigures,
    /// With the offers weighed.
    #[serde(default)]
    pub choosing: Option<Choosing>,
}

impl AsSwitch {
    /// As part of a sentence.
    pub fn words(&self) -> String {
        self.choosing.map_or_else(|| attempts(&self.commands, Control::Switch), |choosing| choosing.words())
    }
}

pub struct Standing<'a> {
    pub grounds: Grounds<'a>,
    pub figures: &'a Figures,
    pub as_switch: Option<&'a AsSwitch>,
    /// Something other than the person's skill that stands in the way, with its remedy.
    pub obstacle: Option<&'a str>,
}

impl Standing<'_> {
    pub fn summary(&self) -> String {
        let (grade, needs) = (self.grounds.grade(), self.grounds.needs());
        let mut sentences = vec![format!("{}.", attempts(self.grounds.commands, self.grounds.control))];
        sentences.extend(self.grounds.riding.map(|riding| {
            let way = if self.grounds.weighed().is_some() { "weighing the offers" } else { "confirming each move" };
            format!("In a ride spliced from them, {way}, {}.", riding.choosing.words())
        }));
        let better: Vec<&str> = needs
            .iter()
            .filter_map(|need| if let Need::Better(words) = need { Some(&words[..]) } else { None })
            .collect();
        sentences.push(match grade {
            Grade::FitToDrive if self.grounds.control == Control::Steer && self.figures.left_right.is_none() => {
                "This is fit to drive, but only once one class gives left and another gives right.".into()
            }
            Grade::FitToDrive => "This is fit to drive: try the practice course first.".into(),
            Grade::FitToPractise if better.is_empty() => {
                "This is fit to practise, but not yet to drive: so little has been recorded that it could be luck."
                    .into()
            }
            Grade::FitToPractise => {
                format!("This is fit to practise, but not to drive, which needs {}.", better.join(" and "))
            }
            Grade::NotYet => format!("This is not yet usable: {}.", self.flaw()),
        });
        if grade != Grade::FitToDrive {
            let is_close = grade == Grade::FitToPractise && better.is_empty() && self.obstacle.is_none();
            sentences.push(if is_close { record_more(&needs) } else { self.next_step(grade) });
        }
        if self.grounds.control == Control::Face {
            sentences.push("The face switch reads muscles and skin, not the brain.".into());
        }
        sentences.join(" ")
    }

    fn flaw(&self) -> String {
        let refusal = if self.grounds.control.is_switch() { "it will not press" } else { "it will not steer" };
        match self.figures.direction() {
            _ if self.grounds.proven && self.figures.commands.hit < 2.0 * self.figures.commands.wrong => {
                "too many attempts went the wrong way".into()
            }
            _ if self.grounds.proven => "too few attempts worked".into(),
            Some(direction) if self.figures.overall.shown && !direction.shown => {
                format!("its direction may be a coin toss, so {refusal}")
            }
            _ => format!("it is unproven, so {refusal}"),
        }
    }

    fn next_step(&self, grade: Grade) -> String {
        // Steering that is refused gives nothing, so any switch that holds up is better.
        let is_better = |switch: &&AsSwitch| switch.grade > grade || (switch.proven && !self.grounds.proven);
        match (self.obstacle, self.as_switch.filter(is_better), self.grounds.control, grade) {
            (Some(obstacle), ..) => obstacle.into(),
            (_, Some(switch), ..) => {
                format!("Try the imagery switch, which needs no direction: with it, about {}.", switch.words())
            }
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

fn record_more(needs: &[Need]) -> String {
    let plural = |count: usize, noun: &str| format!("{count} more {noun}{}", if count == 1 { "" } else { "s" });
    let attempts =
        needs.iter().filter_map(|need| if let Need::Attempts(more) = need { Some(*more) } else { None }).max();
    let minutes = needs.iter().find_map(|need| if let Need::RestMinutes(more) = need { Some(*more) } else { None });
    let more = [attempts.map(|more| plural(more, "attempt")), minutes.map(|more| plural(more, "minute") + " of rest")];
    let more: Vec<String> = more.into_iter().flatten().collect();
    format!("Calibrate again, for at least {}, and train on all the recordings.", more.join(" and "))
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
