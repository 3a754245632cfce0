//! `intentd train`

use super::destination::check_output;
use super::learning::{DataArgs, RecipeArgs, with_progress_bar};
use super::output;
use crate::error::{Result, fail};
use crate::model::pipelines;
use crate::os::files;
use crate::training::{self, Request, report};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Recordings with cues
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to write the model
    #[arg(long, value_name = "MODEL")]
    out: PathBuf,
    /// riemann, csp, rep-csp, xdawn, iqsa, efa, qr-efa or feature-bank; or face, a switch that reads muscles and skin, not the brain
    #[arg(long, value_name = "NAME", default_value = pipelines::DEFAULT)]
    pipeline: String,
    /// Also write the report, as one HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// The model is for people not in the files: test it by leaving out each subject in turn
    #[arg(long)]
    across_subjects: bool,
    /// Words to keep in the model's card, such as credit for the data
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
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
    if let Some(path) = &args.report {
        check_output("--report", path, &args.files)?;
        if std::path::absolute(path).ok() == std::path::absolute(&args.out).ok() {
            fail!(Config, "--out and --report both name {}; give each its own file.", path.display());
        }
    }
    let recipe = args.recipe.for_pipeline(&args.pipeline);
    let request = Request {
        options: args.data.into_options(std::slice::from_ref(&recipe))?,
        recipe,
        across_subjects: args.across_subjects,
        note: args.note,
        heading: report::Heading {
            person: None,
            date: Some(jiff::ZonedDateTime::now().date().to_string()),
            model: args.out.file_name().map(|name| name.to_string_lossy().into_owned()),
        },
        ..Request::new(args.files)
    };
    if request.options.subjects.is_some() && !request.across_subjects {
        fail!(Config, "--subjects has no effect on a model of one person; add --across-subjects or leave it out.");
    }
    let (model, html) = with_progress_bar(|progress| match args.report {
        Some(_) => training::train_with_report(&request, progress).map(|(model, html)| (model, Some(html))),
        None => training::train(&request, progress).map(|model| (model, None)),
    })?;
    model.save(&args.out)?;
    let mut saved = format!("Saved the model as {}", args.out.display());
    if let Some((path, html)) = args.report.zip(html) {
        files::replace(&path, html.as_bytes())?;
        saved += &format!(", and the report as {}", path.display());
    }
    if args.json {
        output::json(&model.card)
    } else {
        output::line(format!("{}\n\n{saved}.", report::card_text(&model.card)))
    }
}
