//! Who may do what: tokens, and the Host and Origin checks that keep other web pages out.

use super::reply::Refusal;
use crate::config::ServerConfig;
use crate::error::{Result, fail};
use axum::extract::{Query, Request, State};
use axum::http::header::{self, HeaderName, HeaderValue};
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use subtle::ConstantTimeEq;

/// The route that may take as long as its body keeps coming.
pub const UPLOAD: &str = "/v1/archives";
const MIN_TOKEN: usize = 16;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Right {
    Public,
    Watch,
    Control,
}

impl Right {
    /// Reading needs the right to watch and all else the right to control, so a new route cannot be left open.
    pub fn needed(method: &Method, path: &str) -> Self {
        let public = ["/", "/healthz", "/v1/openapi.json"].contains(&path) || path.starts_with("/console/");
        match *method {
            Method::GET | Method::HEAD if public => Self::Public,
            // A robot holds the watch token, and has no business with the clinic's records.
            _ if path.starts_with("/v1/people") || ["/v1/folders", "/v1/chairs", "/v1/tablet"].contains(&path) => {
                Self::Control
            }
            Method::GET | Method::HEAD => Self::Watch,
            _ => Self::Control,
        }
    }
}

pub struct Access {
    /// Digests, so that comparing takes the same time whatever the length.
    tokens: Vec<([u8; 32], Right)>,
    config: ServerConfig,
}

impl Access {
    pub fn new(config: &ServerConfig) -> Result<Self> {
        if config.control_token_file.is_none() && !config.listen.ip().is_loopback() {
            fail!(
                Config,
                "Listening on {} would let other computers read the EEG and resume a stopped chair; set control_token_file under [server], or listen on 127.0.0.1.",
                config.listen
            );
        }
        if config.control_token_file.is_none() && config.watch_token_file.is_some() {
            fail!(Config, "With only watch_token_file nobody could press stop; set control_token_file too.");
        }
        let files = [(&config.control_token_file, Right::Control), (&config.watch_token_file, Right::Watch)];
        let tokens =
            files.into_iter().filter_map(|(path, right)| Some(read_token(path.as_ref()?).map(|token| (token, right))));
        let tokens: Vec<_> = tokens.collect::<Result<_>>()?;
        if matches!(tokens.as_slice(), [(control, _), (watch, _)] if control == watch) {
            fail!(Config, "The watch and control tokens are the same, so watchers could control; give each its own.");
        }
        Ok(Self { tokens, config: config.clone() })
    }

    fn admit(&self, request: &Request) -> Result<(), Refusal> {
        let text = |name| request.headers().get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let host = text(header::HOST).unwrap_or_default();
        if !self.is_our_host(host) {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "This server does not go by that name; add it to allowed_hosts under [server].",
            ));
        }
        if text(header::ORIGIN).is_some_and(|origin| !self.is_our_origin(origin, host, request.method())) {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "Other web pages may not use this server; allowed_origins under [server] lets one watch.",
            ));
        }
        match self.right_of(token_of(request).as_deref()) {
            right if right >= Right::needed(request.method(), request.uri().path()) => Ok(()),
            Right::Watch => {
                Err(Refusal::new(StatusCode::FORBIDDEN, "This token may only watch; use the control token."))
            }
            _ => Err(Refusal::new(
                StatusCode::UNAUTHORIZED,
                "This server needs a valid token; send it as \"Authorization: Bearer TOKEN\".",
            )),
        }
    }

    /// A page can point a name of its own at us (DNS rebinding), but not an address.
    fn is_our_host(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
        let name = authority.host();
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        address.is_ok_and(|address| address.is_loopback() || !self.config.listen.ip().is_loopback())
            || self
                .config
                .allowed_hosts
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|allowed| allowed.eq_ignore_ascii_case(name))
    }

    fn is_our_origin(&self, origin: &str, host: &str, method: &Method) -> bool {
        let listed = self
            .config
            .allowed_origins
            .iter()
            .any(|allowed| allowed.trim_end_matches('/').eq_ignore_ascii_case(origin));
        (listed && method == Method::GET)
            || origin.split_once("://").is_some_and(|(_, authority)| authority.eq_ignore_ascii_case(host))
    }

    fn right_of(&self, token: Option<&str>) -> Right {
        if self.tokens.is_empty() {
            return Right::Control;
        }
        let offered = Sha256::digest(token.unwrap_or_default().trim());
        self.tokens.iter().find(|(known, _)| known.ct_eq(&offered).into()).map_or(Right::Public, |(_, right)| *right)
    }
}

fn read_token(path: &Path) -> Result<[u8; 32]> {
    let text = crate::recording::text::read_to_string(path)?;
    let token = text.trim();
    if token.len() < MIN_TOKEN || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        fail!(
            Config,
            "The token in {} must be at least {MIN_TOKEN} characters with no spaces; make one with `openssl rand -hex 24`.",
            path.display()
        );
    }
    Ok(Sha256::digest(token).into())
}

pub fn token_of(request: &Request) -> Option<String> {
    let header = request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let bearer = header.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.into());
    // A browser cannot put a header on a WebSocket or a frame.
    bearer.or_else(|| Query::<HashMap<String, String>>::try_from_uri(request.uri()).ok()?.0.remove("token"))
}

/// Wraps every route.
pub async fn guard(State(access): State<Arc<Access>>, request: Request, next: Next) -> Response {
    answer(access.admit(&request), request, next).await
}

/// In time, and with the headers that protect a page.
pub async fn answer(admitted: Result<(), Refusal>, request: Request, next: Next) -> Response {
    let late = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "The request took too long; try again.");
    let mut response = match admitted {
        Ok(()) if request.uri().path() == UPLOAD => next.run(request).await,
        Ok(()) => tokio::time::timeout(REQUEST_TIMEOUT, next.run(request)).await.map_err(late).into_response(),
        Err(refusal) => refusal.into_response(),
    };
    let challenge = (response.status() == StatusCode::UNAUTHORIZED).then_some((header::WWW_AUTHENTICATE, "Bearer"));
    let protections = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
    ];
    for (name, value) in protections.into_iter().chain(challenge) {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
