//! A live session, which knows nothing of people or training. A sample goes from `input`, by a lock-free ring, to
//! `decider`, and its decision to `output`, `recorder` and `drive`, on threads that nothing else can block.

pub mod decider;
pub mod drive;
pub mod input;
pub mod output;
pub mod pause;
pub mod recorder;
pub mod shutdown;
pub mod status_changes;

use crate::config::Config;
use crate::source::config::Prepared;
use decider::EngineHandle;
use drive::Drive;
use input::headset::Headset;
use output::Outputs;
use pause::Holds;
use recorder::Recorder;
use shutdown::Shutdown;
use status_changes::Changes;
use std::sync::Arc;

/// A handle on each part.
#[derive(Clone)]
pub struct Live {
    pub config: Arc<Config>,
    pub shutdown: Shutdown,
    pub changes: Changes,
    pub headset: Headset,
    pub engine: EngineHandle,
    pub outputs: Arc<Outputs>,
    pub recorder: Recorder,
    pub holds: Holds,
    pub drive: Drive,
}

impl Live {
    pub fn new(config: Config, source: Option<Prepared>, outputs: Arc<Outputs>) -> Self {
        let (config, headset, recorder) = (Arc::new(config), Headset::new(source), outputs.recorder.clone());
        let (changes, engine) = (Changes::default(), EngineHandle::new());
        let holds = Holds::new(&config.latch, engine.clone(), changes.clone());
        let drive = Drive::new(&config, holds.clone(), headset.clone(), recorder.clone(), changes.clone());
        Self { config, shutdown: Shutdown::default(), changes, headset, engine, outputs, recorder, holds, drive }
    }
}
