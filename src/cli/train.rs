//! `intentd train`

use super::learning::{DataArgs, RecipeArgs, check_output, with_progress_bar};
use super::output;
use crate::error::Result;
use crate::model::pipelines;
use crate::training;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Recordings with cues
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to write the model
    #[arg(long, value_name = "MODEL")]
    out: PathBuf,
    /// riemann, csp, rep-csp, iqsa, efa, qr-efa or feature-bank
    #[arg(long, value_name = "NAME", default_value = pipelines::DEFAULT)]
    pipeline: String,
    /// Print the model's card as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recipe: RecipeArgs,
    #[command(flatten)]
    data: DataArgs,
}

pub fn run(args: Args) -> Result<()> {
    check_output("--out", &args.out, &args.files)?;
    let (recipe, options) = (args.recipe.for_pipeline(&args.pipeline), args.data.into_options()?);
    let model = with_progress_bar(|progress| training::train(&args.files, &recipe, &options, progress))?;
    model.save(&args.out)?;
    if args.json { output::json(&model.card) } else { output::line(&model.card.verdict) }
}
