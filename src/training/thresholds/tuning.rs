//! Chooses a model's calibration and thresholds from held-out probabilities.

use super::calibration;
use super::commands::{Replay, Setting, Tally};
use super::face::Strengths;
use super::weighing::Offers;
use crate::model::card::grade::false_limit;
use crate::model::card::riding::Weighing;
use crate::model::control::Control;
use crate::model::policy::{Calibration, Policy};
use crate::training::holdout::TestBlock;
use ndarray::Array1;

/// At a hop of 0.5 s the past still outweighs the newest window.
const TIME_CONSTANT_S: f64 = 0.75;
/// For a model whose direction has been smoothed already.
const FOLLOWING_TIME_CONSTANT_S: f64 = 0.5;
/// Thresholds are log odds above an even share, evenly spaced in their logarithm between these.
/// A stricter one would take even certain windows longer to reach than a trial lasts.
const STRICTEST: f64 = 4.0;
const MOST_EAGER: f64 = 0.15;
const RUNGS: usize = 75;
/// A threshold that suits anyone who decodes well: evidence of about 0.7 among three classes.
const COMFORTABLE: f64 = 1.5;
/// Someone decodes well if they hit this share of their trials.
const WELL: f64 = 0.8;
/// How much stronger or weaker the evidence may be in another recording, as the deviation of its logarithm.
const DRIFT: f64 = 0.3;
/// In standard errors of the count of false commands. Someone who decodes well can afford the wide one.
const MARGIN: f64 = 0.3;
const WIDE_MARGIN: f64 = 2.0;
/// A short rest may hold no false command by luck, so the threshold also clears this many of its standard
/// deviations, at a budget of one a minute.
const FLOOR: f64 = 1.4;
/// Less rest than this says nothing about false commands.
const LEAST_REST_MINUTES: f64 = 0.1;

struct Rung {
    log_odds: f64,
    hit: f64,
    false_commands: f64,
}

/// What held-out windows say about a model's confidence and its false commands.
pub struct Tuner {
    pub calibration: Calibration,
    /// For an imagery switch.
    pub weighing: Option<Weighing>,
    setting: Setting,
    rest_minutes: f64,
    /// The standard deviation of the commands' evidence during rest, in log odds.
    rest_spread: f64,
    /// From the strictest threshold to the most eager.
    ladder: Vec<Rung>,
    /// In place of the ladder, for a face switch.
    face: Option<Strengths>,
}

impl Tuner {
    pub fn new(held_out: &[&TestBlock], setting: Setting) -> Self {
        let is_face = setting.control == Control::Face;
        // A face model's thresholds are strengths of the gesture, which scaling would shift.
        let calibration = if is_face { Calibration::NONE } else { calibration::fit(held_out, setting) };
        let replays: Vec<Replay> = held_out.iter().map(|block| Replay::new(block, &calibration, setting)).collect();
        let mut most_false = 0;
        let rung = |step: usize| {
            let log_odds = STRICTEST * (MOST_EAGER / STRICTEST).powf(step as f64 / (RUNGS - 1) as f64);
            let (policy, mut tally) = (policy_at(log_odds, setting), Tally::default());
            replays.iter().for_each(|replay| replay.play(&policy, &mut tally));
            // A threshold so low that commands never end would otherwise seem to give few new ones.
            most_false = tally.false_commands.max(if log_odds < COMFORTABLE { most_false } else { 0 });
            Rung { log_odds, hit: tally.figures().hit, false_commands: most_false as f64 }
        };
        let (ladder, face) = match is_face {
            true => (Vec::new(), Some(Strengths::new(&replays))),
            false => ((0..RUNGS).map(rung).collect(), None),
        };
        let at_rest: Vec<_> =
            replays.iter().flat_map(|replay| replay.evidence_at_rest(&policy_at(COMFORTABLE, setting))).collect();
        let (rest_minutes, rest_spread) = (at_rest.len() as f64 * setting.hop_s / 60.0, spread(&at_rest, setting.rest));
        let weighing = (setting.control == Control::Switch)
            .then(|| Offers::of(held_out, setting.lag_s).weighing(calibration.sharpness));
        Self { calibration, weighing, setting, rest_minutes, rest_spread, ladder, face }
    }

    /// The most eager policy that should keep within the budget, or a stricter one that loses no hits.
    pub fn policy(&self, false_budget: f64) -> Policy {
        if let Some(strengths) = &self.face {
            return strengths.policy(false_budget);
        }
        if self.rest_minutes < LEAST_REST_MINUTES {
            return policy_at(COMFORTABLE, self.setting);
        }
        let floor = (FLOOR * self.rest_spread / false_budget.max(1.0).sqrt()).min(COMFORTABLE);
        let affordable = |budget: f64, margin: f64| {
            let is_within = move |rung: &&Rung| self.expected_false(rung.log_odds, margin) <= budget;
            self.ladder.iter().filter(move |rung| rung.log_odds >= floor).filter(is_within)
        };
        // A switch must be quieter than steering to be fit to drive.
        let cautious = [false_limit(self.setting.control) * false_budget, false_budget]
            .into_iter()
            .find_map(|budget| affordable(budget, WIDE_MARGIN).next_back().filter(|rung| rung.hit >= WELL));
        let eager = cautious.or_else(|| affordable(false_budget, MARGIN).next_back()).unwrap_or(&self.ladder[0]);
        let as_good = affordable(false_budget, MARGIN)
            .find(|rung| rung.log_odds <= COMFORTABLE && rung.hit >= eager.hit.max(WELL));
        policy_at(as_good.map_or(eager.log_odds, |rung| rung.log_odds.max(eager.log_odds)), self.setting)
    }

