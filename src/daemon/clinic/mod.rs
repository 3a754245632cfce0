//! What a clinician does during a session. Each of these may use those listed after it:
//!
//! | Module | Job |
//! |---|---|
//! | `reception` | Who is here, and where the signal comes from (`sources`) |
//! | `check` | Today's check of a returning person's models (`retest`) |
//! | `calibration` | Runs of cued trials: calibration, the check's trials and feedback |
//! | `training` | Trains in the background, and compares the controls |
//! | `models` | Which models are in use |
//! | `visit` | Whose folders all of this reads and writes |

pub mod calibration;
pub mod check;
pub mod models;
pub mod reception;
mod retest;
pub mod sources;
pub mod training;
pub mod visit;
