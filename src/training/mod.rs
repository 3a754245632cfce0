//! From labelled recordings to a model, and to an honest account of how well it works.
//!
//! Each stage is a folder, and imports only those before it:
//!
//! | Stage | Job |
//! |---|---|
//! | `trials` | Reads the files, finds their trials, and cuts windows as the engine does |
//! | `holdout` | Plans the folds and runs them |
//! | `thresholds` | Chooses calibration and thresholds, and counts commands |
//! | `rehearsal` | Runs the pilot on trials, to see what reaches the wheels |
//! | `figures` | Scores what was held out, and looks for other explanations |
//! | `verdict` | Gathers the figures and says what they mean |
//! | `report` | Lays them out as text or HTML |
//!
//! `train`, `evaluate` and `retest` put these together.

mod evaluate;
mod figures;
mod holdout;
mod options;
mod progress;
mod rehearsal;
pub mod report;
mod retest;
#[cfg(test)]
mod tests;
mod thresholds;
mod train;
mod trials;
mod verdict;

pub use evaluate::evaluate;
pub use holdout::scheme::Scheme;
pub use options::{Channels, Options};
pub use progress::OnProgress;
pub use rehearsal::recorded::Rig;
pub use retest::retest;
pub use train::{Request, train, train_with_report};
