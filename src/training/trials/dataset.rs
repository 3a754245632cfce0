//! A pipeline's view of the recordings: the windows that the engine would cut, with their trials.

use super::corpus::{Corpus, Run};
use super::sittings::{self, Profile};
use super::trial::{MIN_TRIALS, REACTION_S, Trial};
use super::{activities, advice};
use crate::engine::windows::Windower;
use crate::error::{Result, either, fail};
use crate::features::spd::{pack, robust_mean};
use crate::model::control::SWITCH;
use crate::model::pipeline::{HOP, Pipeline};
use crate::signal::continuity::Timeline;
use crate::training::progress::{Progress, in_parallel};
use std::sync::OnceLock;

/// The evidence for imagery lags its cue by this much.
pub const LAG_S: f64 = 1.0;
/// Windows further than this from every trial bear on no figure, and would only cost memory.
pub const NEARBY_S: f64 = 10.0;
/// Absorbs rounding in timestamps.
pub const SLACK_S: f64 = 1e-6;

pub struct Window {
    /// The end of its newest sample, on the clock of the events.
    pub end: f64,
    /// Counts the breaks in the signal before it.
    pub breaks: usize,
    /// Whether the engine decides on it; those in between are for training only.
    pub decides: bool,
    /// The trial of its run that it lies in.
    pub trial: Option<usize>,
    /// `None` if the signal is poor.
    pub seen: Option<Seen>,
}

pub struct Seen {
    pub observation: Vec<f64>,
    pub signature: Vec<f64>,
}

pub struct Dataset<'a> {
    pub corpus: &'a Corpus,
    pub pipeline: &'a dyn Pipeline,
    /// For each run, in order.
    pub windows: Vec<Vec<Window>>,
    /// For each run, how many of its person's sittings have followed it.
    pub sittings: Vec<usize>,
    /// For each run, the mean of its signatures, once it has been asked for.
    means: Vec<OnceLock<Vec<f64>>>,
}

impl<'a> Dataset<'a> {
    pub fn cut(corpus: &'a Corpus, pipeline: &'a dyn Pipeline, progress: Progress) -> Result<Self> {
        let windows = in_parallel(&corpus.runs, |run| {
            let doing = format!("Cutting {} into windows.", run.origin.name);
            progress.one_of(corpus.runs.len()).step(&doing, || cut_run(run, pipeline))
        })?;
        let count = corpus.runs.len();
        Ok(Self { corpus, pipeline, windows, sittings: vec![0; count], means: vec![OnceLock::new(); count] })
    }

    /// Tells each person's sittings apart, for models that are each of one person.
    pub fn find_sittings(&mut self) {
        for subject in 0..self.corpus.subjects.len() {
            let runs = self.corpus.runs_of(subject);
            let numbers = sittings::number(&self.profiles(&runs));
            runs.iter().zip(numbers).for_each(|(&run, sitting)| self.sittings[run] = sitting);
        }
    }

    pub fn profiles(&self, runs: &[usize]) -> Vec<Profile<'a>> {
        let mean = |run: usize| {
            let seen = self.windows[run].iter().filter_map(|window| window.seen.as_ref());
            let signatures: Vec<&[f64]> =
                seen.map(|seen| &seen.signature[..]).filter(|signature| !signature.is_empty()).collect();
            let mean = signatures.first().map(|first| pack(robust_mean((2 * first.len()).isqrt(), &signatures).view()));
            mean.unwrap_or_default()
        };
        runs.iter().map(|&run| (&self.corpus.runs[run], self.means[run].get_or_init(|| mean(run)).clone())).collect()
    }

    /// Seconds between decisions.
    pub fn hop_s(&self) -> f64 {
        decision_hop(self.pipeline) as f64 / self.pipeline.shape().rate
    }

    /// A command or press belongs to the trial that was running this much earlier. A gesture's press is prompt.
    pub fn lag_s(&self) -> f64 {
        if self.pipeline.reads_face() { 0.0 } else { LAG_S }
    }

    /// Fails unless `runs` hold enough trials of every class. `whose` is empty, or " of NAME".
    pub fn require_trials(&self, runs: &[usize], whose: &str) -> Result<()> {
        let window_s = self.pipeline.shape().window_s();
        let fitting = || advice::fitting_window(self.corpus, runs, self.pipeline.shape(), self.hop_s());
        for (class, name) in self.corpus.classes.0.iter().enumerate() {
            let (mut cued, mut long_enough, mut usable, mut longest) = (0, 0, 0, 0.0_f64);
            for &run in runs {
                let mut scored = vec![false; self.corpus.runs[run].trials.len()];
                let clean = self.windows[run].iter().filter(|window| window.decides && window.seen.is_some());
                clean.filter_map(|window| window.trial).for_each(|trial| scored[trial] = true);
                for (trial, scored) in self.corpus.runs[run].trials.iter().zip(scored) {
                    if trial.class == class {
                        let length = trial.end - trial.onset;
                        (cued, usable, longest) = (cued + 1, usable + usize::from(scored), longest.max(length));
                        let fits = self.pipeline.reads_face() || length + 1e-3 >= REACTION_S + window_s + self.hop_s();
                        long_enough += usize::from(fits);
                    }
                }
            }
            match () {
                () if usable >= MIN_TRIALS => {}
                () if let Some(doubt) = self.corpus.doubt(runs) => {
                    let opening = format!("The class {name}{whose} has too few usable trials ({usable} of {cued}).");
                    fail!(Training => doubt.clone().after(&opening))
                }
                () if cued < MIN_TRIALS => fail!(
                    Training,
                    "The class {name}{whose} has too few trials ({cued}, and at least {MIN_TRIALS} are needed); record more."
                ),
                () if long_enough < MIN_TRIALS && name == SWITCH && self.corpus.runs.iter().any(Run::cues_switch) => {
                    let flags = either(<[String; 2]>::from(fitting()));
                    fail!(
                        Training,
                        "The {name} trials{whose} are too short for imagery (the longest lasts {longest:.1} s)",
                        flags: "if they hold a facial gesture, use --pipeline face; otherwise {flags}"
                    )
                }
                () if long_enough < MIN_TRIALS => {
                    let (advice, flags) = fitting();
                    fail!(
                        Training,
                        "A window of {window_s} s, after {REACTION_S} s to react, does not fit in enough {name} trials{whose} (the longest lasts {longest:.1} s)",
                        advice: "{advice}", flags: "{flags}"
                    )
                }
                () => {
                    let flags = advice::without_bad(self.corpus, runs).unwrap_or_default();
                    fail!(
                        Training,
                        "The class {name}{whose} has too few trials with clean signal ({usable} of {cued}, and at least {MIN_TRIALS} are needed)",
                        advice: "check the electrodes and record again", flags: "{flags}"
                    )
                }
            }
        }
        Ok(())
    }
}

