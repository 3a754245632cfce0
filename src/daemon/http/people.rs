//! The routes of a clinic: its people, and the choice of a source.

use super::download::{attachment, streamed};
use super::openapi::{Api, Form, json};
use super::reply::{Body, Refusal, Reply};
use crate::clinic::admission::{Admission, NewPerson, PersonChange};
use crate::clinic::sources::{self, InSight, SourceChoice};
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::{Error, Result};
use crate::os::threads::{off_thread, to_completion};
use crate::people::archive::Archive;
use crate::people::person::Person;
use crate::people::results::{self, VisitRecord};
use crate::people::take_in::Unclaimed;
use crate::people::{People, Summary};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::{Method, header};
use axum::response::IntoResponse;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

type Shared = State<Arc<Session>>;

const ZIP: &str = "application/zip";

#[rustfmt::skip]
pub fn routes(api: Api) -> Api {
    use Form::{Nothing, Text};
    let (status, person) = (json::<Status>(), json::<Person>());
    api.route(Method::GET, "/v1/sources", (Nothing, json::<InSight>()), "The headsets and streams in sight; takes a few seconds", sources)
        .route(Method::PUT, "/v1/source", (json::<SourceChoice>(), status), "Stop, and change the source", choose_source)
        .route(Method::GET, "/v1/people", (Nothing, json::<Vec<Summary>>()), "The people, by name", list)
        .route(Method::POST, "/v1/people", (json::<NewPerson>(), person), "Add a person, or take in a folder as one", add)
        .route(Method::GET, "/v1/folders", (Nothing, json::<Vec<Unclaimed>>()), "Folders that could be taken in", folders)
        .route(Method::GET, "/v1/people/{id}", (Nothing, json::<History>()), "A person, with the results of each visit", history)
        .route(Method::PATCH, "/v1/people/{id}", (json::<PersonChange>(), person), "Change a name, the tasks, or the need for the attendant's key", change)
        .route(Method::DELETE, "/v1/people/{id}", (json::<Confirmation>(), status), "Delete a person and all their data", delete)
        .route(Method::GET, "/v1/people/{id}/archive", (Nothing, Text(ZIP)), "All of a person's data", archive)
        .route(Method::PUT, "/v1/person", (json::<PersonChoice>(), status), "Stop, end the visit and begin another person's", choose)
}

fn admission(session: &Session) -> Result<Admission> {
    let none =
        || Error::Output("This session has no people, and its config fixes the source; use `intentd clinic`.".into());
    session.admission.clone().ok_or_else(none)
}

async fn sources(State(session): Shared) -> Reply<InSight> {
    admission(&session)?;
    Ok(Json(off_thread(|| Ok(sources::in_sight())).await?))
}

async fn choose_source(State(session): Shared, Body(choice): Body<SourceChoice>) -> Reply<Status> {
    to_completion(admission(&session)?.choose_source(choice)).await?;
    Ok(Json(Status::of(&session)))
}

async fn list(State(session): Shared) -> Reply<Vec<Summary>> {
    let Some(admission) = &session.admission else { return Ok(Json(Vec::new())) };
    Ok(Json(admission.on_disk(People::list).await?))
}

async fn add(State(session): Shared, Body(person): Body<NewPerson>) -> Reply<Person> {
    Ok(Json(to_completion(admission(&session)?.add(person)).await?))
}

async fn folders(State(session): Shared) -> Reply<Vec<Unclaimed>> {
    Ok(Json(admission(&session)?.on_disk(People::unclaimed).await?))
}

#[derive(Serialize, JsonSchema)]
struct History {
    #[serde(flatten)]
    person: Person,
    /// Those that have a result, oldest first.
    visits: Vec<VisitRecord>,
    /// A sentence for each visit that cannot be read.
    problems: Vec<String>,
}

async fn history(State(session): Shared, Path(id): Path<String>) -> Reply<History> {
    let read = move |people: &People| {
        let folder = people.find(&id)?;
        let (visits, problems) = results::read(&folder)?;
        Ok(History { person: folder.describe(folder.profile()?), visits, problems })
    };
    Ok(Json(admission(&session)?.on_disk(read).await?))
}

async fn change(State(session): Shared, Path(id): Path<String>, Body(change): Body<PersonChange>) -> Reply<Person> {
    Ok(Json(to_completion(admission(&session)?.change(id, change)).await?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Confirmation {
    /// The person's name, typed out.
    confirm: String,
}

async fn delete(State(session): Shared, Path(id): Path<String>, Body(typed): Body<Confirmation>) -> Reply<Status> {
    to_completion(admission(&session)?.delete(id, typed.confirm)).await?;
    Ok(Json(Status::of(&session)))
}

async fn archive(State(session): Shared, Path(id): Path<String>) -> Result<impl IntoResponse, Refusal> {
    let (admission, name) = (admission(&session)?, attachment(&format!("{id}.zip")));
    session.live.recorder.saved().await;
    let archive = admission.on_disk(move |people| Archive::of(&people.find(&id)?)).await?;
    Ok(([(header::CONTENT_TYPE, ZIP)], name, streamed(|out| archive.write(out))?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(extend("required" = ["id"]))]
struct PersonChoice {
    /// An id from /v1/people, or null for nobody.
    #[serde(deserialize_with = "Option::deserialize")]
    id: Option<String>,
}

async fn choose(State(session): Shared, Body(choice): Body<PersonChoice>) -> Reply<Status> {
    to_completion(admission(&session)?.choose(choice.id)).await?;
    Ok(Json(Status::of(&session)))
}
