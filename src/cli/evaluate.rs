//! `intentd evaluate`

use super::destination::check_output;
use super::learning::{DataArgs, RecipeArgs, with_progress_bar};
use super::output;
use crate::error::{Result, fail};
use crate::model::pipelines;
use crate::os::files;
use crate::training::{self, Scheme, report};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Recordings with cues
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One pipeline, several with commas between, or "all" that read imagery
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = pipelines::DEFAULT)]
    pipeline: Vec<String>,
    /// Who is learnt from, and who is tested
    #[arg(long, value_enum, default_value_t = SchemeName::SubjectSpecific)]
    scheme: SchemeName,
    /// For bci-dependent: the subject to train on
    #[arg(long, value_name = "SUBJECT")]
    expert: Option<String>,
    /// Also write the report, as one HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recipe: RecipeArgs,
    #[command(flatten)]
    data: DataArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemeName {
    /// Each subject on their own
    SubjectSpecific,
    /// Leave one subject out
    SubjectIndependent,
    /// All subjects pooled
    SubjectAdaptive,
    /// Train on the --expert, test on everyone else
    BciDependent,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(path) = &args.report {
        check_output("--report", path, &args.files)?;
    }
    let scheme = match (args.scheme, args.expert) {
        (SchemeName::BciDependent, Some(expert)) => Scheme::BciDependent(expert),
        (SchemeName::BciDependent, None) => {
            fail!(Config, "The bci-dependent scheme trains on one subject; name them with --expert.")
        }
        (_, Some(_)) => fail!(Config, "--expert is for --scheme bci-dependent; add that or leave it out."),
        (SchemeName::SubjectSpecific, None) => Scheme::SubjectSpecific,
        (SchemeName::SubjectIndependent, None) => Scheme::SubjectIndependent,
        (SchemeName::SubjectAdaptive, None) => Scheme::SubjectAdaptive,
    };
    let names: Vec<&str> = if args.pipeline == ["all"] {
        pipelines::names().filter(|&name| name != pipelines::face::NAME).collect()
    } else {
        args.pipeline.iter().map(|name| name.trim()).collect()
    };
    let recipes: Vec<_> = names.iter().map(|name| args.recipe.for_pipeline(name)).collect();
    let options = args.data.into_options(&recipes)?;
    let (evaluation, html) = with_progress_bar(|progress| {
        training::evaluate(&args.files, &scheme, &options, args.report.is_some(), progress)
    })?;
    if let Some((path, html)) = args.report.zip(html) {
        files::replace(&path, html.as_bytes())?;
    }
    if args.json { output::json(&evaluation) } else { output::line(report::evaluation_text(&evaluation)) }
}
