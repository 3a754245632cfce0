//! The way in: the source's thread, and what the rest of the session can see of the headset.

pub mod acquisition;
pub mod electrodes;
pub mod headset;

use crate::signal::{Chunk, StreamInfo};
use std::sync::Arc;

/// What the source reports, in order.
#[derive(Clone)]
pub enum Feed {
    Opened(Arc<StreamInfo>),
    Samples { chunk: Arc<Chunk>, arrived: f64 },
    Lost(String),
}

/// What to do about a source that only the user can put right.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    /// It is a mistake in the config, and ends the session.
    End,
    /// The stream says why, until the user chooses another in the console.
    Wait,
}
