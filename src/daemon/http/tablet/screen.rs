//! All that a paired tablet can reach. It has a port and a router of its own, on which no record has a route.

use crate::console;
use crate::daemon::http::driving::{Drawn, Heard};
use crate::daemon::http::listener::MAX_BODY;
use crate::daemon::http::reply::{Body, Refusal, Reply};
use crate::daemon::http::{access, api};
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::{self, Next};
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{MissedTickBehavior, interval};

type Shared = State<Arc<Session>>;

const STATUS_EVERY: Duration = Duration::from_millis(200);
/// What it is told of the status.
const SHOWN: [&str; 12] = [
    "type",
    "stopped",
    "stop_is_routine",
    "help",
    "pilot",
    "chair/state",
    "model/control",
    "switch_model/control",
    "rider/id",
    "rider/name",
    "rider/tasks",
    "rider/prompts",
];

pub fn router(session: Arc<Session>) -> Router {
    console::router(console::TABLET_PAGE)
        .route("/v1/pair", post(pair))
        .route("/v1/status", get(async |State(session): Shared| Json(shown(&session))))
        .route("/v1/stream", get(stream))
        .route("/v1/lease", put(lease))
        .route("/v1/stop", post(async |shared| api::stop(shared).await.map(|_| Json(Heard {}))))
        .fallback(async || Refusal::new(StatusCode::FORBIDDEN, "A rider's screen may only show its offers and stop."))
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .layer(middleware::from_fn_with_state(session.clone(), guard))
        .with_state(session)
}

async fn guard(State(session): Shared, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let is_public =
        path == "/v1/pair" || request.method() == Method::GET && (path == "/" || path.starts_with("/console/"));
    let is_admitted = is_public || access::token_of(&request).is_some_and(|token| session.tablet.admits(&token));
    access::answer(is_admitted.then_some(()).ok_or_else(unpaired), request, next).await
}

fn unpaired() -> Refusal {
    Refusal::new(StatusCode::UNAUTHORIZED, "This screen is not paired, or its code has been used; ask for a new code.")
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

async fn pair(State(session): Shared, Body(Code { code }): Body<Code>) -> Reply<Value> {
    let token = session.tablet.redeem(&code).ok_or_else(unpaired)?;
    session.live.changes.announce();
    Ok(Json(json!({"token": token})))
}

async fn lease(State(session): Shared, Body(drawn): Body<Drawn>) -> Json<Heard> {
    session.live.drive.report_screen(drawn.seq);
    Json(Heard {})
}

fn shown(session: &Session) -> Value {
    let (all, mut shown) = (json!(Status::of(session)), json!({}));
    for path in SHOWN {
        if let Some(value) = all.pointer(&format!("/{path}")) {
            *path.split('/').fold(&mut shown, |within, key| &mut within[key]) = value.clone();
        }
    }
    shown
}

/// Server-sent events: some browsers refuse a WebSocket whose certificate their user has accepted by hand.
async fn stream(State(session): Shared) -> impl IntoResponse {
    let mut ticks = interval(STATUS_EVERY);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let start = (session.live.drive.motions(), ticks, session.tablet.open_page(), session);
    Sse::new(futures_util::stream::unfold(start, async |(motions, mut ticks, page, session)| {
        let mut motions = motions?;
        let text = loop {
            tokio::select! {
                changed = motions.changed() => {
                    changed.ok()?;
                    if let Some(json) = motions.borrow().as_ref().and_then(|sent| sent.fresh_json(false)) {
                        break json.to_string();
                    }
                }
                _ = ticks.tick() => break shown(&session).to_string(),
            }
        };
        Some((Ok::<_, Infallible>(Event::default().data(text)), (Some(motions), ticks, page, session)))
    }))
}
