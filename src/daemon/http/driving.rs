//! The routes of the pilot and the practice course.

use super::openapi::{Api, Form, json, schema};
use super::reply::{Body, Refusal, Reply};
use super::sockets;
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::live::drive::{CourseState, CourseStatus, Motion};
use crate::people::results::{Outcome, Setup};
use crate::pilot::Key;
use crate::pilot::course::{Floor, Layout, Score};
use crate::schedule::Cue;
use axum::Json;
use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::{Method, StatusCode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

type Shared = State<Arc<Session>>;

#[rustfmt::skip]
pub fn routes(api: Api) -> Api {
    use Form::{Nothing, Socket};
    let (status, motion) = (json::<Status>(), Socket(const { &[schema::<Motion>()] }));
    api.route(Method::GET, "/v1/motion", (Nothing, motion), "WebSocket: what the wheels should do; with ?bridge=unconfirmed, for a bridge", sockets::motion)
        .route(Method::POST, "/v1/arm", (Nothing, status), "Let the pilot move, once the person is at rest; with ?lease=true, only while a screen keeps up", arm)
        .route(Method::PUT, "/v1/lease", (json::<Drawn>(), json::<Heard>()), "Report what the rider's screen has drawn", lease)
        .route(Method::POST, "/v1/disarm", (Nothing, status), "Stand still until armed again", disarm)
        .route(Method::PUT, "/v1/hold", (json::<Key>(), json::<Heard>()), "Report the attendant's key", hold)
        .route(Method::DELETE, "/v1/help", (Nothing, status), "Answer the rider's call for help", answer_help)
        .route(Method::GET, "/v1/course", (Nothing, json::<Floor>()), "The walls and goal; ?layout=doorway and so on for another course", floor)
        .route(Method::POST, "/v1/course", (json::<CourseRequest>(), status), "Disarm, and start the practice course", start_course)
        .route(Method::DELETE, "/v1/course", (Nothing, status), "End the practice course", end_course)
}

#[derive(Deserialize)]
struct ArmQuery {
    #[serde(default)]
    lease: bool,
}

async fn arm(State(session): Shared, query: Result<Query<ArmQuery>, QueryRejection>) -> Reply<Status> {
    let unclear = |_| Refusal::new(StatusCode::BAD_REQUEST, "lease is either true or false.");
    session.live.drive.arm(query.map_err(unclear)?.lease || session.tablet.is_paired())?;
    Ok(Json(Status::of(&session)))
}

/// From the first report until it is disarmed, nothing is offered while the newest is over 300 ms old.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Drawn {
    /// Of the motion message that the rider can now see.
    pub seq: u64,
}

async fn lease(State(session): Shared, Body(drawn): Body<Drawn>) -> Json<Heard> {
    // While a tablet is the rider's screen, what a console draws is nothing that the rider can see.
    if !session.tablet.is_paired() {
        session.live.drive.report_screen(drawn.seq);
    }
    Json(Heard {})
}

async fn answer_help(State(session): Shared) -> Json<Status> {
    session.live.drive.answer_help();
    Json(Status::of(&session))
}

async fn disarm(State(session): Shared) -> Json<Status> {
    session.live.drive.disarm();
    Json(Status::of(&session))
}

#[derive(Serialize, JsonSchema)]
pub struct Heard {}

async fn hold(State(session): Shared, Body(key): Body<Key>) -> Json<Heard> {
    session.live.drive.report_key(key);
    Json(Heard {})
}

#[derive(Deserialize, JsonSchema)]
struct CourseQuery {
    #[serde(default)]
    layout: Layout,
}

async fn floor(query: Result<Query<CourseQuery>, QueryRejection>) -> Reply<Floor> {
    let unknown = |_| {
        Refusal::new(StatusCode::BAD_REQUEST, "There is no such layout; use short, full, doorway, turn_round or table.")
    };
    Ok(Json(query.map_err(unknown)?.layout.floor()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct CourseRequest {
    #[serde(default)]
    layout: Layout,
}

async fn start_course(State(session): Shared, Body(request): Body<CourseRequest>) -> Reply<Status> {
    let (visit, model) =
        (session.clinic.journal.current(), session.clinic.models.in_use().model.map(|model| model.name));
    let task = visit.as_ref().and_then(|visit| visit.tasks()?.cues().first().copied());
    let setup = session.clinic.course_setup(&session.live);
    let result = session.live.drive.start_course(request.layout, task.unwrap_or(Cue::Left))?;
    session.live.changes.announce();
    let changes = session.live.changes.clone();
    tokio::spawn(async move {
        if let (Ok(ended), Some(attendee)) = (result.await, visit.as_ref().and_then(|visit| visit.attendee.as_ref())) {
            attendee.note(outcome_of(&ended, model, setup), ended.simulated);
            // On this thread, so that no status tells of a result that a crash could still lose. Nothing is armed.
            attendee.save();
        }
        changes.announce();
    });
    Ok(Json(Status::of(&session)))
}

fn outcome_of(ended: &CourseStatus, model: Option<String>, setup: Option<Setup>) -> Outcome {
    let Score { seconds, collisions, unwanted_moves, .. } = ended.scene.score;
    let finished = ended.state == CourseState::Finished;
    Outcome::Course { layout: ended.scene.layout, seconds, finished, collisions, unwanted_moves, model, setup }
}

async fn end_course(State(session): Shared) -> Json<Status> {
    session.live.drive.end_course();
    Json(Status::of(&session))
}
