//! The recordings of one training or evaluation, read once.

use super::labels::Classes;
use super::trial::Trial;
use crate::error::{Problem, Result, fail};
use crate::model::card::Origin;
use crate::model::control::{Control, SWITCH};
use crate::recording::Event;
use crate::signal::{Chunk, StreamInfo};

/// The electrodes beside the eyes, read whenever a file has them.
pub const EYES: [&str; 2] = ["F7", "F8"];

/// A recording that is shorter than this is a piece of a run.
const CLIP_S: f64 = 20.0;

/// One recording, cut down to the channels in use.
pub struct Run {
    pub origin: Origin,
    /// Its place in [`Corpus::subjects`].
    pub subject: usize,
    pub stream: StreamInfo,
    pub chunks: Vec<Chunk>,
    pub trials: Vec<Trial>,
    /// All that the file has, whether they start a trial or not.
    pub events: Vec<Event>,
    /// Unix seconds, if the file says.
    pub started: Option<f64>,
    /// Its place among the files as they were given.
    pub given: usize,
    /// The files that were joined to make it; none if it is one file.
    pub clips: Vec<Origin>,
    /// What is wrong with its rate, unit or clock.
    pub(super) doubt: Option<Problem>,
}

impl Run {
    /// Whether it is a trial or two, cut out of a longer run or saved as one went on.
    pub fn is_clip(&self) -> bool {
        self.trials.len() == 1 || self.origin.seconds < CLIP_S
    }

    pub fn cues_switch(&self) -> bool {
        self.events.iter().any(|event| event.label.eq_ignore_ascii_case(SWITCH))
    }
}

pub struct Corpus {
    /// In an order that depends neither on the arguments' nor on the folders.
    pub runs: Vec<Run>,
    pub subjects: Vec<String>,
    pub control: Control,
    pub classes: Classes,
    pub channels: Vec<String>,
    /// Electrodes that were chosen, but proved bad.
    pub left_out: Vec<String>,
    /// Those that stay in though they were bad through most of one run, each with that run.
    pub bad_in_one: Vec<(String, usize)>,
    /// Whether rests were labelled, but are too short for a window and so only pauses.
    pub has_short_rests: bool,
    /// The model's rate.
    pub rate: f64,
}

impl Corpus {
    /// Numbers the trials by a model's classes, and drops those of any other.
    pub fn adopt_classes(&mut self, known: &[String]) -> Result<()> {
        let places: Vec<Option<usize>> =
            self.classes.0.iter().map(|class| known.iter().position(|name| name == class)).collect();
        if places.iter().flatten().count() < 2 {
            let (found, known) = (self.classes.0.join(", "), known.join(", "));
            fail!(Training, "The recordings' classes ({found}) are not the model's ({known}); record the same tasks.");
        }
        for run in &mut self.runs {
            run.trials =
                run.trials.iter().filter_map(|trial| Some(Trial { class: places[trial.class]?, ..*trial })).collect();
        }
        self.classes = Classes(known.into());
        Ok(())
    }

    pub fn all_runs(&self) -> Vec<usize> {
        (0..self.runs.len()).collect()
    }

    pub fn runs_of(&self, subject: usize) -> Vec<usize> {
        (0..self.runs.len()).filter(|&run| self.runs[run].subject == subject).collect()
    }

    /// What is wrong with the rate, unit or clock of one of `runs`, and the remedy. Say this before blaming the electrodes.
    pub fn doubt(&self, runs: &[usize]) -> Option<&Problem> {
        runs.iter().find_map(|&run| self.runs[run].doubt.as_ref())
    }

    /// Every file. Each run's first has the run's own place, and the clips that were joined to it follow all those.
    pub fn origins(&self) -> Vec<Origin> {
        let later = self.runs.iter().flat_map(|run| run.clips.iter().skip(1));
        self.runs.iter().map(|run| run.clips.first().unwrap_or(&run.origin)).chain(later).cloned().collect()
    }
}
