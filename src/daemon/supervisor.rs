//! Watches the engine's thread, keeps systemd informed and the computer awake, and logs what changes.

use super::session::Session;
use super::status::Status;
use crate::error::Error;
use crate::os::{desktop, service};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(250);
/// Counted in our own ticks rather than in time, so that a suspended process is not taken for a stuck engine.
const STUCK_TICKS: u32 = 8;

/// Returns only when the engine has failed.
pub async fn watch(session: &Session) -> Error {
    let (mut turns, mut idle_ticks, mut state, mut alarms) = (0, 0, None, Vec::new());
    let mut is_busy = false;
    loop {
        tokio::time::sleep(TICK).await;
        let progressed = std::mem::replace(&mut turns, session.live.engine.turns()) != turns;
        idle_ticks = if progressed { 0 } else { idle_ticks + 1 };
        if session.live.engine.has_ended() || idle_ticks >= STUCK_TICKS {
            let fault = if session.live.engine.has_ended() { "crashed" } else { "is stuck" };
            return Error::Output(format!(
                "The engine {fault}, so the session has ended. Restart intentd, and please report this."
            ));
        }
        if progressed {
            service::say_alive();
        }
        if is_busy != (session.live.drive.is_armed() || session.live.recorder.file_name().is_some()) {
            is_busy = !is_busy;
            desktop::keep_awake(is_busy);
        }
        let status = Status::of(session);
        if state.replace(status.state) != Some(status.state) {
            let text = format!("{}. {}", status.state.as_str(), status.reason.unwrap_or_default());
            tracing::info!("State: {}", text.trim_end());
            service::say_status(&text);
        }
        status.alarms.iter().filter(|alarm| !alarms.contains(*alarm)).for_each(|alarm| tracing::error!("{alarm}"));
        alarms = status.alarms;
    }
}
