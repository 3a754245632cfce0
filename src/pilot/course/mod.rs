//! The practice course: a pilot of its own, in a simulated chair between walls. Its speeds go nowhere else.

mod layout;
pub mod rider;

pub use layout::{Floor, Layout};

use super::rehearsal::harmless_pilot;
use super::{Asking, Choice, Controls, Happening, Key, Mode, Phase, Pilot, Reading, Settings, View};
use crate::model::control::Choose;
use layout::{Pose, Stride};
use schemars::JsonSchema;
use serde::Serialize;

/// The simulated chair at full speed, in metres and radians a second.
const SPEEDS: [f64; 2] = [0.5, std::f64::consts::FRAC_PI_4];
/// The advice looks this many metres ahead at most. A longer run may need stopping.
const LOOKAHEAD: f64 = 1.0;
/// A held run can end anywhere, so its advice needs less room, and is renewed once half of it is used.
const HELD_LOOKAHEAD: f64 = 0.5;

/// What the person should be doing now.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "CourseCue")]
pub enum Cue {
    Rest,
    /// To choose, or to stop the move that is under way.
    Press,
    Left,
    Right,
    /// Rest, while the attendant holds the key.
    Hold,
}

impl Cue {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Rest => "rest",
            Self::Press => "press",
            Self::Left => "left",
            Self::Right => "right",
            Self::Hold => "hold",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "CourseScore")]
pub struct Score {
    /// Not counting time without a good signal.
    pub seconds: f64,
    pub moves: u32,
    /// Moves that ran into a wall.
    pub collisions: u32,
    /// Moves other than the one advised.
    pub unwanted_moves: u32,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Scene {
    pub layout: Layout,
    pub mode: Mode,
    pub choose: Choose,
    /// The scanning order.
    options: Vec<Choice>,
    #[serde(flatten)]
    pose: Pose,
    #[serde(flatten)]
    pub score: Score,
    /// Whether the chair is against a wall.
    touching: bool,
    /// The move that the route calls for next.
    advice: Choice,
    pub cue: Cue,
    pub pilot: View,
}

/// The move that is under way.
#[derive(Default)]
struct Progress {
    unwanted: bool,
    collided: bool,
    travelled: f64,
}

pub struct Course {
    pilot: Pilot,
    floor: Floor,
    scene: Scene,
    progress: Progress,
    /// A call for help is real on the course too. Whoever passes it on takes it.
    pub wants_help: bool,
    now: f64,
}

impl Course {
    pub fn new(layout: Layout, settings: &Settings, controls: Controls, now: f64) -> Self {
        let pilot = harmless_pilot(settings, controls);
        let floor = layout.floor();
        let scene = Scene {
            layout,
            mode: controls.mode,
            choose: controls.choose,
            options: settings.offers(controls.choose),
            pose: floor.start,
            score: Score::default(),
            touching: false,
            advice: Choice::Forward,
            cue: Cue::Rest,
            pilot: pilot.view(),
        };
        let mut course = Self { pilot, floor, scene, progress: Progress::default(), wants_help: false, now };
        course.scene.advice = course.advise();
        course.tick(now);
        course
    }

    pub fn tick(&mut self, now: f64) {
        self.roll(now);
        // Nothing real moves, so it arms itself whenever the signal allows.
        let refusal = self.pilot.arm(now).err();
        self.pilot.events().for_each(|event| self.wants_help |= event.event == Happening::Help);
        self.follow_pilot();
        if self.scene.pilot.phase == Phase::Disarmed {
            self.scene.pilot.reason = refusal.or(Some(super::sentences::AWAITING_REST.into()));
        }
    }

    pub fn decide(&mut self, reading: Reading, now: f64) {
        self.roll(now);
        self.pilot.decide(reading, now);
        self.tick(now);
    }

