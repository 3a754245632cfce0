//! Where live samples come from. Each source runs on a thread of its own and reports to a [`Sink`].

pub mod config;
pub mod emotiv;
pub mod lsl;
pub mod replay;
pub mod simulator;

use crate::error::Result;
use crate::signal::{Chunk, StreamInfo};
use std::time::Duration;

/// A headset, stream or stand-in.
pub trait Source: Send {
    /// Delivers samples until the sink says to stop. Trouble that may pass goes to [`Sink::lost`] and is
    /// retried for ever; an error is for what only the user can put right, and ends the session.
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()>;
}

/// Takes what a source finds. No method but `wait` blocks.
pub trait Sink {
    /// The layout of the chunks that follow; called again after every reconnect.
    fn opened(&mut self, stream: StreamInfo);
    /// Times are on [`crate::os::clock::now`]. Old samples keep their old times, so that the engine can drop them.
    fn samples(&mut self, chunk: Chunk);
    /// A cue or marker that came with the samples, on their clock.
    fn event(&mut self, _time: f64, _label: &str, _duration: f64) {}
    /// Why there is no signal, as a sentence for the user. Repeating it is harmless.
    fn lost(&mut self, reason: String);
    /// Sleeps, waking early if the session ends. Returns whether the source should go on.
    fn wait(&mut self, duration: Duration) -> bool;

    fn is_running(&mut self) -> bool {
        self.wait(Duration::ZERO)
    }
}
