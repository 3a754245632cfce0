//! The live path: source thread → lock-free ring → engine thread → publisher → outputs.

pub mod acquisition;
pub mod decider;
pub mod electrodes;
pub mod headset;
pub mod outlets;
pub mod outputs;
pub mod publisher;

use crate::signal::{Chunk, StreamInfo};
use std::sync::Arc;

/// What the source reports, in order.
#[derive(Clone)]
pub enum Feed {
    Opened(Arc<StreamInfo>),
    Samples { chunk: Arc<Chunk>, arrived: f64 },
    Lost(String),
}
