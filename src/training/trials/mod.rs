//! From files to labelled windows: `corpus` reads the recordings, `labels` finds their trials, and `dataset`
//! cuts them as the engine would.

pub mod activities;
mod advice;
mod clips;
pub mod control;
pub mod corpus;
pub mod dataset;
mod doubts;
pub mod electrodes;
pub mod labels;
mod naming;
mod overlap;
mod repeats;
pub mod rests;
pub mod sittings;
