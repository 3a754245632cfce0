//! The service manager, if intentd runs under one.

use sd_notify::NotifyState;
use std::path::PathBuf;

pub fn say_ready() {
    notify(NotifyState::Ready);
}

pub fn say_alive() {
    sd_notify::watchdog_enabled().inspect(|_| notify(NotifyState::Watchdog));
}

pub fn say_status(text: &str) {
    notify(NotifyState::Status(&text.replace('\n', " ")));
}

pub fn say_stopping() {
    notify(NotifyState::Stopping);
}

pub fn state_folder() -> Option<PathBuf> {
    std::env::var_os("STATE_DIRECTORY").map(PathBuf::from)
}

fn notify(state: NotifyState) {
    if let Err(error) = sd_notify::notify(&[state]) {
        tracing::warn!("Cannot notify systemd: {error}.");
    }
}
