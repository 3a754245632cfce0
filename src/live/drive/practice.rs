//! One run of the practice course in a session: its record, and the simulated person who follows its cues.

use super::motion::PERIOD_S;
use crate::live::recorder::{Entry, Recorder};
use crate::os::clock;
use crate::pilot::course::{Attendant, Course, Cue, Scene};
use crate::pilot::{Key, Reading};
use crate::source::simulator::Mind;
use schemars::JsonSchema;
use serde::Serialize;
use tokio::sync::oneshot;

/// The simulated person tries again when a cue has stood for this long.
const RETRY_S: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum CourseState {
    Running,
    Finished,
    Abandoned,
}

/// The practice course. It holds no speeds, so nothing can be driven from it.
#[derive(Clone, Serialize, JsonSchema)]
pub struct CourseStatus {
    /// Always "course".
    r#type: &'static str,
    pub state: CourseState,
    /// Whether the simulated person is driving.
    pub simulated: bool,
    #[serde(flatten)]
    pub scene: Scene,
}

pub struct Practice {
    course: Course,
    rider: Option<SimulatedRider>,
    record: Option<(Recorder, oneshot::Sender<CourseStatus>)>,
    /// What was last published, and when.
    shown: Option<(Scene, f64)>,
}

impl Practice {
    pub fn new(course: Course, rider: Option<SimulatedRider>) -> Self {
        Self { course, rider, record: None, shown: None }
    }

    /// Records the run in a file of its own, and reports its end.
    pub fn keep_record(&mut self, recorder: Recorder) -> oneshot::Receiver<CourseStatus> {
        let (report, result) = oneshot::channel();
        recorder.new_file("course", "");
        self.record = Some((recorder, report));
        self.mark("start");
        result
    }

    pub fn decide(&mut self, reading: Reading, now: f64) {
        self.course.decide(reading, now);
    }

    pub fn report_key(&mut self, key: Key, now: f64) {
        self.course.report_key(key, now);
    }

    /// Returns the status when it is due to be published.
    pub fn tick(&mut self, now: f64) -> Option<CourseStatus> {
        self.course.tick(now);
        if let Some(rider) = &mut self.rider {
            rider.follow(&mut self.course, now);
        }
        let (scene, before) = (self.course.scene(), self.shown.as_ref().map(|(before, _)| before));
        if before.is_none_or(|before| before.cue != scene.cue) {
            self.mark(scene.cue.as_str());
        } else if self
            .shown
            .as_ref()
            .is_some_and(|(before, at)| !scene.pilot.differs_from(&before.pilot) && now - at < PERIOD_S)
        {
            return None;
        }
        if before.is_some_and(|before| before.pilot.movement() != scene.pilot.movement()) {
            self.mark(&scene.pilot.movement().map_or("stand".into(), |choice| format!("move_{}", choice.as_str())));
        }
        if before.is_some_and(|before| before.score.collisions < scene.score.collisions) {
            self.mark("collision");
        }
        self.shown = Some((scene.clone(), now));
        Some(self.status(CourseState::Running))
    }

    pub fn take_call_for_help(&mut self) -> bool {
        std::mem::take(&mut self.course.wants_help)
    }

    pub fn is_finished(&self) -> bool {
        self.course.is_finished()
    }

    /// Not for a run that something else has cut short, which may have begun a recording of its own by now.
    pub fn close_record(&self) {
        self.mark(self.ending().1);
        self.record.iter().for_each(|(recorder, _)| recorder.new_file("session", ""));
    }

    fn ending(&self) -> (CourseState, &'static str) {
        if self.is_finished() { (CourseState::Finished, "finished") } else { (CourseState::Abandoned, "abandoned") }
    }

    pub fn end(self) -> CourseStatus {
        let (state, word) = self.ending();
        let (status, score) = (self.status(state), self.course.scene().score);
        tracing::info!(
            "The practice course was {word} after {:.0} s: {} moves, {} unwanted, {} collisions.",
            score.seconds,
            score.moves,
            score.unwanted_moves,
            score.collisions
        );
        self.rider.inspect(|rider| rider.mind.cue(None));
        if let Some((_, report)) = self.record {
            drop(report.send(status.clone()));
        }
        status
    }

    fn status(&self, state: CourseState) -> CourseStatus {
        CourseStatus { r#type: "course", state, simulated: self.rider.is_some(), scene: self.course.scene().clone() }
    }

    /// The prefix keeps these from being taken for trials: what is asked here depends on what was decoded before.
    fn mark(&self, event: &str) {
        if let Some((recorder, _)) = &self.record {
            recorder.send(Entry::Cue { time: clock::now(), label: format!("course_{event}"), duration: 0.0 });
        }
    }
}

/// The simulated person, with an attendant. Their signal goes through the real engine.
pub struct SimulatedRider {
    mind: Mind,
    /// What they do for a press.
    press: &'static str,
    attendant: Attendant,
    /// The cue that they last answered, and when.
    seen: (Cue, f64),
}

impl SimulatedRider {
    pub fn new(mind: Mind, press: &'static str) -> Self {
        Self { mind, press, attendant: Attendant::default(), seen: (Cue::Rest, f64::NEG_INFINITY) }
    }

    fn follow(&mut self, course: &mut Course, now: f64) {
        self.attendant.attend(course, now);
        if course.scene().cue != self.seen.0 || now - self.seen.1 >= RETRY_S {
            self.seen = (course.scene().cue, now);
            self.mind.cue(Some(match self.seen.0 {
                Cue::Press => self.press,
                Cue::Hold => "rest",
                cue => cue.as_str(),
            }));
        }
    }
}
