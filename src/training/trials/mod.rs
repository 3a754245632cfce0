//! From files to labelled windows: `reading` makes a `corpus` of the recordings, `labels` finds their trials, and
//! `dataset` cuts them as the engine would.

pub mod activities;
mod advice;
pub mod corpus;
pub mod dataset;
pub mod electrodes;
pub mod labels;
mod naming;
pub mod reading;
mod repeats;
pub mod rests;
pub mod sittings;
pub mod trial;
