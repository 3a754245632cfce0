//! Builds the router and its OpenAPI description from one table, so that they cannot drift apart.

use super::access::Right;
use super::reply::Refusal;
use crate::daemon::session::Session;
use axum::Router;
use axum::handler::Handler;
use axum::http::{Method, StatusCode, header};
use axum::routing::{MethodFilter, get, on};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value, json};
use std::sync::Arc;

type SchemaOf = fn(&mut SchemaGenerator) -> Schema;

/// The form of a request or a response.
#[derive(Clone, Copy)]
pub enum Form {
    Nothing,
    Json(SchemaOf),
    Text(&'static str),
    /// A WebSocket whose text frames each hold one of these.
    Socket(&'static [SchemaOf]),
}

pub const fn schema<T: JsonSchema>() -> SchemaOf {
    SchemaGenerator::subschema_for::<T>
}

pub const fn json<T: JsonSchema>() -> Form {
    Form::Json(schema::<T>())
}

pub struct Api {
    router: Router<Arc<Session>>,
    paths: Value,
    requests: SchemaGenerator,
    responses: SchemaGenerator,
}

impl Api {
    pub fn new() -> Self {
        let settings =
            SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = "/components/schemas".into());
        Self {
            router: Router::new(),
            paths: json!({}),
            requests: settings.clone().into_generator(),
            responses: settings.for_serialize().into_generator(),
        }
    }

    pub fn route<T: 'static>(
        mut self,
        method: Method,
        path: &str,
        (takes, gives): (Form, Form),
        summary: &str,
        handler: impl Handler<T, Arc<Session>>,
    ) -> Self {
        let refusal = content(json::<Refusal>(), &mut self.responses);
        let code = if matches!(gives, Form::Socket(_)) { "101" } else { "200" };
        let (security, needs) = match Right::needed(&method, path) {
            Right::Public => (json!([]), "Needs no token."),
            Right::Watch => {
                (json!([{}, {"header": []}, {"query": []}]), "Needs the watch or control token, if tokens are set.")
            }
            Right::Control => {
                (json!([{}, {"header": []}, {"query": []}]), "Needs the control token, if tokens are set.")
            }
        };
        let mut operation = json!({
            "summary": summary,
            "description": needs,
            "security": security,
            "responses": {
                code: {"description": summary, "content": content(gives, &mut self.responses)},
                "default": {"description": "A refusal", "content": refusal},
            },
        });
        if !matches!(takes, Form::Nothing) {
            operation["requestBody"] = json!({"content": content(takes, &mut self.requests)});
        }
        if let Some((name, _)) = path.split_once('{').and_then(|(_, rest)| rest.split_once('}')) {
            let schema = json!({"type": "string", "minLength": 1});
            operation["parameters"] = json!([{"name": name, "in": "path", "required": true, "schema": schema}]);
        }
        self.paths[path][method.as_str().to_lowercase()] = operation;
        self.router = self.router.route(path, on(MethodFilter::try_from(method).unwrap_or(MethodFilter::GET), handler));
        self
    }

    /// Another answer that a GET route can give.
    pub fn also(mut self, path: &str, status: StatusCode, gives: Form, description: &str) -> Self {
        let response = json!({"description": description, "content": content(gives, &mut self.responses)});
        self.paths[path]["get"]["responses"][status.as_str()] = response;
        self
    }

    pub fn finish(mut self) -> Router<Arc<Session>> {
        // A type that goes both ways keeps its request's form, which requires less and so is true of both.
        let mut schemas = self.responses.take_definitions(true);
        schemas.extend(self.requests.take_definitions(true));
        let document = json!({
            "openapi": "3.1.0",
            "info": {"title": "intentd", "version": env!("CARGO_PKG_VERSION"), "description": env!("CARGO_PKG_DESCRIPTION")},
            "paths": self.paths,
            "components": {
                "schemas": schemas,
                "securitySchemes": {"header": {"type": "http", "scheme": "bearer"}, "query": {"type": "apiKey", "in": "query", "name": "token"}},
            },
        });
        self.router.route("/v1/openapi.json", get(([(header::CONTENT_TYPE, "application/json")], document.to_string())))
    }
}

fn content(form: Form, schemas: &mut SchemaGenerator) -> Value {
    match form {
        Form::Nothing => json!({}),
        Form::Json(schema) => json!({"application/json": {"schema": schema(schemas)}}),
        Form::Text(kind) => json!({kind: {"schema": {"type": "string"}}}),
        Form::Socket(kinds) => {
            json!({"application/json": {"schema": {"anyOf": kinds.iter().map(|schema| schema(schemas)).collect::<Vec<_>>()}}})
        }
    }
}
