//! `intentd rehearse`

use super::output;
use crate::daemon::config::Config;
use crate::error::{Result, fail};
use crate::pilot::course::Layout;
use crate::pilot::course::rider::{PATIENCE_S, Rider, Skill};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("controls").args(["switch", "steering"]).required(true).multiple(true)))]
pub struct Args {
    /// The rider's switch: the share of attempts that work, their delay in seconds, and false presses a minute
    #[arg(long, value_name = "HIT,DELAY,FALSE", value_parser = |text: &str| skill(text, 3))]
    switch: Option<Skill>,
    /// The rider's steering: the same, and the share of attempts that turn the wrong way
    #[arg(long, value_name = "HIT,DELAY,FALSE,WRONG", value_parser = |text: &str| skill(text, 4))]
    steering: Option<Skill>,
    /// Use this config file's [pilot] table rather than the defaults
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
    let settings = match &args.config {
        None => Default::default(),
        Some(path) => match Config::load(path)?.pilot {
            Some(settings) => settings,
            None => fail!(Config, "{} has no [pilot] table; add one, or leave --config out.", path.display()),
        },
    };
    let summary = Rider { steering: args.steering, switch: args.switch }.rehearse(args.layout, &settings, args.runs);
    if args.json {
        return output::json(&summary);
    }
    output::line(format!(
        "Of {} simulated runs, {} finished within {PATIENCE_S} s, and {} of those without a collision.\n\
         The median run took {:.0} s. A run had {:.1} moves, {:.2} of them unwanted, and {:.2} collisions.",
        summary.runs,
        summary.finished,
        summary.clean,
        summary.median_s,
        summary.moves,
        summary.unwanted_moves,
        summary.collisions
    ))
}
