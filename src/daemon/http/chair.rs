//! The routes of the chair: finding, connecting and testing it.

use super::openapi::{Api, Form, json};
use super::reply::{Body, Reply};
use crate::clinic::chair::choice::ChairChoice;
use crate::clinic::chair::{Chair, ChairsInSight};
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::{Error, Result};
use crate::os::threads::off_thread;
use crate::pilot::Choice;
use axum::Json;
use axum::extract::State;
use axum::http::Method;
use schemars::JsonSchema;
use serde::Deserialize;
use std::sync::Arc;

type Shared = State<Arc<Session>>;

#[rustfmt::skip]
pub fn routes(api: Api) -> Api {
    let status = json::<Status>();
    api.route(Method::GET, "/v1/chairs", (Form::Nothing, json::<ChairsInSight>()), "The ways to connect a chair", in_sight)
        .route(Method::PUT, "/v1/chair", (json::<ChairChoice>(), status), "Disarm, and keep a bridge to this chair running", connect)
        .route(Method::DELETE, "/v1/chair", (Form::Nothing, status), "End that bridge, and forget the chair", disconnect)
        .route(Method::POST, "/v1/chair/test", (json::<TestMove>(), status), "One short move, while disarmed and with the attendant's key held", test)
}

fn chair(session: &Session) -> Result<Chair> {
    let none = "Only a clinic connects a chair; for this session, start `intentd bridge` beside it.";
    session.chair.clone().ok_or_else(|| Error::Output(none.into()))
}

async fn in_sight(State(session): Shared) -> Reply<ChairsInSight> {
    let chair = chair(&session)?;
    Ok(Json(off_thread(move || Ok(chair.in_sight())).await?))
}

async fn connect(State(session): Shared, Body(choice): Body<ChairChoice>) -> Reply<Status> {
    choose(&session, Some(choice)).await
}

async fn disconnect(State(session): Shared) -> Reply<Status> {
    choose(&session, None).await
}

async fn choose(session: &Session, choice: Option<ChairChoice>) -> Reply<Status> {
    let chair = chair(session)?;
    off_thread(move || chair.choose(choice)).await?;
    Ok(Json(Status::of(session)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TestMove {
    direction: Direction,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "TestDirection")]
enum Direction {
    Forward,
    Back,
    Left,
    Right,
}

async fn test(State(session): Shared, Body(TestMove { direction }): Body<TestMove>) -> Reply<Status> {
    session.live.drive.test_wheels(match direction {
        Direction::Forward => Choice::Forward,
        Direction::Back => Choice::Back,
        Direction::Left => Choice::Left,
        Direction::Right => Choice::Right,
    })?;
    Ok(Json(Status::of(&session)))
}