pub fn decision_hop(pipeline: &dyn Pipeline) -> usize {
    pipeline.fixed_hop().unwrap_or(HOP)
}

fn cut_run(run: &Run, pipeline: &dyn Pipeline) -> Result<Vec<Window>> {
    let (shape, hop) = (pipeline.shape(), pipeline.training_hop());
    let trial_at = |end: f64| match pipeline.reads_face() {
        true => gesture_trial_at(&run.trials, end),
        false => trial_around(&run.trials, end - shape.window_s(), end),
    };
    // To an imagery model, talking and chewing are neither rest nor familiar signal, but a break in the recording.
    let (mut windows, skipped) =
        (Vec::new(), if pipeline.reads_face() { Vec::new() } else { activities::spans(&run.events) });
    scan(run, Windower::for_pipeline(&run.stream, pipeline, hop)?, |Moment { end, breaks, hops }, windower| {
        if skipped.iter().any(|span| span.start < end - SLACK_S && end - shape.window_s() < span.end) {
            return;
        }
        let breaks = breaks + skipped.iter().filter(|span| span.end < end).count();
        let (decides, trial) = (hops * hop % decision_hop(pipeline) == 0, trial_at(end));
        if trial.is_some() || (decides && is_near(&run.trials, end)) {
            let seen = match windower.is_clean().then(|| windower.observe()) {
                Some(Some([observation, signature])) if observation.iter().all(|value| value.is_finite()) => {
                    Some(Seen { observation: observation.clone(), signature: signature.clone() })
                }
                _ => None,
            };
            windows.push(Window { end, breaks, decides, trial, seen });
        }
    });
    Ok(windows)
}

/// Where a window is in its run.
pub struct Moment {
    pub end: f64,
    breaks: usize,
    /// Since the last break.
    hops: usize,
}

/// Visits every full window of a run. The signal breaks wherever it would in the engine.
pub fn scan(run: &Run, mut windower: Windower, mut visit: impl FnMut(Moment, &mut Windower)) {
    let mut timeline = Timeline::at(run.stream.rate);
    let (mut breaks, mut hops, mut broken) = (0, 0, false);
    for chunk in &run.chunks {
        broken |= chunk.gap_before;
        for (time, frame) in chunk.frames() {
            if broken || !time.is_finite() {
                timeline.interrupt();
                broken = true;
            }
            if !time.is_finite() {
                continue;
            }
            if timeline.advance(time).is_some() || broken {
                windower.reset();
                (breaks, hops, broken) = (breaks + 1, 0, false);
            }
            if windower.push(frame, &chunk.contact) {
                hops += 1;
                if windower.is_full() {
                    visit(Moment { end: time + 1.0 / run.stream.rate, breaks, hops }, &mut windower);
                }
            }
        }
    }
}

fn trial_around(trials: &[Trial], start: f64, end: f64) -> Option<usize> {
    let latest = trials.partition_point(|trial| trial.onset + REACTION_S <= start + SLACK_S).checked_sub(1)?;
    (end <= trials[latest].end + SLACK_S).then_some(latest)
}

/// A gesture may come at any time in its trial, and may last into the start of the rest that follows.
fn gesture_trial_at(trials: &[Trial], time: f64) -> Option<usize> {
    let latest = trials.partition_point(|trial| trial.onset + SLACK_S < time).checked_sub(1)?;
    let Trial { onset, end, class } = trials[latest];
    let is_gesture = class == 0;
    (time <= end + SLACK_S && (is_gesture || time >= onset + REACTION_S)).then_some(latest)
}

fn is_near(trials: &[Trial], time: f64) -> bool {
    let next = trials.partition_point(|trial| trial.end + NEARBY_S < time);
    trials.get(next).is_some_and(|trial| trial.onset - NEARBY_S <= time)
}
