//! Watches the engine's thread, keeps systemd informed, and logs what changes.

use super::session::Session;
use super::status::Status;
use crate::error::Error;
use sd_notify::NotifyState;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(250);
/// Counted in our own ticks rather than in time, so that a suspended process is not taken for a stuck engine.
const STUCK_TICKS: u32 = 8;

/// Tells systemd, if it is listening.
pub fn notify(state: NotifyState) {
    if let Err(error) = sd_notify::notify(&[state]) {
        tracing::warn!("Cannot notify systemd: {error}.");
    }
}

/// Returns only when the engine has failed.
pub async fn watch(session: &Session) -> Error {
    let watchdog = sd_notify::watchdog_enabled().is_some();
    let (mut turns, mut idle_ticks, mut state, mut alarms) = (0, 0, None, Vec::new());
    loop {
        tokio::time::sleep(TICK).await;
        let progressed = std::mem::replace(&mut turns, session.engine.turns()) != turns;
        idle_ticks = if progressed { 0 } else { idle_ticks + 1 };
        if session.engine.has_ended() || idle_ticks >= STUCK_TICKS {
            let fault = if session.engine.has_ended() { "crashed" } else { "is stuck" };
            return Error::Output(format!(
                "The engine {fault}, so the session has ended. Restart intentd, and please report this."
            ));
        }
        if watchdog && progressed {
            notify(NotifyState::Watchdog);
        }
        let status = Status::of(session);
        if state.replace(status.state) != Some(status.state) {
            let text = format!("{}. {}", status.state.as_str(), status.reason.unwrap_or_default());
            tracing::info!("State: {}", text.trim_end());
            notify(NotifyState::Status(&text.replace('\n', " ")));
        }
        status.alarms.iter().filter(|alarm| !alarms.contains(*alarm)).for_each(|alarm| tracing::error!("{alarm}"));
        alarms = status.alarms;
    }
}
