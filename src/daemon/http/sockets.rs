//! The WebSockets. Each client has its own task, so a slow one delays nobody else.

use super::bridge_socket::{self, Bridge};
use super::reply::Refusal;
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::{Result, fail};
use crate::live::drive::listeners::{Kind, Listener};
use crate::live::drive::{NO_PILOT, Sent};
use crate::live::input::Feed;
use crate::live::input::electrodes::Montage;
use axum::Extension;
use axum::extract::State;
use axum::extract::ws::{CloseFrame, Message, Utf8Bytes, WebSocket, WebSocketUpgrade, close_code};
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::Response;
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::broadcast::error::TryRecvError;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{MissedTickBehavior, interval, timeout};

/// Clients have nothing to say but ping and close, and a bridge its reports.
const MAX_INCOMING: usize = 1024;
const SEND_TIMEOUT: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(100);
/// Refreshes between one status and the next, unless something changes.
const STATUS_EVERY: u32 = 3;
const ENDED: &str = "The session has ended.";

/// The bound on WebSocket clients.
#[derive(Clone)]
pub struct Clients {
    places: Arc<Semaphore>,
    limit: usize,
}

impl Clients {
    pub fn new(limit: usize) -> Result<Self> {
        if !(1..=10_000).contains(&limit) {
            fail!(Config, "max_subscribers is {limit}; use 1 to 10000.");
        }
        Ok(Self { places: Arc::new(Semaphore::new(limit)), limit })
    }

    pub fn count(&self) -> usize {
        self.limit - self.places.available_permits()
    }

    fn admit(&self, upgrade: WebSocketUpgrade) -> Result<(WebSocketUpgrade, OwnedSemaphorePermit), Refusal> {
        let full = |_| {
            Refusal::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "There are too many subscribers; close one, or raise max_subscribers.",
            )
        };
        let place = self.places.clone().try_acquire_owned().map_err(full)?;
        let upgrade = upgrade.read_buffer_size(MAX_INCOMING).write_buffer_size(0);
        Ok((upgrade.max_message_size(MAX_INCOMING).max_frame_size(MAX_INCOMING), place))
    }
}

struct Client {
    socket: WebSocket,
    session: Arc<Session>,
    _place: OwnedSemaphorePermit,
}

impl Client {
    /// `None` when the client is gone, or has been dropped for not reading.
    async fn send(&mut self, text: Utf8Bytes) -> Option<()> {
        let sent = timeout(SEND_TIMEOUT, self.socket.send(Message::Text(text))).await;
        sent.inspect_err(|_| _ = self.session.live.outputs.metrics.dropped_subscribers.inc()).ok()?.ok()
    }

    async fn send_json(&mut self, value: &impl Serialize) -> Option<()> {
        self.send(serde_json::to_string(value).ok()?.into()).await
    }

    async fn send_decision(&mut self, message: &crate::live::output::publisher::Message) -> Option<()> {
        self.send(message.json.clone()).await?;
        if message.is_last() {
            self.close(close_code::AWAY, ENDED).await;
            return None;
        }
        Some(())
    }

    async fn send_motion(&mut self, motions: &watch::Receiver<Option<Sent>>, for_bridge: bool) -> Option<()> {
        let Some(json) = motions.borrow().as_ref().and_then(|sent| sent.fresh_json(for_bridge)) else {
            return Some(());
        };
        self.send(json).await
    }

    /// Ends when the client hangs up, or says more than it may. Safe to cancel.
    async fn closed(&mut self) {
        while self.next_text().await.is_some() {}
    }

    /// `None` as [`Self::closed`] ends.
    async fn next_text(&mut self) -> Option<Utf8Bytes> {
        loop {
            let error = match self.socket.recv().await? {
                Ok(Message::Text(text)) => return Some(text),
                Ok(_) => continue,
                Err(error) => error,
            };
            // axum hides the type of its WebSocket library's errors.
            if error.to_string().contains("Message too long") {
                self.close(close_code::SIZE, "The message is too large; this socket only sends.").await;
            }
            return None;
        }
    }

    async fn close(&mut self, code: u16, reason: &'static str) {
        let frame = CloseFrame { code, reason: Utf8Bytes::from_static(reason) };
        let _ = timeout(SEND_TIMEOUT, self.socket.send(Message::Close(Some(frame)))).await;
    }
}

fn listed(session: &Session, kind: Kind, headers: &HeaderMap) -> Arc<Listener> {
    session.live.changes.announce();
    session.listeners.join(kind, headers.get(header::USER_AGENT).and_then(|name| name.to_str().ok()))
}

