//! Rehearses a switch on its held-out trials. An offer is scored only by windows that lie within it, so decisions
//! can be spliced in place of signal.

use super::reel;
use crate::model::card::confidence::STANDARD_ERRORS;
use crate::model::card::figures::CommandFigures;
use crate::model::card::grade::{MOST_ATTEMPTS, shortfalls};
use crate::model::card::riding::{Choosing, Riding, Weighing};
use crate::model::control::{Choose, Control};
use crate::pilot::rehearsal::{Idle, Player, Reel, Rehearsal};
use crate::pilot::{Controls, Reading, Settings};
use crate::training::holdout::TestBlock;
use crate::training::thresholds::commands::Setting;
use crate::training::thresholds::weighing::{Offers, TASK};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Shared among the recordings.
const WISHES: usize = 60;
const IDLE_MINUTES: f64 = 30.0;
/// Trials come round this often, in a new order each time, so that no rest keeps meeting the same option.
const ROUNDS: usize = 20;
/// However far apart their means are, fewer trials of a kind say too little about the odd one.
const FEWEST_TRIALS: usize = 15;
/// How many times the trials might be recorded, to see what would rule out luck.
const GROWTHS: [f64; 5] = [1.0, 1.5, 2.0, 3.0, 4.0];
/// Keeps blocks apart on one clock.
const SPACING_S: f64 = 1e5;

/// A held-out block as the pilot would have heard it.
pub struct Heard<'a> {
    pub block: &'a TestBlock,
    /// One for each of its steps.
    pub readings: Vec<Reading>,
    /// As learnt without it.
    pub weighing: Option<Weighing>,
}

/// `None` for steering. Also says whether the rest was cued.
pub fn rehearse(
    heard: &[Heard],
    setting: Setting,
    commands: &CommandFigures,
    pilot: &Settings,
) -> Option<(Riding, bool)> {
    let choose = setting.control.way_to_choose()?;
    let offers = Offers::of(&heard.iter().map(|heard| heard.block).collect::<Vec<_>>(), setting.lag_s);
    let controls = Controls::of_switch(choose, commands.delay_s, setting.control == Control::Face);
    let rehearse = |groups: &[Vec<usize>], handicap: Handicap, idle_minutes: f64| {
        let of_group = |places: &Vec<usize>| {
            let own: Vec<&Heard> = places.iter().map(|&place| &heard[place]).collect();
            let separation = own.iter().filter_map(|heard| Some(heard.weighing?.separation)).reduce(f64::min);
            let weighing = separation.map(|separation| Weighing { centre: 0.0, noise: 1.0, separation });
            let (tape, reel) = Tape::join(&own, offers.cued_rest && choose == Choose::Weigh, setting, handicap);
            let rehearsal = Rehearsal::new(pilot, Controls { weighing, ..controls }, tape, reel)?;
            Some(rehearsal.measure(WISHES.div_ceil(groups.len()), idle_minutes / groups.len() as f64))
        };
        mean(&groups.iter().filter_map(of_group).collect::<Vec<_>>())
    };
    let riding = if choose == Choose::Weigh {
        let groups: Vec<Vec<usize>> = offers.groups.iter().map(|(places, _)| places.clone()).collect();
        let choosing = rehearse(&groups, Handicap::default(), IDLE_MINUTES);
        let holds = |handicap| shortfalls(&rehearse(&groups, handicap, IDLE_MINUTES)).next().is_none();
        let more_attempts = shortfalls(&choosing).next().is_none().then(|| more_attempts(&offers, holds)).flatten();
        Riding { choosing, more_attempts }
    } else {
        let choosing = rehearse(&[(0..heard.len()).collect()], Handicap::default(), 1.0);
        let idle_per_min =
            unwanted_moves(heard, Idle::new(pilot, controls), setting) as f64 / commands.rest_minutes.max(f64::EPSILON);
        Riding { choosing: Choosing { idle_per_min, ..choosing }, more_attempts: None }
    };
    Some((riding, offers.cued_rest))
}

/// How much worse the scores may really be than so few trials show.
#[derive(Clone, Copy, Default)]
struct Handicap {
    /// Deviations by which tasks are nearer to rest.
    nearer: f64,
    /// The share by which rests spread further, and so make more unwanted moves.
    wider: f64,
}

