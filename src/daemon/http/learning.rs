//! The routes that lead to a model: cued trials, training, and choosing among the models.

use super::openapi::{Api, Form, json};
use super::reply::{Body, Refusal, Reply};
use super::transfer::attachment;
use crate::clinic::admission::records::given;
use crate::clinic::calibration::Steer;
use crate::clinic::calibration::request::{CalibrationRequest, Estimate, Kind};
use crate::clinic::models::shelf::{self, ModelInfo};
use crate::clinic::training::TrainingRequest;
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::Result;
use crate::os::threads::{off_thread, to_completion};
use crate::recording::folder::{self, FileInfo};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::{Method, StatusCode, header};
use axum::response::{Html, IntoResponse};
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::HashMap;
use std::sync::Arc;

type Shared = State<Arc<Session>>;

/// A report may style itself, and be framed, measured and printed by the console. It runs no script.
const REPORT_POLICY: &str = "sandbox allow-same-origin allow-modals; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

#[rustfmt::skip]
pub fn routes(api: Api) -> Api {
    use Form::{Nothing, Text};
    let (status, action, trials) = (json::<Status>(), (Nothing, json::<Status>()), json::<CalibrationRequest>());
    api.route(Method::POST, "/v1/calibration", (trials, status), "Start a calibration, today's check or feedback trials", calibrate)
        .route(Method::POST, "/v1/calibration/plan", (trials, json::<Estimate>()), "How long they would take; starts nothing", plan)
        .route(Method::POST, "/v1/calibration/pause", action, "Pause the trials", |shared| steer(shared, Steer::Pause))
        .route(Method::POST, "/v1/calibration/resume", action, "Go on from the interrupted trial", |shared| steer(shared, Steer::Resume))
        .route(Method::POST, "/v1/calibration/abort", action, "End them, keeping the recording", |shared| steer(shared, Steer::Abort))
        .route(Method::PUT, "/v1/calibration/sensitivity", (json::<Sensitivity>(), status), "Make feedback easier or harder", set_sensitivity)
        .route(Method::PUT, "/v1/electrodes", (json::<LeftOut>(), status), "Calibrate and train without some electrodes", leave_out)
        .route(Method::GET, "/v1/recordings", (Nothing, json::<Vec<FileInfo>>()), "The recordings folder, newest first", recordings)
        .route(Method::POST, "/v1/training", (json::<TrainingRequest>(), status), "Start training a model, or comparing the controls", train)
        .route(Method::DELETE, "/v1/training", action, "Cancel the training", cancel_training)
        .route(Method::GET, "/v1/models", (Nothing, json::<Vec<shelf::Listed>>()), "The models to choose from", list_models)
        .route(Method::GET, "/v1/models/{name}/report", (Nothing, Text("text/html")), "A model's report; ?download saves it", report)
        .route(Method::PUT, "/v1/model", (json::<ModelChoice>(), json::<Option<ModelInfo>>()), "Switch model", switch_model)
}

async fn calibrate(State(session): Shared, Body(request): Body<CalibrationRequest>) -> Reply<Status> {
    match request.kind {
        Some(Kind::Check) => session.clinic.checkup.start(&request).await?,
        _ => drop(session.clinic.calibration.start(&session.clinic.journal.turn().await, &request)?),
    }
    Ok(Json(Status::of(&session)))
}

async fn plan(State(session): Shared, Body(request): Body<CalibrationRequest>) -> Reply<Estimate> {
    Ok(Json(session.clinic.calibration.estimate(&request)?))
}

async fn steer(State(session): Shared, steer: Steer) -> Reply<Status> {
    let _ = session.clinic.calibration.steer(steer)?.await;
    Ok(Json(Status::of(&session)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Sensitivity {
    /// 1 is the model's own threshold, and more is easier. It changes feedback trials alone.
    #[schemars(range(min = 0.5, max = 2))]
    sensitivity: f64,
}

async fn set_sensitivity(State(session): Shared, Body(wanted): Body<Sensitivity>) -> Reply<Status> {
    session.clinic.calibration.set_sensitivity(wanted.sensitivity)?;
    Ok(Json(Status::of(&session)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct LeftOut {
    /// Names from the status. If today's check has its trials, it trains and tests again.
    #[schemars(length(max = 2))]
    without: Vec<String>,
}

async fn leave_out(State(session): Shared, Body(wanted): Body<LeftOut>) -> Reply<Status> {
    let turn = session.clinic.journal.turn().await;
    if session.live.headset.electrodes().leave_out(&wanted.without)? {
        session.clinic.checkup.repeat(&turn);
    }
    session.live.changes.announce();
    Ok(Json(Status::of(&session)))
}

async fn recordings(State(session): Shared) -> Reply<Vec<FileInfo>> {
    let Some((visit, dir)) =
        session.clinic.journal.current().and_then(|visit| Some((visit.clone(), visit.recordings.clone()?)))
    else {
        return Ok(Json(Vec::new()));
    };
    let files = off_thread(move || folder::list(&dir, folder::RECORDINGS)).await?;
    Ok(Json(files.into_iter().filter(|file| !visit.has_discarded(&file.name)).collect()))
}

async fn train(State(session): Shared, Body(request): Body<TrainingRequest>) -> Reply<Status> {
    session.clinic.trainer.start(request).await?;
    Ok(Json(Status::of(&session)))
}

async fn cancel_training(State(session): Shared) -> Reply<Status> {
    session.clinic.trainer.cancel()?;
    Ok(Json(Status::of(&session)))
}

async fn list_models(State(session): Shared) -> Reply<Vec<shelf::Listed>> {
    let visit = session.clinic.journal.current();
    Ok(Json(off_thread(move || visit.map_or(Ok(Vec::new()), |visit| shelf::list(&visit))).await?))
}

async fn report(
    State(session): Shared,
    Path(name): Path<String>,
    Query(query): Query<HashMap<String, String>>,
) -> Result<impl IntoResponse, Refusal> {
    let visit = session.clinic.journal.required()?;
    let whose = visit.attendee.as_ref().map_or(String::new(), |attendee| format!("{}_", attendee.folder.id()));
    let saved_as = query.contains_key("download").then(|| attachment(&format!("{whose}{name}.html")));
    let page = off_thread(move || shelf::report(&visit, &name)).await?;
    Ok(([(header::CONTENT_SECURITY_POLICY, REPORT_POLICY)], saved_as, Html(page)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(extend("required" = ["name"]))]
struct ModelChoice {
    /// A name from /v1/models, or null for no model.
    #[serde(deserialize_with = "Option::deserialize")]
    name: Option<String>,
    /// A switch model to use beside it, or null for none. If left out, the one in use stays.
    #[serde(default, deserialize_with = "given")]
    switch: Option<Option<String>>,
}

async fn switch_model(State(session): Shared, Body(choice): Body<ModelChoice>) -> Reply<Option<ModelInfo>> {
    if session.clinic.calibration.under_way().is_some_and(|kind| kind != Kind::Calibration) {
        return Err(Refusal::new(
            StatusCode::CONFLICT,
            "The model in use is being scored; finish or end the trials first.",
        ));
    }
    Ok(Json(to_completion(session.clinic.models.clone().choose(choice.name, choice.switch)).await?))
}
