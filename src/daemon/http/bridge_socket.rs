//! A bridge's side of `/v1/motion`: how it says that it is one, and what follows from its reports.

use super::reply::Refusal;
use crate::bridge::report::{Contact, Report};
use crate::daemon::session::Session;
use crate::live::drive::bridges::Joined;
use crate::os::clock;
use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use serde::Deserialize;
use std::sync::Arc;

/// A bridge that has begun to report and then stops is frozen, or cut off.
const SILENCE_S: f64 = 1.0;

#[derive(Deserialize)]
struct Declaration {
    bridge: Option<Contact>,
}

/// What a bridge says as it connects. `None` for any other reader.
pub fn declared(uri: &Uri, headers: &HeaderMap) -> Result<Option<Contact>, Refusal> {
    let unclear =
        |_| Refusal::new(StatusCode::BAD_REQUEST, "bridge is one of connecting, connected, unconfirmed and lost.");
    // The first release's bridges go only by their name.
    let is_ours = headers.get(header::USER_AGENT).is_some_and(|name| name.as_bytes().starts_with(b"intentd bridge "));
    Ok(Query::<Declaration>::try_from_uri(uri).map_err(unclear)?.bridge.or(is_ours.then_some(Contact::Unconfirmed)))
}

pub struct Bridge {
    session: Arc<Session>,
    joined: Joined,
    reported_at: Option<f64>,
}

impl Bridge {
    pub fn join(session: Arc<Session>, state: Contact) -> Self {
        let joined = session.live.drive.join_bridge(Report::new(state, "Its bridge has said nothing of it."));
        Self { session, joined, reported_at: None }
    }

    /// A watch token is enough for this, since a report can only ever stop. `None` for one that cannot be read.
    pub fn hear(&mut self, text: &str) -> Option<()> {
        let report: Report = serde_json::from_str(text).ok()?;
        self.reported_at = Some(clock::since_boot());
        let holds = &self.session.live.holds;
        if report.stop_button && (!holds.is_stopped() || holds.is_routinely_stopped()) {
            tracing::warn!("The chair's stop button was pressed.");
            let session = self.session.clone();
            tokio::spawn(async move { session.stop().await });
        }
        self.joined.report(report);
        Some(())
    }

    pub fn has_fallen_silent(&self) -> bool {
        self.reported_at.is_some_and(|at| clock::since_boot() - at > SILENCE_S)
    }
}
