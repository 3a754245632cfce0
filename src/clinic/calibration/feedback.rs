//! Scores feedback trials. The engine is paused throughout, so this gathers evidence of its own from the
//! probabilities, and neither it nor the sensitivity can ever reach a controller.

use crate::error::{Result, fail};
use crate::model::policy::Policy;
use crate::people::results::Score;
use schemars::JsonSchema;
use serde::Serialize;

/// The bar goes this far past its threshold.
const TOP: f64 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Hit,
    Wrong,
    Missed,
    /// Rest, with no command.
    Quiet,
    /// Rest, with a command.
    False,
}

#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct FeedbackStatus {
    /// The cued class's evidence, where 1 is its threshold. During rest, that of the strongest command.
    pub level: f64,
    /// The same for the strongest other command.
    pub other: f64,
    pub sensitivity: f64,
    /// How the trial that has just ended went.
    pub last: Option<Verdict>,
    pub score: Score,
}

pub fn check_sensitivity(sensitivity: f64) -> Result<f64> {
    if !(0.5..=2.0).contains(&sensitivity) {
        fail!(Config, "A sensitivity of {sensitivity} is not possible; use 0.5 to 2.");
    }
    Ok(sensitivity)
}

pub struct Scorer {
    policy: Policy,
    rest: Option<usize>,
    /// How long after a cue the windows still show what came before it.
    lag_s: f64,
    evidence: Vec<f64>,
    trial: Option<Trial>,
    delays: Vec<f64>,
    pub score: Score,
}

#[derive(Default)]
struct Trial {
    /// `None` is rest.
    wanted: Option<usize>,
    heard_s: f64,
    held: Option<usize>,
    /// Seconds since the cue, and class, of each new command.
    commands: Vec<(f64, usize)>,
}

impl Scorer {
    pub fn new(policy: Policy, classes: &[String], lag_s: f64) -> Self {
        let (rest, evidence) = (classes.iter().position(|class| class == "rest"), vec![0.0; classes.len()]);
        Self { policy, rest, lag_s, evidence, trial: None, delays: Vec::new(), score: Score::default() }
    }

    /// A trial that was begun and not ended counts for nothing.
    pub fn begin(&mut self, wanted: Option<usize>) {
        self.evidence.iter_mut().enumerate().for_each(|(class, level)| *level = f64::from(Some(class) == self.rest));
        self.trial = Some(Trial { wanted, heard_s: self.lag_s, ..Trial::default() });
    }

    /// Takes a window's probabilities, `at_s` after the cue. Returns the lengths of the two bars.
    pub fn hear(&mut self, at_s: f64, p: &[f64], sensitivity: f64) -> Option<(f64, f64)> {
        let trial = self.trial.as_mut().filter(|trial| at_s > trial.heard_s && p.len() == self.evidence.len())?;
        let memory = ((std::mem::replace(&mut trial.heard_s, at_s) - at_s) / self.policy.time_constant_s).exp();
        self.evidence.iter_mut().zip(p).for_each(|(level, p)| *level = memory * *level + (1.0 - memory) * p);
        // A power keeps a threshold between 0 and 1.
        let [enter, release] = [self.policy.enter, self.policy.release].map(|limit| limit.powf(sensitivity));
        let (leader, &level) = self.evidence.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let reached = level >= if trial.held == Some(leader) { release } else { enter };
        let held = (reached && Some(leader) != self.rest).then_some(leader);
        trial.commands.extend(held.filter(|_| held != trial.held).map(|class| (at_s, class)));
        trial.held = held;
        let bar = |class: usize| (self.evidence[class] / enter).min(if held == Some(class) { TOP } else { 0.99 });
        let others = (0..p.len()).filter(|&class| Some(class) != self.rest && Some(class) != trial.wanted);
        let other = others.map(bar).fold(0.0, f64::max);
        Some(trial.wanted.map_or((other, 0.0), |wanted| (bar(wanted), other)))
    }

    pub fn end(&mut self, seconds: f64) -> Option<Verdict> {
        let (Trial { wanted, commands, .. }, score) = (self.trial.take()?, &mut self.score);
        let Some(wanted) = wanted else {
            (score.false_commands, score.rest_s) =
                (score.false_commands + commands.len(), score.rest_s + seconds - self.lag_s);
            score.false_per_min = (score.rest_s > 0.0).then(|| 60.0 * score.false_commands as f64 / score.rest_s);
            return Some(if commands.is_empty() { Verdict::Quiet } else { Verdict::False });
        };
        score.attempts += 1;
        Some(match commands.first() {
            Some(&(delay_s, class)) if class == wanted => {
                self.delays.insert(self.delays.partition_point(|&shorter| shorter < delay_s), delay_s);
                score.hits += 1;
                score.delay_s = Some(f64::midpoint(self.delays[(score.hits - 1) / 2], self.delays[score.hits / 2]));
                Verdict::Hit
            }
            Some(_) => {
                score.wrong += 1;
                Verdict::Wrong
            }
            None => Verdict::Missed,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEFT: [f64; 3] = [0.9, 0.05, 0.05];
    const FAINTLY_LEFT: [f64; 3] = [0.55, 0.05, 0.4];
    const REST: [f64; 3] = [0.05, 0.05, 0.9];

    fn scorer() -> Scorer {
        let policy = Policy { time_constant_s: 0.5, enter: 0.7, release: 0.6 };
        Scorer::new(policy, &["left", "right", "rest"].map(String::from), 1.0)
    }

    /// The verdict of a 5 s trial, and whether the bar reached its threshold.
    fn play(scorer: &mut Scorer, wanted: Option<usize>, p: [f64; 3], sensitivity: f64) -> (Verdict, bool) {
        scorer.begin(wanted);
        let bars: Vec<_> = (1..=10).filter_map(|hop| scorer.hear(0.5 * f64::from(hop), &p, sensitivity)).collect();
        (scorer.end(5.0).unwrap(), bars.iter().any(|(level, _)| *level >= 1.0))
    }

    #[test]
    fn the_bar_reaches_its_threshold_exactly_when_there_is_a_command() {
        let scorer = &mut scorer();
        assert_eq!(play(scorer, Some(0), LEFT, 1.0), (Verdict::Hit, true));
        assert_eq!(play(scorer, Some(1), LEFT, 1.0), (Verdict::Wrong, false));
        assert_eq!(play(scorer, Some(0), REST, 1.0), (Verdict::Missed, false));
        assert_eq!(play(scorer, None, REST, 1.0), (Verdict::Quiet, false));
        assert_eq!(play(scorer, None, LEFT, 1.0), (Verdict::False, true));
        let Score { attempts, hits, wrong, false_per_min, delay_s, .. } = scorer.score;
        assert_eq!((attempts, hits, wrong, false_per_min, delay_s), (3, 1, 1, Some(7.5), Some(2.0)));
    }

    #[test]
    fn sensitivity_makes_hits_and_false_commands_easier_alike() {
        let verdicts = |wanted| [1.0, 2.0].map(|sensitivity| play(&mut scorer(), wanted, FAINTLY_LEFT, sensitivity).0);
        assert_eq!(verdicts(Some(0)), [Verdict::Missed, Verdict::Hit]);
        assert_eq!(verdicts(None), [Verdict::Quiet, Verdict::False]);
    }
}
