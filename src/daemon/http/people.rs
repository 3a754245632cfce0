//! The routes of a clinic: its people, and the choice of a source.

use super::openapi::{Api, Form, json};
use super::reply::{Body, Refusal, Reply};
use super::transfer::{attachment, streamed, uploaded};
use crate::clinic::admission::Admission;
use crate::clinic::admission::records::{Discarding, NewPerson, PersonChange};
use crate::clinic::sources::{self, InSight, SourceChoice};
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::{Error, Result};
use crate::os::threads::{off_thread, to_completion};
use crate::people::archive::research::Export;
use crate::people::archive::{self, Archive};
use crate::people::person::Person;
use crate::people::progress::Progress;
use crate::people::results::{self, VisitRecord};
use crate::people::take_in::Unclaimed;
use crate::people::{People, Summary};
use axum::Json;
use axum::extract::{Path, Query, Request, State};
use axum::http::{Method, header};
use axum::response::IntoResponse;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};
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
        .route(Method::PATCH, "/v1/people/{id}", (json::<PersonChange>(), person), "Change a name, the tasks, or how they ride and are asked", change)
        .route(Method::DELETE, "/v1/people/{id}", (json::<Confirmation>(), status), "Delete a person and all their data", delete)
        .route(Method::GET, "/v1/people/{id}/archive", (Nothing, Text(ZIP)), "All of a person's data", archive)
        .route(Method::GET, "/v1/people/{id}/research", (Nothing, Text(ZIP)), "Their cued data with no name; EEG can still identify them", research)
        .route(Method::POST, "/v1/people/{id}/discard", (json::<Discarding>(), status), "Undo a visit, deleting nothing", discard)
        .route(Method::POST, super::access::UPLOAD, (Text(ZIP), person), "Take in a person's archive; ?name= gives them another name", take_archive)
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
    /// The ids of those that count for nothing.
    discarded: BTreeSet<String>,
    progress: Progress,
    /// A sentence for each visit that cannot be read.
    problems: Vec<String>,
}

async fn history(State(session): Shared, Path(id): Path<String>) -> Reply<History> {
    let setup = admission(&session)?.visit_of(&id).and_then(|_| session.clinic.course_setup(&session.live));
    let now = setup.map(|setup| (setup, session.live.headset.mind().is_some()));
    let read = move |people: &People| {
        let folder = people.find(&id)?;
        let (profile, (mut visits, problems)) = (folder.profile()?, results::read(&folder)?);
        visits.iter_mut().for_each(|visit| visit.before = None);
        let discarded = profile.discarded.clone();
        let progress =
            Progress::of(&visits.iter().filter(|visit| !discarded.contains(&visit.id)).collect::<Vec<_>>(), now);
        Ok(History { person: folder.describe(profile), visits, discarded, progress, problems })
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

async fn research(State(session): Shared, Path(id): Path<String>) -> Result<impl IntoResponse, Refusal> {
    session.live.recorder.saved().await;
    let export = admission(&session)?.on_disk(move |people| Export::of(people.find(&id)?)).await?;
    Ok(([(header::CONTENT_TYPE, ZIP)], attachment("intentd-research.zip"), streamed(|out| export.write(out))?))
}

async fn take_archive(
    State(session): Shared,
    Query(mut query): Query<HashMap<String, String>>,
    request: Request,
) -> Reply<Person> {
    let length = request.headers().get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
    if length > Some(archive::MOST_BYTES) {
        return Err(archive::too_large().into());
    }
    let admission = admission(&session)?;
    Ok(Json(to_completion(admission.take_archive(uploaded(request.into_body()), query.remove("name"))).await?))
}

async fn discard(State(session): Shared, Path(id): Path<String>, Body(discarding): Body<Discarding>) -> Reply<Status> {
    to_completion(admission(&session)?.discard(id, discarding)).await?;
    Ok(Json(Status::of(&session)))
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
