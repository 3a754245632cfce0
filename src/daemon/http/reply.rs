//! JSON in and out, with errors as sentences.

use crate::error::Error;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, Request};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub type Reply<T> = Result<Json<T>, Refusal>;

#[derive(Debug, Serialize, JsonSchema)]
pub struct Refusal {
    #[serde(skip)]
    status: StatusCode,
    /// What was found and what to do, as a sentence.
    error: String,
}

impl Refusal {
    pub fn new(status: StatusCode, error: impl Into<String>) -> Self {
        Self { status, error: error.into() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let text = error.for_console();
        let status = match error.into_its_kind() {
            Error::Config(_) => StatusCode::BAD_REQUEST,
            Error::Io { source, .. } if source.kind() == std::io::ErrorKind::NotFound => StatusCode::NOT_FOUND,
            Error::Io { .. } => StatusCode::INTERNAL_SERVER_ERROR,
            Error::Output(_) | Error::Source(_) => StatusCode::CONFLICT,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self::new(status, text)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, Json(&self)).into_response()
    }
}

/// Gives the refusals that axum makes itself, such as a wrong method or a failed upgrade, the form of ours.
pub async fn as_refusal(response: Response) -> Response {
    let is_json = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    if is_json || response.status().as_u16() < 400 {
        return response;
    }
    let (mut head, body) = response.into_parts();
    let detail = axum::body::to_bytes(body, 1024).await.unwrap_or_default();
    let error = match String::from_utf8_lossy(&detail).trim_end_matches('.') {
        "" if head.status == StatusCode::METHOD_NOT_ALLOWED => {
            "This route does not take that method; see /v1/openapi.json.".into()
        }
        detail => format!("The request is not valid ({detail}); see /v1/openapi.json."),
    };
    head.headers.remove(header::CONTENT_TYPE);
    head.headers.remove(header::CONTENT_LENGTH);
    (head.headers, Refusal::new(head.status, error)).into_response()
}

/// A JSON request body. An empty one means `{}`.
pub struct Body<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned> FromRequest<S> for Body<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, state: &S) -> Result<Self, Refusal> {
        let bytes = Bytes::from_request(request, state).await;
        let bytes = bytes
            .map_err(|error| Refusal::new(error.status(), "The request is too large or was cut short; send less."))?;
        let text = if bytes.is_empty() { b"{}" } else { bytes.trim_ascii_start() };
        // serde would also take an array of the fields in order.
        if !text.starts_with(b"{") {
            let error = "The request is not valid (it is not a JSON object); see /v1/openapi.json.";
            return Err(Refusal::new(StatusCode::BAD_REQUEST, error));
        }
        let parsed = serde_json::from_slice(text);
        let invalid = |error| format!("The request is not valid ({error}); see /v1/openapi.json.");
        parsed.map(Self).map_err(|error| Refusal::new(StatusCode::BAD_REQUEST, invalid(error)))
    }
}