    pub fn report_key(&mut self, key: Key, now: f64) {
        self.tick(now);
        self.pilot.report_key(key, now);
        self.tick(now);
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn is_finished(&self) -> bool {
        self.floor.is_at_goal(self.scene.pose, self.scene.pilot.movement().is_some())
    }

    /// Moves the chair as a bridge would: no longer than the last motion was valid.
    fn roll(&mut self, now: f64) {
        let elapsed_s = now - std::mem::replace(&mut self.now, now);
        let Self { scene, progress, .. } = self;
        let elapsed_s = elapsed_s.clamp(0.0, f64::from(super::VALID_MS) / 1000.0);
        if self.pilot.is_active() {
            scene.score.seconds += elapsed_s;
        }
        let ([linear, angular], rolled_s) =
            (scene.pilot.speeds(), elapsed_s.min(scene.pilot.remaining_s.unwrap_or(0.0)));
        scene.pose = scene.pose.turned(angular * SPEEDS[1] * rolled_s);
        let distance = linear * SPEEDS[0] * rolled_s;
        if distance != 0.0 {
            let next = scene.pose.advanced(distance);
            scene.touching = !self.floor.fits(next);
            if !scene.touching {
                (scene.pose, progress.travelled) = (next, progress.travelled + distance);
            } else if !std::mem::replace(&mut progress.collided, true) {
                scene.score.collisions += 1;
            }
        }
    }

    fn follow_pilot(&mut self) {
        let before = std::mem::replace(&mut self.scene.pilot, self.pilot.view()).movement();
        let movement = self.scene.pilot.movement();
        if (before.is_some() && movement != before) || self.is_past_lookahead() {
            self.scene.advice = self.advise();
        }
        if movement != before {
            let unwanted = movement.is_some_and(|movement| movement != self.scene.advice);
            self.progress = Progress { unwanted, ..Progress::default() };
            self.scene.score.moves += u32::from(movement.is_some());
            self.scene.score.unwanted_moves += u32::from(unwanted);
        }
        self.scene.cue = self.cue();
    }

    /// Whether this run has used up the way that was found clear when it began.
    fn is_past_lookahead(&self) -> bool {
        let clear = if self.scene.mode == Mode::Steer { HELD_LOOKAHEAD / 2.0 } else { LOOKAHEAD + 0.01 };
        self.progress.travelled > clear
    }

    fn advise(&self) -> Choice {
        let (settings, mode) = (self.pilot.settings(), self.scene.mode);
        let distance = if mode == Mode::Steer { HELD_LOOKAHEAD } else { LOOKAHEAD.min(SPEEDS[0] * settings.forward_s) };
        let stride = Stride { distance, angle: SPEEDS[1] * settings.turn_s };
        let mut turns = vec![Choice::Left, Choice::Right];
        turns.retain(|turn| mode != Mode::Scan || settings.options.contains(turn));
        self.floor.advise(self.scene.pose, stride, &turns)
    }

    fn cue(&self) -> Cue {
        let Scene { mode, choose, advice, pilot: view, .. } = &self.scene;
        if let Some(movement) = view.movement() {
            let should_stop = self.progress.unwanted || movement != *advice;
            return match mode {
                Mode::Steer if movement == Choice::Forward && !should_stop => Cue::Hold,
                _ if *choose == Choose::Weigh => Cue::Rest,
                Mode::Scan | Mode::SteerAndSwitch if should_stop && self.pilot.is_at_rest() => Cue::Press,
                _ => Cue::Rest,
            };
        }
        let wanted = if view.asking == Some(Asking::Wake) { view.option } else { Some(*advice) };
        let is_free = *mode != Mode::Scan && view.asking.is_none() && view.reason.is_none();
        match (mode, wanted) {
            _ if !self.pilot.is_at_rest() || !(is_free || view.calls_for(*advice)) => Cue::Rest,
            (Mode::Scan, _) => Cue::Press,
            (_, Some(Choice::Left)) => Cue::Left,
            (_, Some(Choice::Right)) => Cue::Right,
            (Mode::Steer, _) => Cue::Hold,
            _ if self.pilot.is_deaf() => Cue::Rest,
            _ => Cue::Press,
        }
    }
}

/// Holds the key for as long as the course asks for it.
#[derive(Default)]
pub struct Attendant {
    presses: u64,
    held: bool,
}

impl Attendant {
    pub fn attend(&mut self, course: &mut Course, now: f64) {
        let is_moving = course.scene.pilot.movement().is_some();
        // A run that has ended by itself needs the key to come up first.
        let held = course.scene.cue == Cue::Hold && (is_moving || !self.held);
        self.presses += u64::from(held && !self.held);
        if held || self.held {
            course.report_key(Key { key: self.presses, held, turns_only: false }, now);
        }
        self.held = held;
    }
}
