//! The console's files, embedded in the binary.

use crate::daemon::session::Session;
use axum::Router;
use axum::http::header;
use axum::routing::get;
use std::sync::Arc;

macro_rules! embed {
    ($($name:literal),+) => { [$((concat!("/console/", $name), include_str!(concat!("../console/", $name)))),+] };
}

pub fn router() -> Router<Arc<Session>> {
    let page = ("/", include_str!("../console/index.html"));
    let files = embed!(
        "icon.svg",
        "frame.css",
        "screens.css",
        "main.js",
        "daemon.js",
        "dom.js",
        "contact.js",
        "traces.js",
        "calibrate.js",
        "train.js",
        "drive.js",
        "course.js",
        "practice.js"
    );
    files.into_iter().chain([page]).fold(Router::new(), |router, (path, text)| {
        let kind = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/html; charset=utf-8",
        };
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    })
}
