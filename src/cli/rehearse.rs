//! `intentd rehearse`

use super::output;
use crate::config::Config;
use crate::error::{Result, fail};
use crate::model::Model;
use crate::model::control::Choose;
use crate::pilot::Settings;
use crate::pilot::course::Layout;
use crate::pilot::course::rider::{PATIENCE_S, Rider, Skill, Summary};
use crate::recording::ReadOptions;
use crate::training::{Options, Rig};
use clap::ArgGroup;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    group(ArgGroup::new("rider").args(["switch", "steering", "separation", "model"]).required(true).multiple(true)),
    group(ArgGroup::new("recorded").args(["idle", "trials"]).requires("model"))
)]
pub struct Args {
    /// A model to rehearse on recordings, in place of a rider's figures on the course
    #[arg(long, requires = "recorded", conflicts_with_all = ["switch", "steering", "separation", "layout", "runs"])]
    model: Option<PathBuf>,
    /// Recordings in which the rider wants nothing
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["labels", "trial_seconds"])]
    idle: Vec<PathBuf>,
    /// A second model for those, a face or imagery switch
    #[arg(long, value_name = "MODEL", requires = "idle")]
    beside: Option<PathBuf>,
    /// A recording whose trials answer the offers
    #[arg(long, value_name = "FILE")]
    trials: Option<PathBuf>,
    /// What its events mean, as for train
    #[arg(long, value_name = "EVENT=CLASS", value_delimiter = ',', requires = "trials")]
    labels: Option<Vec<String>>,
    /// How long its trials last, as for train
    #[arg(long, value_name = "SECONDS", requires = "trials")]
    trial_seconds: Option<f64>,
    /// The rider's imagery switch, weighed: the separation of task from rest, as on a model's card
    #[arg(long, value_name = "DEVIATIONS", conflicts_with_all = ["switch", "steering"])]
    separation: Option<f64>,
    /// The rider's switch: the share of attempts that work, their delay in seconds, and false presses a minute
    #[arg(long, value_name = "HIT,DELAY,FALSE", value_parser = |text: &str| skill(text, 3))]
    switch: Option<Skill>,
    /// The rider's steering: the same, and the share of attempts that turn the wrong way
    #[arg(long, value_name = "HIT,DELAY,FALSE,WRONG", value_parser = |text: &str| skill(text, 4))]
    steering: Option<Skill>,
    /// Use this config file's [pilot] and [engine] tables rather than the defaults
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The course
    #[arg(long, default_value = "full")]
    layout: Layout,
    /// How many runs, each with its own seed
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    runs: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadOptions,
}

fn skill(text: &str, count: usize) -> Result<Skill, String> {
    let numbers = text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<f64>, _>>();
    let numbers = numbers.ok().filter(|numbers| numbers.len() == count);
    let numbers = numbers.ok_or(format!("give {count} numbers with commas between them"))?;
    let [hit, delay_s, false_per_min, wrong] = [0, 1, 2, 3].map(|at| numbers.get(at).copied().unwrap_or(0.0));
    if !(numbers.iter().all(|&number| number >= 0.0) && hit + wrong <= 1.0 && delay_s <= 10.0 && false_per_min <= 60.0)
    {
        return Err("the shares run from 0 to 1 together, the delay to 10 and the false rate to 60".into());
    }
    Ok(Skill { hit, wrong, delay_s, false_per_min })
}

pub fn run(args: Args) -> Result<()> {
    let (engine, pilot) = match &args.config {
        None => Default::default(),
        Some(path) => match Config::load(path)? {
            Config { engine, pilot: Some(pilot), .. } => (engine, pilot),
            _ => fail!(Config, "{} has no [pilot] table; add one, or leave --config out.", path.display()),
        },
    };
    match &args.model {
        None => on_the_course(&args, &pilot),
        Some(path) => {
            let (model, beside) = (Model::load(path)?, args.beside.as_ref().map(Model::load).transpose()?);
            on_recordings(Rig { model, beside, engine, pilot }, args)
        }
    }
}

fn on_recordings(rig: Rig, Args { idle, trials, labels, trial_seconds, json, read, .. }: Args) -> Result<()> {
    if let Some(path) = trials {
        let options = Options { read, labels, trial_s: trial_seconds, ..Options::default() };
        let ride = rig.trials(&path, options)?;
        let warnings: String = ride.warnings.iter().map(|warning| format!("\nWarning: {warning}")).collect();
        let text = format!("In a ride spliced from this recording's trials, {}.{warnings}", ride.choosing.words());
        return if json { output::json(&ride) } else { output::line(text) };
    }
    let counts = rig.idle(&idle, &read)?;
    let text = format!(
        "In {:.1} minutes there were {} presses, {} moves, {} breaks and {} disarmings.\n\
         A pilot that took no break made {} moves.",
        counts.minutes, counts.presses, counts.moves, counts.breaks, counts.disarms, counts.moves_awake
    );
    if json { output::json(&counts) } else { output::line(text) }
}

fn on_the_course(args: &Args, settings: &Settings) -> Result<()> {
    let &Args { steering, switch, separation, .. } = args;
    match (separation, settings.choose) {
        (Some(separation), _) if !(0.0..=20.0).contains(&separation) => {
            fail!(Config, "A separation of {separation} is not possible; use 0 to 20.")
        }
        (Some(_), Some(Choose::Press | Choose::Confirm)) | (None, Some(Choose::Weigh)) => {
            fail!(Config, "The rider's figures do not fit the config's way of choosing; weighing takes --separation.")
        }
        _ => {}
    }
    let summary = Rider { steering, switch, separation }.rehearse(args.layout, settings, args.runs);
    if args.json {
        return output::json(&summary);
    }
    let Summary { runs, finished, clean, median_s, moves, unwanted_moves, collisions, .. } = summary;
    output::line(format!(
        "Of {runs} simulated runs, {finished} finished within {PATIENCE_S} s, and {clean} of those without a collision.\n\
         The median run took {median_s:.0} s. A run had {moves:.1} moves, {unwanted_moves:.2} of them unwanted, and {collisions:.2} collisions."
    ))
}