pub async fn motion(
    State(session): State<Arc<Session>>,
    Extension(clients): Extension<Clients>,
    uri: Uri,
    headers: HeaderMap,
    upgrade: WebSocketUpgrade,
) -> Result<Response, Refusal> {
    let declared = bridge_socket::declared(&uri, &headers)?;
    let mut motions = session.live.drive.motions().ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, NO_PILOT))?;
    let (upgrade, _place) = clients.admit(upgrade)?;
    Ok(upgrade.on_upgrade(async move |socket| {
        let _listed = listed(&session, Kind::Motion, &headers);
        let mut bridge = declared.map(|state| Bridge::join(session.clone(), state));
        // A bridge must hear that joining has disarmed the pilot, even if someone arms again at once.
        bridge.iter().for_each(|_| motions.mark_changed());
        let mut client = Client { socket, session, _place };
        loop {
            let changed = tokio::select! {
                biased;
                changed = motions.changed() => changed,
                text = client.next_text() => match (text, &mut bridge) {
                    (None, _) => return,
                    (Some(_), None) => continue,
                    (Some(text), Some(bridge)) => match bridge.hear(&text) {
                        Some(()) => continue,
                        None => return client.close(close_code::INVALID, "The report cannot be read.").await,
                    },
                },
            };
            if changed.is_err() {
                return client.close(close_code::AWAY, ENDED).await;
            }
            if bridge.as_ref().is_some_and(Bridge::has_fallen_silent)
                || client.send_motion(&motions, bridge.is_some()).await.is_none()
            {
                return;
            }
        }
    }))
}

pub async fn decisions(
    State(session): State<Arc<Session>>,
    Extension(clients): Extension<Clients>,
    headers: HeaderMap,
    upgrade: WebSocketUpgrade,
) -> Result<Response, Refusal> {
    let (upgrade, _place) = clients.admit(upgrade)?;
    let mut decisions = session.live.outputs.publisher.subscribe();
    Ok(upgrade.on_upgrade(async move |socket| {
        let _listed = listed(&session, Kind::Decisions, &headers);
        session.live.outputs.metrics.subscribers.inc();
        let mut client = Client { socket, session, _place };
        loop {
            let message = tokio::select! {
                biased;
                message = decisions.next() => message,
                () = client.closed() => None,
            };
            let Some(message) = message else { break };
            if client.send_decision(&message).await.is_none() {
                break;
            }
        }
        client.session.live.outputs.metrics.subscribers.dec();
    }))
}

/// Raw samples, for traces.
#[derive(Serialize, JsonSchema)]
pub struct Samples {
    /// Always "samples".
    r#type: &'static str,
    /// One row an instant, in µV, in the order of the status's electrodes; null where a value is not a number.
    microvolts: Vec<Vec<Option<f64>>>,
}

pub async fn stream(
    State(session): State<Arc<Session>>,
    Extension(clients): Extension<Clients>,
    upgrade: WebSocketUpgrade,
) -> Result<Response, Refusal> {
    let (upgrade, _place) = clients.admit(upgrade)?;
    Ok(upgrade.on_upgrade(async move |socket| {
        show_everything(Client { socket, session, _place }).await;
    }))
}

async fn show_everything(mut client: Client) -> Option<()> {
    let session = client.session.clone();
    let (mut decisions, mut changes, mut traces) = (
        session.live.outputs.publisher.subscribe(),
        session.live.changes.subscribe(),
        session.live.headset.traces().subscribe(),
    );
    let mut motions = session.live.drive.motions().unwrap_or_else(|| watch::channel(None).1);
    let mut courses = session.live.drive.courses();
    let (mut refresh, mut refreshes) = (interval(REFRESH), 0u32);
    refresh.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        tokio::select! {
            message = decisions.next() => client.send_decision(&*message?).await?,
            _ = changes.changed() => client.send_json(&Status::of(&session)).await?,
            Ok(()) = motions.changed() => client.send_motion(&motions, false).await?,
            Ok(()) = courses.changed() => {
                let Some(course) = courses.borrow().clone() else { continue };
                client.send_json(&course).await?;
            }
            () = client.closed() => return None,
            _ = refresh.tick() => {
                if refreshes.is_multiple_of(STATUS_EVERY) {
                    client.send_json(&Status::of(&session)).await?;
                }
                refreshes = refreshes.wrapping_add(1);
                let samples = gather(&session, &mut traces);
                if !samples.microvolts.is_empty() {
                    client.send_json(&samples).await?;
                }
            }
        }
    }
}

fn gather(session: &Session, traces: &mut tokio::sync::broadcast::Receiver<Feed>) -> Samples {
    let montage = session.live.headset.electrodes().stream().map(|stream| Montage::of(&stream));
    let mut microvolts = Vec::new();
    loop {
        match (traces.try_recv(), &montage) {
            (Ok(Feed::Samples { chunk, .. }), Some(montage)) => {
                let rounded = |value: f64| Some((value * 10.0).round() / 10.0);
                microvolts.extend(chunk.frames().map(|(_, frame)| montage.microvolts(frame).map(rounded).collect()));
            }
            (Ok(Feed::Opened(_)), _) => microvolts.clear(),
            (Ok(_) | Err(TryRecvError::Lagged(_)), _) => {}
            (Err(_), _) => return Samples { r#type: "samples", microvolts },
        }
    }
}
