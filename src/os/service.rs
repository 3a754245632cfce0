//! Where there is no systemd, nothing listens for how intentd is doing. `unix/systemd.rs` takes this file's place on Linux.

use std::path::PathBuf;

pub fn say_ready() {}

pub fn say_alive() {}

pub fn say_status(_: &str) {}

pub fn say_stopping() {}

pub fn state_folder() -> Option<PathBuf> {
    None
}
