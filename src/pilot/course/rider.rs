//! A simulated rider, made of a model's figures alone, to show what those figures mean in a corridor.

use super::{Attendant, Course, Cue, Layout, Score};
use crate::engine::{Command, State};
use crate::model::card::riding::Weighing;
use crate::model::control::Choose;
use crate::pilot::{Controls, Mode, Reading, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::Serialize;
use std::ops::Range;

const STEP_S: f64 = 1.0 / 16.0;
/// A ride that takes longer is given up.
pub const PATIENCE_S: f64 = 900.0;
/// Seeing the cue and making up one's mind, on top of the delay that the pilot knows of.
const REACTION_S: f64 = 0.25;
/// The standard deviation of the delay's logarithm.
const DELAY_SPREAD: f64 = 0.3;
/// The rider tries again when an attempt has come to nothing for this many times the usual wait.
const RETRY_AFTER: f64 = 2.0;
/// A press or a command lasts as long as its delay, and at least as long as the face switch takes to open again.
const RELEASE_S: f64 = 0.7;

/// A switch that answers sooner than this is worked by the face.
const FACE_DELAY_S: f64 = 1.0;
/// The deviation, from ride to ride, of the offset in a weighed rider's scores.
const OFFSET_SPREAD: f64 = 0.6;

/// How well one control works, as a model's card gives it.
#[derive(Debug, Clone, Copy)]
pub struct Skill {
    pub hit: f64,
    /// The share of attempts to turn that go the other way.
    pub wrong: f64,
    pub delay_s: f64,
    pub false_per_min: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Rider {
    pub steering: Option<Skill>,
    pub switch: Option<Skill>,
    /// In place of both: an imagery switch that is weighed, by how far its task stands from rest.
    pub separation: Option<f64>,
}

struct Ride {
    finished: bool,
    score: Score,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    pub runs: u32,
    pub finished: usize,
    /// Finished without a collision.
    pub clean: usize,
    pub median_s: f64,
    /// This and the rest are means over the runs.
    pub moves: f64,
    pub unwanted_moves: f64,
    pub collisions: f64,
}

impl Rider {
    /// Rides the course once with each of the seeds from 0.
    pub fn rehearse(&self, layout: Layout, settings: &Settings, runs: u32) -> Summary {
        let mut rides: Vec<Ride> = (0..runs).map(|seed| self.ride(layout, settings, seed.into())).collect();
        rides.sort_by(|a, b| a.score.seconds.total_cmp(&b.score.seconds));
        let mean = |count: fn(&Score) -> u32| {
            rides.iter().map(|ride| f64::from(count(&ride.score))).sum::<f64>() / f64::from(runs)
        };
        Summary {
            runs,
            finished: rides.iter().filter(|ride| ride.finished).count(),
            clean: rides.iter().filter(|ride| ride.finished && ride.score.collisions == 0).count(),
            median_s: rides.get(rides.len() / 2).map_or(0.0, |ride| ride.score.seconds),
            moves: mean(|score| score.moves),
            unwanted_moves: mean(|score| score.unwanted_moves),
            collisions: mean(|score| score.collisions),
        }
    }

    fn controls(&self, asked: Option<Choose>) -> Controls {
        let mode = match (self.steering, self.switch) {
            (None, _) => Mode::Scan,
            (Some(_), None) => Mode::Steer,
            (Some(_), Some(_)) => Mode::SteerAndSwitch,
        };
        let delay_s = self.switch.or(self.steering).map_or(0.0, |skill| skill.delay_s);
        let weighing = self.separation.map(|separation| Weighing { centre: 0.0, noise: 1.0, separation });
        let by_face = delay_s < FACE_DELAY_S && weighing.is_none();
        let usual = if by_face { Choose::Confirm } else { Choose::Press };
        let choose = if weighing.is_some() { Choose::Weigh } else { asked.unwrap_or(usual) };
        Controls { mode, weighing, ..Controls::of_switch(choose, Some(delay_s), by_face) }
    }

    fn ride(&self, layout: Layout, settings: &Settings, seed: u64) -> Ride {
        let controls = self.controls(settings.choose);
        let (mut course, mut attendant) = (Course::new(layout, settings, controls, 0.0), Attendant::default());
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut steering = self.steering.map(|skill| Effort::new(skill, &[Cue::Left, Cue::Right]));
        let mut switch = self.switch.map(|skill| Effort::new(skill, &[Cue::Press]));
        let (mut now, mut noise) = (0.0, 0.0);
        let offset = OFFSET_SPREAD * rng.sample::<f64, _>(StandardNormal);
        while now < PATIENCE_S && !course.is_finished() {
            now += STEP_S;
            let mut output = |effort: &mut Option<Effort>| effort.as_mut()?.step(course.scene().cue, now, &mut rng);
            let (command, switch) = match (output(&mut steering), output(&mut switch)) {
                (_, Some(_)) => (Command::Rest, true),
                (Some(Cue::Left), _) => (Command::Left, false),
                (Some(_), _) => (Command::Right, false),
                (None, None) => (Command::Rest, false),
            };
            let log_odds = self.separation.map(|separation| {
                // One draw lasts for a whole offer.
                if course.scene().pilot.length_s.is_none() {
                    noise = rng.sample(StandardNormal);
                }
                offset + noise + separation * if course.scene().cue == Cue::Press { 0.5 } else { -0.5 }
            });
            course.decide(Reading { command, switch, log_odds, ..Reading::resting(State::Active, now + 1.0) }, now);
            attendant.attend(&mut course, now);
        }
        Ride { finished: course.is_finished(), score: course.scene().score }
    }
}

/// One control in use. An attempt, once begun, cannot be taken back.
struct Effort {
    skill: Skill,
    acts: &'static [Cue],
    /// The cue that was last tried, and when to try it again.
    tried: Option<(Cue, f64)>,
    /// What will come out, and when.
    outputs: Vec<(Cue, Range<f64>)>,
}

impl Effort {
    fn new(skill: Skill, acts: &'static [Cue]) -> Self {
        Self { skill, acts, tried: None, outputs: Vec::new() }
    }

    fn step(&mut self, cue: Cue, now: f64, rng: &mut ChaCha8Rng) -> Option<Cue> {
        let Skill { hit, wrong, delay_s, false_per_min } = self.skill;
        self.tried = self.tried.filter(|&(tried, again)| tried == cue && now < again);
        if self.acts.contains(&cue) && self.tried.is_none() {
            self.tried = Some((cue, now + RETRY_AFTER * (REACTION_S + delay_s)));
            let luck: f64 = rng.random();
            let outcome =
                self.acts.iter().find(|&&act| if luck < hit { act == cue } else { act != cue && luck < hit + wrong });
            let begins = now + REACTION_S + delay_s * (DELAY_SPREAD * rng.sample::<f64, _>(StandardNormal)).exp();
            self.outputs.extend(outcome.map(|&act| (act, begins..begins + delay_s.max(RELEASE_S))));
        }
        if rng.random::<f64>() < false_per_min * STEP_S / 60.0 {
            self.outputs.push((self.acts[rng.random_range(..self.acts.len())], now..now + delay_s.max(RELEASE_S)));
        }
        self.outputs.retain(|(_, span)| now < span.end);
        self.outputs.iter().find(|(_, span)| span.contains(&now)).map(|&(act, _)| act)
    }
}
