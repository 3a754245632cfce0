//! The work of today's check: tests a model on trials that it has never seen, then trains it again with them.

use super::models::shelf::{Loaded, ModelInfo, control_name};
use super::training::job::{Job, Lesson, Taught};
use super::training::material::{self, Material};
use crate::daemon::folder;
use crate::daemon::people::results::{Cued, Outcome, Score};
use crate::error::{Result, fail};
use crate::model::card::Figures;
use crate::model::control::Control;
use crate::model::grade::Grade;
use crate::training;
use schemars::JsonSchema;
use serde::Serialize;
use std::ops::Range;
use std::path::PathBuf;

/// Eight attempts cannot confirm a grade, so these limits only catch a day on which the control plainly fails.
const FEWEST_HITS: f64 = 0.5;
const MOST_WRONG: f64 = 0.25;
const MOST_FALSE: usize = 2;
/// A model that refuses more of the day's windows than this has not been put to the test.
const MOST_REFUSED: f64 = 0.3;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Finding {
    control: Control,
    /// The kept model on today's trials. If electrodes are left out, it was first trained again without them.
    before: Before,
    /// The new model, on trials of every day that were held out from it.
    pub after: After,
    /// Null if the kept model refused today's signal, so that the trials say nothing of the person.
    pub works: Option<bool>,
}

#[derive(Clone, Serialize, JsonSchema)]
struct Before {
    model: String,
    score: Score,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct After {
    pub model: String,
    grade: Grade,
    score: Score,
}

impl Finding {
    pub fn words(&self) -> String {
        let (name, today, grade) =
            (control_name(self.control), self.before.score.words(), self.after.grade.words().to_lowercase());
        let muscles = if self.control == Control::Face { " It reads muscles and skin, not the brain." } else { "" };
        let text = match self.works {
            Some(true) => {
                format!("{name} works today: {today}. Trained again with today's trials, its grade is: {grade}.")
            }
            Some(false) => format!(
                "{name} does not work well today: {today}. Nothing will arm. Check the headset, give some feedback trials, and check again."
            ),
            None => format!(
                "{name}: today's signal was unlike that of earlier days, so the old model mostly kept still ({today}). Trained again with today's trials, its grade is: {grade}. Try it on the course before driving."
            ),
        };
        text + muscles
    }
}

/// For each of the models called `names`. The first one's score is kept with the visit's results.
pub fn all(job: &Job, cued: &Cued, names: &[String]) -> Result<Vec<Finding>> {
    let share = |place: usize| place as f64 / names.len() as f64;
    let findings =
        names.iter().enumerate().map(|(place, name)| one(job, &cued.recording, name, share(place)..share(place + 1)));
    let findings = findings.collect::<Result<Vec<_>>>()?;
    let (attendee, Finding { control, before, works, .. }) = (job.visit.person()?, findings[0].clone());
    let outcome = Outcome::Check { cued: cued.clone(), model: before.model, control, score: Some(before.score), works };
    attendee.note(outcome, job.simulated);
    attendee.save();
    Ok(findings)
}

fn one(job: &Job, recording: &str, name: &str, part: Range<f64>) -> Result<Finding> {
    let Loaded { mut model, info, .. } = Loaded::named(&job.visit, name)?;
    let dir = job.visit.recordings.clone().unwrap_or_default();
    let (today, earlier) = (folder::find(&dir, recording, folder::RECORDINGS)?, earlier_recordings(job, &info)?);
    let lesson = Lesson { control: Some(info.control), pipeline: Some(info.pipeline.clone()), label: String::new() };
    let middle = part.start.midpoint(part.end);
    let request = job.request(&lesson, &Material::gather(job, Some(earlier.clone()))?)?;
    if model.channels().iter().any(|channel| job.without.contains(channel)) {
        model = training::train(&request, &job.meter(part.start..middle))?;
    }
    let figures = training::retest(model, std::slice::from_ref(&today), &request.options, &job.meter(middle..middle))?;
    let all = material::newest(earlier.into_iter().chain([today]).collect(), |path| path);
    let Taught { name: new, card } = job.teach(&lesson, &Material::gather(job, Some(all))?, middle..part.end)?;
    Ok(Finding {
        control: info.control,
        before: Before { model: name.into(), score: Score::of(&figures.commands) },
        after: After { model: new, grade: card.grade, score: Score::of(&card.figures.commands) },
        works: works(&figures),
    })
}

fn earlier_recordings(job: &Job, model: &ModelInfo) -> Result<Vec<PathBuf>> {
    let dir = job.visit.recordings.clone().unwrap_or_default();
    let found =
        model.card.recordings.iter().filter_map(|origin| folder::find(&dir, &origin.name, folder::RECORDINGS).ok());
    let found: Vec<PathBuf> = found.collect();
    if found.is_empty() {
        fail!(Training, "The recordings that this model learnt from are not in the person's folder; calibrate afresh.");
    }
    Ok(found)
}

fn works(figures: &Figures) -> Option<bool> {
    let (commands, score) = (&figures.commands, Score::of(&figures.commands));
    if commands.wrong > MOST_WRONG || score.false_commands > MOST_FALSE {
        return Some(false);
    }
    let hits_enough = commands.hit >= FEWEST_HITS;
    (hits_enough || figures.unfamiliar <= MOST_REFUSED).then_some(hits_enough)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::card::CommandFigures;

    #[test]
    fn a_refused_signal_excuses_misses_but_no_wrong_or_false_command() {
        let verdict = |hit, wrong, false_per_min, unfamiliar| {
            let commands = CommandFigures {
                trials: 8,
                hit,
                wrong,
                rest_minutes: 1.0,
                false_per_min: Some(false_per_min),
                ..Default::default()
            };
            works(&Figures { commands, unfamiliar, ..Figures::default() })
        };
        assert_eq!([verdict(0.75, 0.0, 1.0, 0.0), verdict(0.25, 0.0, 0.0, 0.0)], [Some(true), Some(false)]);
        assert_eq!(verdict(0.0, 0.0, 0.0, 0.9), None);
        assert_eq!([verdict(0.0, 0.4, 0.0, 0.5), verdict(1.0, 0.0, 3.0, 0.5)], [Some(false); 2]);
    }
}
