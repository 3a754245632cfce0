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
    "" ".js": "main" "tablet";
    "frame/" ".js": "alerts" "badges" "clicks" "focus" "header" "headline" "journey" "router" "visit";
    "link/" ".js": "api" "lease" "stops" "stream";
    "parts/" ".js": "chart" "dom" "history" "models" "next" "plan" "sound" "tasks" "words";
    "parts/riding/" ".js": "awake" "driving" "hold" "pairing" "prompts" "rider" "signs" "trial";
    "parts/signal/" ".js": "bars" "head" "traces" "without";
    "screens/driving/" ".html": "chair" "drive" "practice" "riding" "settings";
    "screens/driving/" ".js": "chair" "drive" "practice" "riding" "settings";
    "screens/learning/" ".html": "calibrate" "check" "cues" "feedback" "report" "train";
    "screens/learning/" ".js": "calibrate" "check" "cues" "feedback" "report" "train";
    "screens/visit/" ".html": "contact" "discard" "headset" "people" "progress";
    "screens/visit/" ".js": "contact" "discard" "headset" "people" "progress";
    "styles/" ".css": "base" "frame" "screens" "stage";
};

pub const PAGE: &str = include_str!("index.html");
/// For a paired tablet: the rider's view and the stop.
pub const TABLET_PAGE: &str = include_str!("tablet.html");

pub fn router<S: Clone + Send + Sync + 'static>(page: &'static str) -> Router<S> {
    FILES.iter().copied().chain([("/", page)]).fold(Router::new(), |router, (path, text)| {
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
    use std::path::Path;

    #[test]
    fn every_file_in_the_consoles_folders_is_embedded() {
        let console = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/console");
        for file in crate::recording::folder::files_within(&console, 3).unwrap() {
            let is_embedded = FILES.iter().any(|(route, _)| file.ends_with(&route[1..]));
            assert!(is_embedded || file.parent() == Some(&console), "{file:?} is not embedded");
        }
    }
}
