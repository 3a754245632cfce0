//! `intentd decode`

use super::output;
use crate::engine::{Engine, Settings};
use crate::error::Result;
use crate::model::Model;
use crate::recording::{self, ReadOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The recording
    file: PathBuf,
    /// A model file
    #[arg(long)]
    model: PathBuf,
    /// A second model, a face or imagery switch, whose presses go into the same decisions
    #[arg(long, value_name = "MODEL")]
    switch: Option<PathBuf>,
    /// Samples between decisions: 64, 32, 16 or 8
    #[arg(long, default_value_t = Settings::default().hop)]
    hop: usize,
    /// Give commands even if the model has not beaten chance
    #[arg(long)]
    allow_unproven: bool,
    /// Adjust a model from another day to this many seconds of rest at the start
    #[arg(long, value_name = "SECONDS")]
    recentre: Option<u32>,
    #[command(flatten)]
    read: ReadOptions,
}

pub fn run(args: Args) -> Result<()> {
    let recentre_s = args.recentre.unwrap_or(0);
    let settings = Settings { hop: args.hop, allow_unproven: args.allow_unproven, recentre_s, ..Settings::default() };
    let (model, switch) = (Model::load(&args.model)?, args.switch.map(Model::load).transpose()?);
    let mut engine = Engine::with_switch(Some(model), switch, settings)?;
    let mut recording = recording::open(&args.file, &args.read)?;
    engine.open(&recording.stream, 0.0)?;
    while let Some(chunk) = recording.samples.next_chunk()? {
        engine.push_recorded(&chunk);
        for decision in engine.decisions() {
            if !output::try_line(decision.to_json())? {
                return Ok(());
            }
        }
    }
    Ok(())
}
