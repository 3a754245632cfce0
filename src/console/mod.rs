//! The web page, which has no build step. Its files are embedded in the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

/// Each file's route and text, from `"folder/" "extension": "stem" "stem";` lines.
macro_rules! embed {
    ($($folder:literal $extension:literal: $($stem:literal)+;)+) => {
        &[$($((
            concat!("/console/", $folder, $stem, $extension),
            include_str!(concat!($folder, $stem, $extension)),
        )),+),+]
    };
}

const FILES: &[(&str, &str)] = embed! {
    "" ".svg": "icon";
    "" ".js": "main";
    "frame/" ".js": "focus" "header" "headline" "journey" "router";
    "link/" ".js": "api" "lease" "stops" "stream";
    "parts/" ".js": "bars" "chart" "dom" "driving" "head" "history" "hold" "models" "next" "plan" "rider" "signs"
        "sound" "tasks" "traces" "without" "words";
    "screens/" ".html": "calibrate" "check" "contact" "cues" "drive" "feedback" "headset" "people" "practice"
        "progress" "report" "riding" "train";
    "screens/" ".js": "calibrate" "check" "contact" "cues" "drive" "feedback" "headset" "people" "practice"
        "progress" "report" "riding" "train";
    "styles/" ".css": "base" "frame" "screens" "stage";
};

pub fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let page = ("/", include_str!("index.html"));
    FILES.iter().copied().chain([page]).fold(Router::new(), |router, (path, text)| {
        let kind = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/html; charset=utf-8",
        };
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    })
}

#[cfg(test)]
mod tests {
    use super::FILES;
    use std::fs::read_dir;

    #[test]
    fn every_file_in_the_consoles_folders_is_embedded() {
        let console = concat!(env!("CARGO_MANIFEST_DIR"), "/src/console");
        for folder in read_dir(console).unwrap().flatten().filter(|entry| entry.path().is_dir()) {
            for file in read_dir(folder.path()).unwrap().flatten() {
                let route = format!("/console/{}/{}", folder.file_name().display(), file.file_name().display());
                assert!(FILES.iter().any(|(path, _)| *path == route), "{route} is not embedded");
            }
        }
    }
}
