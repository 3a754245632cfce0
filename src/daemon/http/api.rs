//! Every route. Handlers only translate; the work is in `session` and `clinic`.

use super::openapi::{Api, Form, json, schema};
use super::reply::{Body, Refusal, Reply};
use super::{console, driving, sockets};
use crate::daemon::clinic::calibration::{CalibrationRequest, Steer};
use crate::daemon::clinic::folder::{self, FileInfo};
use crate::daemon::clinic::models::{self, ModelInfo};
use crate::daemon::clinic::trainer::TrainingRequest;
use crate::daemon::drive::{CourseStatus, Motion};
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::daemon::work::{off_thread, to_completion};
use crate::engine::{self, Command, Decision};
use crate::error::Result;
use axum::extract::{Path, State};
use axum::http::{Method, StatusCode, header};
use axum::response::{Html, IntoResponse};
use axum::{Json, Router};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

type Shared = State<Arc<Session>>;

const METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
/// A report may style itself, and be framed, measured and printed by the console. It runs no script.
const REPORT_POLICY: &str = "sandbox allow-same-origin allow-modals; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

#[rustfmt::skip]
pub fn router() -> Router<Arc<Session>> {
    use Form::{Nothing, Socket, Text};
    let (get, post, put, delete) = (|| Method::GET, || Method::POST, || Method::PUT, || Method::DELETE);
    let (status, action) = (json::<Status>(), (Nothing, json::<Status>()));
    let decisions = Socket(const { &[schema::<Decision>()] });
    let stream = Socket(const { &[schema::<Status>(), schema::<Decision>(), schema::<sockets::Samples>(), schema::<Motion>(), schema::<CourseStatus>()] });
    driving::routes(Api::new())
        .route(get(), "/v1/decisions", (Nothing, decisions), "WebSocket: the decisions", sockets::decisions)
        .route(get(), "/v1/stream", (Nothing, stream), "WebSocket: status, decisions, raw samples, motion and the course", sockets::stream)
        .route(get(), "/v1/status", action, "The whole session at a glance", |State(session): Shared| async move { done(&session) })
        .route(post(), "/v1/stop", action, "Hold the command at rest until resumed, across restarts", stop)
        .route(post(), "/v1/resume", action, "Release the stop", resume)
        .route(post(), "/v1/calibration", (json::<CalibrationRequest>(), status), "Start a calibration", calibrate)
        .route(post(), "/v1/calibration/pause", action, "Pause the calibration", |shared| steer(shared, Steer::Pause))
        .route(post(), "/v1/calibration/resume", action, "Go on from the interrupted trial", |shared| steer(shared, Steer::Resume))
        .route(post(), "/v1/calibration/abort", action, "End it, keeping the recording", |shared| steer(shared, Steer::Abort))
        .route(get(), "/v1/recordings", (Nothing, json::<Vec<FileInfo>>()), "The recordings folder, newest first", recordings)
        .route(post(), "/v1/training", (json::<TrainingRequest>(), status), "Start training a model", train)
        .route(delete(), "/v1/training", action, "Cancel the training", cancel_training)
        .route(get(), "/v1/models", (Nothing, json::<Vec<models::Listed>>()), "The models to choose from", list_models)
        .route(get(), "/v1/models/{name}/report", (Nothing, Text("text/html")), "A model's report", report)
        .route(put(), "/v1/model", (json::<ModelChoice>(), json::<Option<ModelInfo>>()), "Switch model", switch_model)
        .route(put(), "/v1/simulator", (json::<Imagery>(), status), "Set what the simulated person imagines", imagine)
        .route(get(), "/healthz", (Nothing, json::<Health>()), "200 while the engine makes progress", health)
        .also("/healthz", StatusCode::SERVICE_UNAVAILABLE, json::<Health>(), "The engine makes no progress")
        .route(get(), "/metrics", (Nothing, Text(METRICS)), "Prometheus metrics", metrics)
        .finish()
        .merge(console::router())
        .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "There is no such route; see /v1/openapi.json."))
}

fn done(session: &Session) -> Reply<Status> {
    Ok(Json(Status::of(session)))
}

async fn stop(State(session): Shared) -> Reply<Status> {
    // Fails only when there is no calibration to pause.
    let _ = session.calibration.steer(Steer::Pause);
    session.holds.stop().await?;
    done(&session)
}

async fn resume(State(session): Shared) -> Reply<Status> {
    session.holds.resume().await?;
    done(&session)
}

async fn calibrate(State(session): Shared, Body(request): Body<CalibrationRequest>) -> Reply<Status> {
    session.calibration.start(&request)?;
    done(&session)
}

async fn steer(State(session): Shared, steer: Steer) -> Reply<Status> {
    let _ = session.calibration.steer(steer)?.await;
    done(&session)
}

async fn recordings(State(session): Shared) -> Reply<Vec<FileInfo>> {
    let dir = session.config.recording.as_ref().map(|recording| recording.dir.clone());
    Ok(Json(off_thread(move || dir.map_or(Ok(Vec::new()), |dir| folder::list(&dir, folder::RECORDINGS))).await?))
}

async fn train(State(session): Shared, Body(request): Body<TrainingRequest>) -> Reply<Status> {
    let shared = session.clone();
    off_thread(move || shared.trainer.start(request)).await?;
    done(&session)
}

async fn cancel_training(State(session): Shared) -> Reply<Status> {
    session.trainer.cancel()?;
    done(&session)
}

async fn list_models(State(session): Shared) -> Reply<Vec<models::Listed>> {
    Ok(Json(off_thread(move || models::list(&session.config)).await?))
}

async fn report(State(session): Shared, Path(name): Path<String>) -> Result<impl IntoResponse, Refusal> {
    let page = off_thread(move || models::report(&session.config, &name)).await?;
    Ok(([(header::CONTENT_SECURITY_POLICY, REPORT_POLICY)], Html(page)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(extend("required" = ["name"]))]
struct ModelChoice {
    /// A name from /v1/models, or null for no model.
    #[serde(deserialize_with = "Option::deserialize")]
    name: Option<String>,
}

async fn switch_model(State(session): Shared, Body(choice): Body<ModelChoice>) -> Reply<Option<ModelInfo>> {
    Ok(Json(to_completion(session.models.clone().switch(choice.name)).await?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Imagery {
    /// Null lets the simulated person go through rest, left, rest and right by themselves.
    intent: Option<Command>,
}

async fn imagine(State(session): Shared, Body(imagery): Body<Imagery>) -> Reply<Status> {
    let real =
        || Refusal::new(StatusCode::CONFLICT, "This session's source is not the simulator; set kind = \"simulator\".");
    session.drive.end_showing();
    session.headset.mind().ok_or_else(real)?.ask(imagery.intent);
    done(&session)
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
    let fresh = session.outputs.publisher.latest().is_some_and(|message| {
        let patience = (message.decision.valid_ms + session.config.engine.signal_timeout_ms) as f64 / 1000.0;
        message.decision.state != engine::State::Stopped && crate::source::clock::now() - message.made_at < patience
    });
    let error = (!fresh).then_some("The engine has made no decision lately; restart intentd if this lasts.");
    (if fresh { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE }, Json(Health { healthy: fresh, error }))
}

async fn metrics(State(session): Shared) -> impl IntoResponse {
    let status = Status::of(&session);
    ([(header::CONTENT_TYPE, METRICS)], session.outputs.metrics.render(status.state, status.alarms.len()))
}