    /// False commands per minute to allow for in a new recording. A calibration holds only a handful, so the
    /// count is averaged over the thresholds that drift could turn this one into, and a margin is added.
    fn expected_false(&self, log_odds: f64, margin: f64) -> f64 {
        let weight = |rung: &Rung| (-0.5 * ((rung.log_odds / log_odds).ln() / DRIFT).powi(2)).exp();
        let count = self.ladder.iter().map(|rung| weight(rung) * rung.false_commands).sum::<f64>()
            / self.ladder.iter().map(weight).sum::<f64>();
        (count + margin * count.sqrt()) / self.rest_minutes
    }
}

/// A command ends once its evidence has fallen halfway back to an even share. A press lasts until it is all the
/// way back, so that a wavering attempt does not press twice.
fn policy_at(log_odds: f64, setting: Setting) -> Policy {
    let (even, enter) = (1.0 / setting.classes as f64, 1.0 / (1.0 + (setting.classes - 1) as f64 * (-log_odds).exp()));
    Policy {
        time_constant_s: if setting.following.is_some() { FOLLOWING_TIME_CONSTANT_S } else { TIME_CONSTANT_S },
        enter,
        release: if setting.control.is_switch() { even } else { f64::midpoint(even, enter) },
    }
}

/// The standard deviation of the log odds of every class but rest.
fn spread(evidence: &[Vec<f64>], rest: Option<usize>) -> f64 {
    let of_tasks =
        evidence.iter().flat_map(|levels| levels.iter().enumerate().filter(|(class, _)| Some(*class) != rest));
    let log_odds: Array1<f64> =
        of_tasks.map(|(_, level)| level.clamp(1e-9, 1.0 - 1e-9)).map(|level| (level / (1.0 - level)).ln()).collect();
    if log_odds.is_empty() { 0.0 } else { log_odds.std(0.0) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::softmax;
    use crate::training::holdout::Step;
    use crate::training::trials::trial::Trial;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rand_distr::StandardNormal;

    const SETTING: Setting =
        Setting { classes: 3, rest: Some(2), hop_s: 0.5, lag_s: 1.0, control: Control::Steer, following: None };

    /// Four-second trials, half of them rest. The true class's score is `skill` deviations higher, which makes
    /// `skill` times the scores the exact log odds; the decoder claims `boast` times that.
    fn held_out(seed: u64, trials: usize, skill: f64, boast: f64) -> TestBlock {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let trial = |n: usize| Trial { onset: 4.0 * n as f64, end: 4.0 * (n + 1) as f64, class: [2, 0, 2, 1][n % 4] };
        let step = |n: usize| {
            let mut p: Vec<f64> = (0..3).map(|_| random.sample(StandardNormal)).collect();
            p[trial(n / 8).class] += skill;
            p.iter_mut().for_each(|score| *score *= skill * boast);
            softmax(&mut p);
            Step { end: 1.5 + n as f64 / 2.0, p: Some(p), after_break: false, unfamiliar: false, trial: Some(n / 8) }
        };
        let (steps, trials): (_, Vec<Trial>) = ((0..8 * trials).map(step).collect(), (0..trials).map(trial).collect());
        let rests = trials.iter().step_by(2).map(|rest| rest.onset..rest.end).collect();
        TestBlock { run: 0, pauses: vec![false; trials.len()], trials, rests, steps }
    }

    #[test]
    fn calibration_undoes_overconfidence() {
        let sharpness = calibration::fit(&[&held_out(1, 400, 1.0, 5.0)], SETTING).sharpness;
        assert!((sharpness - 0.2).abs() < 0.02, "{sharpness}");
    }

    #[test]
    fn the_budget_holds_on_new_signal_and_a_larger_one_buys_hits() {
        let (fresh, mut hits) = (held_out(0, 400, 1.2, 1.0), Vec::new());
        let tuners: Vec<Tuner> = (1..=20).map(|seed| Tuner::new(&[&held_out(seed, 60, 1.2, 1.0)], SETTING)).collect();
        for budget in [1.0, 3.0, 9.0] {
            let mut tally = Tally::default();
            for tuner in &tuners {
                Replay::new(&fresh, &tuner.calibration, SETTING).play(&tuner.policy(budget), &mut tally);
            }
            let figures = tally.figures();
            assert!(figures.false_per_min.unwrap() <= budget && figures.hit > 2.0 * figures.wrong, "{figures:?}");
            hits.push(figures.hit);
        }
        assert!(hits.is_sorted_by(|a, b| a < b), "{hits:?}");
    }

    #[test]
    fn a_good_decoder_does_not_spend_the_budget_for_nothing() {
        let policy = Tuner::new(&[&held_out(1, 60, 6.0, 1.0)], SETTING).policy(8.0);
        assert!((0.65..0.72).contains(&policy.enter), "{policy:?}");
    }
}
