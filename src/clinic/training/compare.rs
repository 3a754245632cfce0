//! Trains every control on the same recordings, and recommends the one that serves this person best.

use super::job::{Job, Lesson, Taught};
use super::material::Material;
use crate::clinic::models::shelf::control_name;
use crate::error::Result;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::people::results::Score;
use schemars::JsonSchema;
use serde::Serialize;

const CONTROLS: [Control; 3] = [Control::Steer, Control::Switch, Control::Face];
const MUSCLES: &str = " The face switch reads muscles and skin, not the brain.";

#[derive(Clone, Serialize, JsonSchema)]
pub struct Comparison {
    /// Steering, the imagery switch and the face switch.
    options: Vec<Candidate>,
    /// Null if none could be trained.
    pub recommended: Option<Recommendation>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Candidate {
    control: Control,
    /// Null if it could not be trained.
    model: Option<String>,
    grade: Option<Grade>,
    /// On trials held out from training.
    score: Option<Score>,
    /// The score in words, or why there is none.
    text: String,
    /// Why it could not be trained.
    error: Option<String>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Recommendation {
    control: Control,
    pub model: String,
    /// A face switch to use beside it.
    switch: Option<String>,
    text: String,
}

pub fn compare(job: &Job, lesson: &Lesson, material: &Material) -> Result<Comparison> {
    let mut options = Vec::new();
    for (place, control) in CONTROLS.into_iter().enumerate() {
        let pipeline = lesson.pipeline.clone().filter(|_| control != Control::Face);
        let lesson = Lesson { control: Some(control), pipeline, ..lesson.clone() };
        let taught = job.teach(&lesson, material, place as f64 / 3.0..(place + 1) as f64 / 3.0);
        job.require_wanted()?;
        options.push(Candidate::of(control, taught.map_err(|error| super::explain(&error))));
    }
    Ok(Comparison { recommended: recommend(&options), options })
}

impl Candidate {
    fn of(control: Control, taught: Result<Taught, String>) -> Self {
        match taught {
            Ok(Taught { name, card }) => {
                let score = Score::of_model(&card);
                let text = format!("{}.{}", score.words(), if control == Control::Face { MUSCLES } else { "" });
                Self { control, model: Some(name), grade: Some(card.grade), score: Some(score), text, error: None }
            }
            Err(error) => Self { control, text: error.clone(), error: Some(error), ..Self::default() },
        }
    }

    /// Of those that can drive, the one that gives a move soonest. Of the others, the share that went as wanted less
    /// the share that went another way.
    fn merit(&self) -> f64 {
        let score = self.score.unwrap_or_default();
        match (self.grade, score.choosing) {
            (Some(Grade::FitToDrive), choosing) => choosing.map_or(0.0, |choosing| -choosing.median_s),
            (_, Some(choosing)) => choosing.correct - choosing.wrong,
            (_, None) => (score.hits as f64 - score.wrong as f64) / score.attempts.max(1) as f64,
        }
    }
}

/// The best grade wins, and then the best merit. Steering that is fit to drive takes a face switch of that grade
/// beside it, to go forward.
fn recommend(options: &[Candidate]) -> Option<Recommendation> {
    let fit =
        |control| options.iter().find(|option| option.control == control && option.grade == Some(Grade::FitToDrive));
    let both = fit(Control::Steer).zip(fit(Control::Face));
    let best = options.iter().rev().max_by(|a, b| a.grade.cmp(&b.grade).then(a.merit().total_cmp(&b.merit())));
    let best = both.map(|(steer, _)| steer).or(best)?;
    let name = control_name(best.control);
    let mut text = match best.grade? {
        Grade::FitToDrive if both.is_some() => {
            "Steering is fit to drive, and so is the face switch, which goes forward beside it.".into()
        }
        Grade::FitToDrive => format!("{name} works best, and is fit to drive."),
        Grade::FitToPractise => format!("{name} works best. It is fit to practise with, but not yet to drive."),
        Grade::NotYet => {
            format!("None works yet. {name} comes closest: give feedback trials with it, and train again.")
        }
    };
    if both.is_some() || best.control == Control::Face {
        text += MUSCLES;
    }
    let switch = both.and_then(|(_, face)| face.model.clone());
    Some(Recommendation { control: best.control, model: best.model.clone()?, switch, text })
}

#[cfg(test)]
mod tests {
    use super::*;
    use Grade::*;

    /// The model and switch that are recommended, given each control's grade and hits.
    fn advice(results: [Option<(Grade, usize)>; 3]) -> Option<(String, Option<String>)> {
        let candidate = |(control, result): (Control, Option<(Grade, usize)>)| Candidate {
            control,
            model: result.map(|_| format!("{control:?}")),
            grade: result.map(|(grade, _)| grade),
            score: result.map(|(_, hits)| Score { attempts: 20, hits, ..Score::default() }),
            ..Candidate::default()
        };
        let options: Vec<_> = CONTROLS.into_iter().zip(results).map(candidate).collect();
        recommend(&options).map(|best| (best.model, best.switch))
    }

    #[test]
    fn the_grade_decides_before_the_hits() {
        let alone = |name: &str| Some((name.to_owned(), None));
        assert_eq!(advice([Some((FitToPractise, 19)), Some((FitToDrive, 15)), None]), alone("Switch"));
        assert_eq!(advice([Some((FitToPractise, 12)), Some((NotYet, 2)), Some((FitToDrive, 20))]), alone("Face"));
        assert_eq!(advice([Some((NotYet, 1)), Some((NotYet, 3)), None]), alone("Switch"));
        assert_eq!(advice([Some((FitToDrive, 20)), Some((FitToDrive, 20)), None]), alone("Steer"));
        let both = Some(("Steer".into(), Some("Face".into())));
        assert_eq!(advice([Some((FitToDrive, 15)), Some((FitToDrive, 20)), Some((FitToDrive, 20))]), both);
        assert_eq!(advice([None; 3]), None);
    }
}
