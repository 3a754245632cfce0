//! What the user can choose about the data, for training and evaluation alike.

use crate::error::{Result, fail};
use crate::model::control::Control;
use crate::model::recipe::Recipe;
use crate::recording::ReadOptions;
use crate::signal::channels;

/// Which electrodes a model is offered.
#[derive(Debug, Clone, PartialEq)]
pub enum Channels {
    /// The Epoc's 14 if every file has them, or else all that the files share.
    Automatic,
    /// All that the files share.
    All,
    Named(Vec<String>),
}

impl Channels {
    /// From `epoc`, `all` or a list of names.
    pub fn parse(words: &[String]) -> Result<Self> {
        let names: Vec<String> = match words {
            [word] if word.eq_ignore_ascii_case("all") => return Ok(Self::All),
            [word] if word.eq_ignore_ascii_case("epoc") => channels::EPOC.map(String::from).into(),
            _ => words.iter().map(|word| channels::canonical(word)).filter(|name| !name.is_empty()).collect(),
        };
        for (index, name) in names.iter().enumerate() {
            if names[..index].iter().any(|earlier| earlier.eq_ignore_ascii_case(name)) {
                fail!(Config, "--channels names {name} twice; name each channel once.");
            }
        }
        Ok(Self::Named(names))
    }
}

#[derive(Debug, Clone)]
pub struct Options {
    pub read: ReadOptions,
    /// The pipelines to be trained, if rests too short for their windows may be taken as pauses.
    pub recipes: Vec<Recipe>,
    pub channels: Channels,
    /// Electrodes to leave out of those.
    pub without: Vec<String>,
    /// `None` steers, unless the only task is the event `switch`.
    pub control: Option<Control>,
    /// The pieces between the commas of `T1=left,T2=right`; `None` recognises the usual event names.
    pub labels: Option<Vec<String>>,
    /// Seconds that every trial lasts, in place of the events' own durations.
    pub trial_s: Option<f64>,
    /// `None` is 256 Hz if every file is, or else 128.
    pub model_rate: Option<f64>,
    /// Whose each file is, or one name for all; `None` goes by each file's folder.
    pub subjects: Option<Vec<String>>,
    pub seed: u64,
    /// False commands allowed per minute of rest.
    pub false_budget: f64,
    /// Marks the results as coming from simulated signal.
    pub simulated: bool,
    /// A person's own settings, with which their switch is graded.
    pub pilot: Option<crate::pilot::Settings>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            read: ReadOptions::default(),
            recipes: Vec::new(),
            channels: Channels::Automatic,
            without: Vec::new(),
            control: None,
            labels: None,
            trial_s: None,
            model_rate: None,
            subjects: None,
            seed: 0,
            false_budget: 1.0,
            simulated: false,
            pilot: None,
        }
    }
}

impl Options {
    pub fn validate(&self) -> Result<()> {
        let budget = self.false_budget;
        if !(budget > 0.0 && budget <= 60.0) {
            fail!(
                Config,
                "A budget of {budget} false commands per minute is not possible; use more than 0 and at most 60."
            );
        }
        if let Some(seconds) = self.trial_s.filter(|seconds| !(seconds.is_finite() && *seconds > 0.0)) {
            fail!(Config, "A trial cannot last {seconds} s; give --trial-seconds a positive number.");
        }
        Ok(())
    }
}
