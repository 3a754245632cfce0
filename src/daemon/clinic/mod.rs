//! What a clinician does during a session: calibrate, train, and choose a model.

pub mod calibration;
pub mod folder;
pub mod models;
pub mod trainer;
