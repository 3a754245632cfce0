//! From labelled recordings to a model, and to an honest account of how well it works.
//!
//! | Step | Modules |
//! |---|---|
//! | Read the files and find their trials | `corpus`, `labels` |
//! | Cut windows as the engine does | `dataset` |
//! | Plan the folds and run them | `scheme`, `splits`, `holdout` |
//! | Choose calibration and thresholds | `tuning` |
//! | Score what was held out | `outcome`, from `figures`, `chance` and `commands` |
//! | Look for other explanations | `gaze`, `order` |
//! | Say what it means | `verdict`, `report` |
//!
//! `train` and `evaluate` put these together.

mod chance;
mod commands;
mod corpus;
mod dataset;
mod evaluate;
mod figures;
mod gaze;
mod holdout;
mod labels;
mod options;
mod order;
mod outcome;
mod overlap;
mod progress;
pub mod report;
pub mod schedule;
mod scheme;
mod splits;
#[cfg(test)]
mod tests;
mod train;
mod tuning;
mod verdict;

pub use evaluate::evaluate;
pub use labels::Labels;
pub use options::{Channels, Options};
pub use progress::OnProgress;
pub use scheme::Scheme;
pub use train::{Request, train, train_with_report};
