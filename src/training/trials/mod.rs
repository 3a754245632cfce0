//! From files to labelled windows: `corpus` reads the recordings, `labels` finds their trials, and `dataset`
//! cuts them as the engine would.

pub mod control;
pub mod corpus;
pub mod dataset;
pub mod labels;
mod overlap;
