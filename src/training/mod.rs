//! From labelled recordings to a model, and to an honest account of how well it works.
//!
//! `corpus` reads the files and `labels` finds their trials; `dataset` cuts windows as the engine does;
//! `splits` plans the folds and `holdout` runs them; `tuning` turns held-out probabilities into
//! thresholds; `figures`, `chance` and `commands` score them; `verdict` puts that into words.

mod chance;
mod commands;
mod corpus;
mod dataset;
mod figures;
mod holdout;
mod labels;
mod options;
mod progress;
mod splits;
mod train;
mod tuning;
mod verdict;

pub use labels::Labels;
pub use options::{Channels, Options};
pub use progress::OnProgress;
pub use train::train;
