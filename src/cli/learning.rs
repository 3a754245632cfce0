//! What `train` and `evaluate` share: their options and their progress bar.

use crate::error::Result;
use crate::model::control::Control;
use crate::model::recipe::Recipe;
use crate::recording::ReadOptions;
use crate::training::{Channels, OnProgress, Options};
use indicatif::{ProgressBar, ProgressStyle};
use std::ops::ControlFlow;

#[derive(clap::Args)]
#[command(next_help_heading = "Data")]
pub struct DataArgs {
    /// "epoc", "all" or a list [default: epoc if the files have those 14, or else all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    channels: Option<Vec<String>>,
    /// Electrodes to leave out of those
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    without: Vec<String>,
    /// What the model is for [default: steer, or switch if the only task is the event "switch"]
    #[arg(long, value_enum)]
    control: Option<ControlName>,
    /// The class that each event cues, as in T0=rest,T1=left,T2=right; an event may hold commas, and * for any text [default: knows left/right/rest, T0/T1/T2 and 769/770]
    #[arg(long, value_name = "EVENT=CLASS", value_delimiter = ',', allow_hyphen_values = true)]
    labels: Option<Vec<String>>,
    /// How long every trial lasts, unless the next cue comes sooner [default: the event's duration, or 4 if it has none]
    #[arg(long, value_name = "SECONDS")]
    trial_seconds: Option<f64>,
    /// Whose each file is, in order, or one name for all [default: the name of each file's folder]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    subjects: Option<Vec<String>>,
    /// The rate at which the model runs: 128 or 256 [default: 256 if every file is, or else 128]
    #[arg(long, value_name = "HZ")]
    model_rate: Option<f64>,
    /// The false commands per minute of rest to set thresholds for
    #[arg(long, value_name = "N", default_value_t = Options::default().false_budget)]
    false_per_min: f64,
    /// The same files and seed give the same result
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// Mark the results as coming from simulated signal
    #[arg(long)]
    simulated: bool,
    #[command(flatten)]
    read: ReadOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ControlName {
    /// Each task gives its own command
    Steer,
    /// Any task presses a switch
    Switch,
}

impl DataArgs {
    pub fn into_options(self, recipes: &[Recipe]) -> Result<Options> {
        Ok(Options {
            recipes: recipes.into(),
            read: self.read,
            channels: self.channels.as_deref().map_or(Ok(Channels::Automatic), Channels::parse)?,
            without: self.without,
            control: self.control.map(|name| match name {
                ControlName::Steer => Control::Steer,
                ControlName::Switch => Control::Switch,
            }),
            labels: self.labels,
            trial_s: self.trial_seconds,
            model_rate: self.model_rate,
            subjects: self.subjects,
            seed: self.seed,
            false_budget: self.false_per_min,
            simulated: self.simulated,
            pilot: None,
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Pipeline")]
pub struct RecipeArgs {
    /// Follow the pipeline's paper as far as a live stream allows, in place of the tuned form
    #[arg(long)]
    as_published: bool,
    /// Samples in a window at the model's rate, a multiple of 64 [default: the pipeline's, at most 2 s]
    #[arg(long, value_name = "SAMPLES")]
    window: Option<usize>,
    /// In place of the pipeline's own: lda, qda, svm, logistic or gp
    #[arg(long, value_name = "NAME")]
    classifier: Option<String>,
    /// iqsa: the four channels of the quaternion, scalar part first
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    quaternion: Option<Vec<String>>,
    /// iqsa: samples between the rotating quaternion and the rotated vector
    #[arg(long, value_name = "SAMPLES")]
    dt: Option<usize>,
    /// iqsa: the number of boosted trees; 1 is the earlier QSA
    #[arg(long, value_name = "N")]
    trees: Option<usize>,
    /// efa and qr-efa: do not whiten the channels
    #[arg(long)]
    no_whitening: bool,
    /// riemann: do not start from other people's weights, which are for imagined hands
    #[arg(long)]
    no_pool: bool,
}

impl RecipeArgs {
    pub fn for_pipeline(&self, pipeline: &str) -> Recipe {
        Recipe {
            pipeline: pipeline.into(),
            as_published: self.as_published,
            window: self.window,
            classifier: self.classifier.clone(),
            quaternion: self.quaternion.clone(),
            dt: self.dt,
            trees: self.trees,
            no_whitening: self.no_whitening,
            no_pool: self.no_pool,
        }
    }
}

/// Runs `work` under a progress bar, which draws only if standard error is a terminal.
pub fn with_progress_bar<T>(work: impl FnOnce(OnProgress) -> T) -> T {
    const STEPS: u64 = 1000;
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}");
    let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let result = work(&|fraction, doing| {
        bar.set_position((fraction * STEPS as f64) as u64);
        bar.set_message(doing.replace(char::is_control, " "));
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    result
}
