//! The routes of the session as a whole, joined with those of `people`, `learning`, `driving` and `chair`.
//! Handlers only translate.

use super::chair;
use super::driving;
use super::learning;
use super::openapi::{Api, Form, json, schema};
use super::people;
use super::reply::{Body, Refusal, Reply};
use super::sockets;
use crate::console;
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::engine::{self, Command, Decision};
use crate::error::Result;
use crate::live::drive::{CourseStatus, Motion};
use crate::source::simulator::Mind;
use axum::extract::State;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use axum::{Json, Router};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

type Shared = State<Arc<Session>>;

const GESTURE_S: f64 = 1.0;
const METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

#[rustfmt::skip]
pub fn router() -> Router<Arc<Session>> {
    use Form::{Nothing, Socket, Text};
    let (get, post, put) = (|| Method::GET, || Method::POST, || Method::PUT);
    let (status, action) = (json::<Status>(), (Nothing, json::<Status>()));
    let decisions = Socket(const { &[schema::<Decision>()] });
    let stream = Socket(const { &[schema::<Status>(), schema::<Decision>(), schema::<sockets::Samples>(), schema::<Motion>(), schema::<CourseStatus>()] });
    [people::routes, learning::routes, driving::routes, chair::routes, super::tablet::routes].iter().fold(Api::new(), |api, add_routes| add_routes(api))
        .route(get(), "/v1/decisions", (Nothing, decisions), "WebSocket: the decisions", sockets::decisions)
        .route(get(), "/v1/stream", (Nothing, stream), "WebSocket: status, decisions, raw samples, motion and the course", sockets::stream)
        .route(get(), "/v1/status", action, "The whole session at a glance", |State(session): Shared| async move { done(&session) })
        .route(post(), "/v1/stop", action, "Hold the command at rest until resumed, across restarts", stop)
        .route(post(), "/v1/resume", action, "Release the stop", resume)
        .route(put(), "/v1/simulator", (json::<Imagery>(), status), "Set what the simulated person imagines", imagine)
        .route(post(), "/v1/simulator/gesture", action, "Have the simulated person make the face gesture", gesture)
        .route(get(), "/healthz", (Nothing, json::<Health>()), "200 while the engine makes progress", health)
        .also("/healthz", StatusCode::SERVICE_UNAVAILABLE, json::<Health>(), "The engine makes no progress")
        .route(get(), "/metrics", (Nothing, Text(METRICS)), "Prometheus metrics", metrics)
        .finish()
        .merge(console::router(console::PAGE))
        .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "There is no such route; see /v1/openapi.json."))
}

fn done(session: &Session) -> Reply<Status> {
    Ok(Json(Status::of(session)))
}

pub async fn stop(State(session): Shared) -> Reply<Status> {
    session.stop().await?;
    done(&session)
}

async fn resume(State(session): Shared) -> Reply<Status> {
    if session.live.drive.machines().stop_button {
        let pressed = "The chair's stop button is pressed, or its wire is broken. Release it first.";
        return Err(Refusal::new(StatusCode::CONFLICT, pressed));
    }
    session.live.holds.resume().await?;
    done(&session)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Imagery {
    /// Null lets the simulated person go through rest, left, rest and right by themselves.
    intent: Option<Command>,
}

async fn imagine(State(session): Shared, Body(imagery): Body<Imagery>) -> Reply<Status> {
    simulated_person(&session)?.ask(imagery.intent);
    done(&session)
}

async fn gesture(State(session): Shared) -> Reply<Status> {
    simulated_person(&session)?.gesture(GESTURE_S);
    done(&session)
}

/// Takes them over from the demo, if that is showing the course.
fn simulated_person(session: &Session) -> Result<Mind, Refusal> {
    let real =
        || Refusal::new(StatusCode::CONFLICT, "This session's source is not the simulator; set kind = \"simulator\".");
    session.live.drive.end_showing();
    session.live.headset.mind().ok_or_else(real)
}

#[derive(Serialize, JsonSchema)]
struct Health {
    healthy: bool,
    /// Why not.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'static str>,
}

/// A headset that is off is no ill health: restarting would not help.
async fn health(State(session): Shared) -> impl IntoResponse {
    let fresh = session.live.outputs.publisher.latest().is_some_and(|message| {
        let patience = (message.decision.valid_ms + session.live.config.engine.signal_timeout_ms) as f64 / 1000.0;
        message.decision.state != engine::State::Stopped && crate::os::clock::now() - message.made_at < patience
    });
    let error = (!fresh).then_some("The engine has made no decision lately; restart intentd if this lasts.");
    (if fresh { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE }, Json(Health { healthy: fresh, error }))
}

async fn metrics(State(session): Shared) -> impl IntoResponse {
    let status = Status::of(&session);
    ([(header::CONTENT_TYPE, METRICS)], session.live.outputs.metrics.render(status.state, status.alarms.len()))
}