/// How many more attempts it takes until the rehearsal `holds` with its handicap.
fn more_attempts(offers: &Offers, holds: impl Fn(Handicap) -> bool) -> Option<usize> {
    let ([tasks, rests], separation) = (offers.counts().map(|count| count as f64), offers.weighing(1.0).separation);
    let error = (1.0 / tasks + 1.0 / rests + separation.powi(2) / (2.0 * (tasks + rests))).sqrt();
    let least = (FEWEST_TRIALS as f64 / tasks.min(rests)).max(1.0);
    let growth = GROWTHS.into_iter().map(|growth| growth * least).find(|growth| {
        let errors = STANDARD_ERRORS / growth.sqrt();
        holds(Handicap { nearer: errors * error, wider: errors / (2.0 * rests).sqrt() })
    })?;
    Some((tasks * (growth - 1.0)).ceil() as usize).filter(|&more| more <= MOST_ATTEMPTS)
}

/// Every moment of rest once, in its order, so that the count is of real events.
fn unwanted_moves(heard: &[Heard], mut idle: Idle, setting: Setting) -> usize {
    for Heard { block, readings, .. } in heard {
        let mut counts = false;
        for (step, &reading) in block.steps.iter().zip(readings) {
            // A press that began before the rest belongs to its gesture.
            counts = block.is_rest_at(step.end - setting.lag_s) && (counts || !reading.switch);
            if counts {
                idle.hear(reading, setting.hop_s);
            }
        }
    }
    idle.counts.moves_awake
}

fn mean(all: &[Choosing]) -> Choosing {
    let of = |figure: fn(&Choosing) -> f64| all.iter().map(figure).sum::<f64>() / all.len().max(1) as f64;
    Choosing {
        correct: of(|one| one.correct),
        wrong: of(|one| one.wrong),
        median_s: of(|one| one.median_s),
        idle_per_min: of(|one| one.idle_per_min),
    }
}

/// Readings by their time.
#[derive(Default)]
struct Tape {
    readings: Vec<(f64, Reading)>,
    next: usize,
    at: f64,
}

impl Tape {
    /// Scores become deviations from the centre.
    fn join(blocks: &[&Heard], cued_only: bool, setting: Setting, handicap: Handicap) -> (Self, Reel) {
        let (mut tape, mut all) = (Self::default(), Reel::default());
        for (place, Heard { block, readings, weighing }) in blocks.iter().enumerate() {
            let start = place as f64 * SPACING_S;
            for (step, &reading) in block.steps.iter().zip(readings) {
                let begun = block.trials.partition_point(|trial| trial.onset < step.end - setting.lag_s);
                let is_task = begun > 0 && block.trials[begun - 1].class == TASK;
                let score = |(log_odds, by): (f64, Weighing)| match (log_odds - by.centre) / by.noise {
                    score if is_task => score - handicap.nearer,
                    score => score + handicap.wider * (score + by.separation / 2.0),
                };
                let log_odds = reading.log_odds.zip(*weighing).map(score);
                tape.readings.push((start + step.end, Reading { log_odds, ..reading }));
            }
            let lasts_until = |onset: f64| {
                // A block's own steps begin a little after its first cue.
                let from = block.steps.partition_point(|step| step.end <= onset);
                let near =
                    block.steps.get(from).filter(|first| first.end <= onset + 2.0 * (setting.lag_s + setting.hop_s));
                let unbroken = near.iter().flat_map(|_| &block.steps[from + 1..]).take_while(|step| !step.after_break);
                unbroken.last().map_or(onset, |step| step.end)
            };
            let own = reel(&block.trials, |trial| cued_only && block.pauses[trial], setting.lag_s, lasts_until);
            all.tasks.extend(own.tasks.iter().map(|span| start + span.start..start + span.end));
            all.rests.extend(own.rests.iter().map(|span| start + span.start..start + span.end));
        }
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for trials in [&mut all.tasks, &mut all.rests] {
            let count = trials.len().max(1);
            *trials = vec![trials.clone(); ROUNDS].concat();
            trials.chunks_mut(count).for_each(|round| round.shuffle(&mut random));
        }
        (tape, all)
    }
}

impl Player for Tape {
    fn seek(&mut self, at: f64) {
        (self.at, self.next) = (at, self.readings.partition_point(|(time, _)| *time <= at));
    }

    fn play(&mut self, seconds: f64, readings: &mut Vec<Reading>) {
        self.at += seconds;
        let due = self.readings[self.next..].iter().take_while(|(time, _)| *time <= self.at).count();
        readings.extend(self.readings[self.next..][..due].iter().map(|(_, reading)| reading));
        self.next += due;
    }
}
