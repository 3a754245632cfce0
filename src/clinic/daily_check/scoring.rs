//! The work of today's check: tests a model on trials that it has never seen, then trains it again with them.

use crate::clinic::models::shelf::{Loaded, control_name};
use crate::clinic::training::job::{Job, Lesson, Taught};
use crate::clinic::training::material;
use crate::error::Result;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::people::results::{Cued, Outcome, Score};
use crate::recording::folder;
use crate::training;
use schemars::JsonSchema;
use serde::Serialize;
use std::ops::Range;

/// Eight attempts cannot confirm a grade, so these limits only catch a day on which the control plainly fails.
const FEWEST_HITS: f64 = 0.5;
const MOST_WRONG: f64 = 0.25;
const MOST_FALSE: usize = 2;
/// For a switch that is weighed, in place of those. A check measures it to within about a half.
const LEAST_SEPARATION: f64 = 1.0;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Finding {
    control: Control,
    /// The kept model on today's trials. If electrodes are left out, it was first trained again without them.
    before: Before,
    /// The new model on today's trials, each held out while it learnt from the others.
    today: Option<Score>,
    /// The new model, on trials of every day that were held out from it.
    pub after: After,
    /// Whether either model did well enough on today's trials.
    pub works: bool,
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
    /// The new model's where only that passes, as when the kept one refuses a new fit of the headset.
    fn score(&self) -> Score {
        self.today.filter(|today| passes(today) && !passes(&self.before.score)).unwrap_or(self.before.score)
    }

    pub fn words(&self) -> String {
        let (name, today, grade) =
            (control_name(self.control), self.score().words(), self.after.grade.words().to_lowercase());
        let muscles = if self.control == Control::Face { " It reads muscles and skin, not the brain." } else { "" };
        let text = match (self.works, passes(&self.before.score)) {
            (true, true) => {
                format!("{name} works today: {today}. Trained again with today's trials, its grade is: {grade}.")
            }
            (true, false) => {
                format!("{name} works today, now that it has learnt today's signal: {today}. Its grade is: {grade}.")
            }
            (false, _) => format!(
                "{name} does not work well today: {today}. Nothing will arm. Check the headset, give some feedback trials, and check again."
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
    let (attendee, first) = (job.visit.person()?, &findings[0]);
    let (model, score) = (first.before.model.clone(), Some(first.score()));
    let works = Some(findings.iter().all(|finding| finding.works));
    let outcome = Outcome::Check { cued: cued.clone(), model, control: first.control, score, works };
    attendee.note(outcome, job.simulated);
    attendee.save();
    Ok(findings)
}

fn one(job: &Job, recording: &str, name: &str, part: Range<f64>) -> Result<Finding> {
    let Loaded { mut model, info, .. } = Loaded::named(&job.visit, name)?;
    let dir = job.visit.recordings.clone().unwrap_or_default();
    let (today, earlier) =
        (folder::find(&dir, recording, folder::RECORDINGS)?, material::learnt_by(&job.visit, &info)?);
    let (lesson, earlier) = (Lesson::like(&info), job.gather(Some(earlier))?);
    let middle = part.start.midpoint(part.end);
    let request = job.request(&lesson, &earlier)?;
    if model.channels().iter().any(|channel| job.without.contains(channel)) {
        model = training::train(&request, &job.meter(part.start..middle))?;
    }
    let figures = training::retest(model, std::slice::from_ref(&today), &request.options, &job.meter(middle..middle))?;
    let all = earlier.followed_by(job.gather(Some(vec![today]))?);
    let Taught { name: new, card } = job.teach(&lesson, &all, middle..part.end)?;
    let before = Before { model: name.into(), score: Score::of(&figures.commands) };
    let today = card.runs.iter().find(|run| run.name == recording).map(|run| Score::of(&run.commands));
    Ok(Finding {
        control: info.control,
        works: passes(&before.score) || today.as_ref().is_some_and(passes),
        before,
        today,
        after: After { model: new, grade: card.grade, score: Score::of_model(&card) },
    })
}

fn passes(&Score { attempts, hits, wrong, false_commands, separation, .. }: &Score) -> bool {
    let share = |count: usize| count as f64 / attempts.max(1) as f64;
    let by_count = share(hits) >= FEWEST_HITS && share(wrong) <= MOST_WRONG && false_commands <= MOST_FALSE;
    separation.map_or(by_count, |separation| separation >= LEAST_SEPARATION)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn misses_wrong_turns_and_false_commands_each_fail_the_check() {
        let score =
            |(hits, wrong, false_commands)| Score { attempts: 8, hits, wrong, false_commands, ..Score::default() };
        let verdicts = [(4, 2, 2), (3, 0, 0), (5, 3, 0), (8, 0, 3)].map(|counts| passes(&score(counts)));
        assert_eq!(verdicts, [true, false, false, false]);
        assert!(!passes(&Score::default()));
        let weighed = |separation| passes(&Score { separation: Some(separation), ..score((1, 0, 0)) });
        assert_eq!([2.0, 0.5].map(weighed), [true, false]);
    }
}
