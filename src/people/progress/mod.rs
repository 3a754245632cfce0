//! Is this person getting better? Only results with the same control, course and settings are compared.

mod trend;

use super::results::{Cued, Outcome, Score, Setup, VisitRecord, VisitResult};
use crate::pilot::course::Layout;
use schemars::JsonSchema;
use serde::Serialize;
use trend::{Point, Trend};

/// How much one run's time differs from another's by luck alone, as a deviation of its logarithm.
const TIME_LUCK: f64 = 0.1;
/// A check measures the separation to within about a half.
const SEPARATION_LUCK: f64 = 0.5;

#[derive(Serialize, JsonSchema)]
pub struct Progress {
    /// The answer that rests on the most visits comes first.
    sentences: Vec<String>,
    /// Null unless the latest feedback was given to its end.
    feedback: Option<FeedbackPoints>,
    courses: Vec<CourseTimes>,
}

/// Out of 100: the attempts that worked, less those that went wrong and the false commands.
#[derive(Serialize, JsonSchema)]
struct FeedbackPoints {
    recording: String,
    points: usize,
    /// Of the earlier runs like it.
    best_before: Option<usize>,
}

/// Seconds of finishes without a collision.
#[derive(Serialize, JsonSchema)]
struct CourseTimes {
    layout: Layout,
    /// With the control and settings now in use.
    best_s: Option<f64>,
    /// The fastest of each visit that is not discarded, among runs like the latest.
    by_visit: Vec<Option<f64>>,
}

#[derive(Clone, Copy)]
enum Measure {
    Hits,
    Separation,
    /// Its logarithm.
    Time,
}

impl Progress {
    /// `now` is how a course would be driven now, and whether by the simulator.
    pub fn of(visits: &[&VisitRecord], now: Option<(Setup, bool)>) -> Self {
        let times = |layout| {
            let alike =
                like_latest(visits, |outcome| matches!(outcome, Outcome::Course { layout: own, .. } if *own == layout));
            let is_as_now = |result: &&VisitResult| {
                matches!((&result.outcome, &now), (Outcome::Course { layout: own, setup: Some(setup), .. }, Some(now))
                    if (*own, setup, result.simulated) == (layout, &now.0, now.1))
            };
            let best_s = fastest(visits.iter().flat_map(|visit| &visit.results).filter(is_as_now));
            CourseTimes { layout, best_s, by_visit: alike.into_iter().map(fastest).collect() }
        };
        let courses = Layout::ALL.map(times);
        let checks = like_latest(visits, |outcome| matches!(outcome, Outcome::Check { score: Some(_), .. }));
        let feedback =
            like_latest(visits, |outcome| matches!(outcome, Outcome::Feedback { score, .. } if score.attempts > 0));
        let of_course = |course: &CourseTimes| {
            let point = |seconds: &f64| Point { value: seconds.ln(), variance: TIME_LUCK.powi(2) };
            (
                format!("the time for {}", course.layout.words()),
                Measure::Time,
                course.by_visit.iter().flatten().map(point).collect(),
            )
        };
        let mut series = vec![scores("today's check", &checks), scores("feedback", &feedback)];
        series.extend(courses.iter().map(of_course));
        series.retain(|(_, _, points)| !points.is_empty());
        series.sort_by_key(|(_, _, points)| std::cmp::Reverse(points.len()));
        let mut sentences: Vec<String> =
            series.iter().filter_map(|(what, measure, points)| sentence(what, *measure, points)).collect();
        if sentences.is_empty() {
            let most = series.first().map_or(0, |(_, _, points)| points.len());
            sentences.push(format!(
                "It is too early to say: that takes 3 visits with the same exercise and settings, and there {} {most}.",
                if most == 1 { "is" } else { "are" }
            ));
        }
        Self { sentences, feedback: points(&feedback.concat()), courses: courses.into() }
    }
}

/// For each visit, its results that are like the latest of a kind.
fn like_latest<'a>(visits: &[&'a VisitRecord], is_kind: impl Fn(&Outcome) -> bool) -> Vec<Vec<&'a VisitResult>> {
    let latest = visits.iter().flat_map(|visit| &visit.results).rfind(|result| is_kind(&result.outcome));
    let is_like =
        |result: &&VisitResult| is_kind(&result.outcome) && latest.is_some_and(|latest| are_alike(latest, result));
    visits.iter().map(|visit| visit.results.iter().filter(is_like).collect()).collect()
}

