//! The page at `/`, built into the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

use super::App;

/// Nothing is loaded from elsewhere, and nothing inline is run.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

const FILES: [(&str, &str, &str); 14] = [
    ("/", "text/html; charset=utf-8", include_str!("../../page/index.html")),
    ("/page/style.css", "text/css; charset=utf-8", include_str!("../../page/style.css")),
    ("/page/main.js", "text/javascript; charset=utf-8", include_str!("../../page/main.js")),
    ("/page/batch.js", "text/javascript; charset=utf-8", include_str!("../../page/batch.js")),
    ("/page/diagram.js", "text/javascript; charset=utf-8", include_str!("../../page/diagram.js")),
    ("/page/plane.js", "text/javascript; charset=utf-8", include_str!("../../page/plane.js")),
    ("/page/graph.js", "text/javascript; charset=utf-8", include_str!("../../page/graph.js")),
    ("/page/formula.js", "text/javascript; charset=utf-8", include_str!("../../page/formula.js")),
    ("/page/dom.js", "text/javascript; charset=utf-8", include_str!("../../page/dom.js")),
    ("/page/result.js", "text/javascript; charset=utf-8", include_str!("../../page/result.js")),
    ("/page/reading.js", "text/javascript; charset=utf-8", include_str!("../../page/reading.js")),
    ("/page/special.js", "text/javascript; charset=utf-8", include_str!("../../page/special.js")),
    ("/page/plot.js", "text/javascript; charset=utf-8", include_str!("../../page/plot.js")),
    ("/page/examples.json", "application/json", include_str!("../../page/examples.json")),
];

pub fn router() -> Router<App> {
    FILES.into_iter().fold(Router::new(), |router, (path, kind, text)| {
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::CACHE_CONTROL, "no-cache"),
        ];
        router.route(path, get(async move || (headers, text)))
    })
}