fn are_alike(a: &VisitResult, b: &VisitResult) -> bool {
    use Outcome::{Check, Course, Feedback};
    let same_tasks =
        |a: &Cued, b: &Cued, control| a.tasks.still_mean(&b.tasks, control) && b.tasks.still_mean(&a.tasks, control);
    a.simulated == b.simulated
        && match (&a.outcome, &b.outcome) {
            (Check { cued, control, .. }, Check { cued: other, control: by, .. }) => {
                control == by && same_tasks(cued, other, *by)
            }
            (
                Feedback { cued, control, sensitivity, .. },
                Feedback { cued: other, control: by, sensitivity: at, .. },
            ) => (control, sensitivity) == (by, at) && same_tasks(cued, other, *by),
            (Course { setup, .. }, Course { setup: other, .. }) => setup == other,
            _ => false,
        }
}

fn fastest<'a>(results: impl IntoIterator<Item = &'a VisitResult>) -> Option<f64> {
    let time = |result: &VisitResult| match result.outcome {
        Outcome::Course { seconds, finished: true, collisions: 0, .. } if seconds > 0.0 => Some(seconds),
        _ => None,
    };
    results.into_iter().filter_map(time).reduce(f64::min)
}

fn score_of(result: &VisitResult) -> Option<Score> {
    match result.outcome {
        Outcome::Check { score, .. } => score,
        Outcome::Feedback { score, .. } => Some(score),
        _ => None,
    }
}

/// A point for each visit, from all its attempts.
fn scores(exercise: &str, visits: &[Vec<&VisitResult>]) -> (String, Measure, Vec<Point>) {
    let visits: Vec<Vec<Score>> =
        visits.iter().map(|results| results.iter().filter_map(|result| score_of(result)).collect()).collect();
    if visits.iter().flatten().last().is_some_and(|score| score.separation.is_some()) {
        let point =
            |scores: &Vec<Score>| Some(Point { value: scores.last()?.separation?, variance: SEPARATION_LUCK.powi(2) });
        return (
            format!("how far the task stands from rest in {exercise}"),
            Measure::Separation,
            visits.iter().filter_map(point).collect(),
        );
    }
    let point = |scores: &Vec<Score>| {
        let [hits, attempts] = [|score: &Score| score.hits, |score: &Score| score.attempts]
            .map(|count| scores.iter().map(count).sum::<usize>() as f64);
        // Two more of each, so that a perfect day has its luck too.
        let share = (hits + 2.0) / (attempts + 4.0);
        (attempts > 0.0).then(|| Point { value: hits / attempts, variance: share * (1.0 - share) / attempts })
    };
    (format!("the share of attempts that work in {exercise}"), Measure::Hits, visits.iter().filter_map(point).collect())
}

fn sentence(what: &str, measure: Measure, points: &[Point]) -> Option<String> {
    let Trend { ends, interval } = Trend::of(points)?;
    let ([first, last], [low, high], gain) = match measure {
        Measure::Hits => (
            ends.map(|share| format!("{:.0}%", 100.0 * share.clamp(0.0, 1.0))),
            interval.map(|change| format!("{:+.0} points", 100.0 * change.clamp(-1.0, 1.0))),
            1.0,
        ),
        Measure::Separation => {
            (ends.map(|far| format!("{far:.1}")), interval.map(|change| format!("{change:+.1}")), 1.0)
        }
        Measure::Time => (
            ends.map(|log| format!("{:.0} s", log.exp())),
            interval.map(|log| format!("{:+.0}%", 100.0 * log.exp_m1())),
            -1.0,
        ),
    };
    let verdict = match interval.map(|change| gain * change) {
        [a, b] if a.min(b) > 0.0 => "Getting better",
        [a, b] if a.max(b) < 0.0 => "Getting worse",
        _ => "No clear change",
    };
    Some(format!(
        "{verdict}: over {} visits, {what} went from about {first} to {last}; the true change is likely between {low} and {high}.",
        points.len()
    ))
}

/// A short run is luckier than a long one, so only whole runs of one length are compared.
fn points(alike: &[&VisitResult]) -> Option<FeedbackPoints> {
    let whole = |result: &&VisitResult| {
        let (cued, score) = (result.outcome.cued()?, score_of(result)?);
        let net = score.hits.saturating_sub(score.wrong + score.false_commands);
        (cued.trials_done == cued.trials).then(|| (cued.trials, 100 * net / score.attempts))
    };
    let (latest, earlier) = alike.split_last()?;
    let (trials, points) = whole(latest)?;
    let best_before = earlier.iter().filter_map(whole).filter(|run| run.0 == trials).map(|run| run.1).max();
    Some(FeedbackPoints { recording: latest.outcome.cued()?.recording.clone(), points, best_before })
}
