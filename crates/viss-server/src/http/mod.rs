//! The HTTP interface: routes, and the layers around them.

mod access;
mod body;
mod jobs;
mod observe;
mod page;
mod spec;
mod verify;

use std::convert::Infallible;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::DefaultBodyLimit;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, middleware};
use futures_util::stream::{self, StreamExt};
use metrics_exporter_prometheus::PrometheusHandle;
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::set_header::SetResponseHeaderLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use viss_core::Limits;

use crate::jobs::Jobs;
use crate::pool::Pool;
use crate::problem::Problem;
use crate::settings::Settings;

struct Context {
    pool: Arc<Pool>,
    jobs: Arc<Jobs>,
    limits: Limits,
    access: access::Access,
    bodies: body::Budget,
    metrics: PrometheusHandle,
    draining: CancellationToken,
}

type App = Arc<Context>;

pub fn router(
    settings: &Settings,
    pool: Arc<Pool>,
    jobs: Arc<Jobs>,
    draining: CancellationToken,
) -> anyhow::Result<Router> {
    let (access, bodies) = (access::Access::new(settings), body::Budget::new(settings.max_body));
    let metrics = observe::install_metrics()?;
    let app =
        Arc::new(Context { pool, jobs, limits: settings.limits.get(), access, bodies, metrics, draining });
    let (api, spec) = OpenApiRouter::with_openapi(spec::frame())
        .routes(routes!(verify::verify))
        .routes(routes!(verify::batch))
        .routes(routes!(verify::check))
        .routes(routes!(jobs::submit, jobs::list))
        .routes(routes!(jobs::read, jobs::delete))
        .route_layer(middleware::from_fn_with_state(app.clone(), access::authenticate))
        .routes(routes!(observe::health))
        .routes(routes!(observe::readiness))
        .routes(routes!(observe::metrics))
        .split_for_parts();
    let router = api
        .merge(spec::router(spec)?)
        .merge(page::router())
        .fallback(async || Problem::new(StatusCode::NOT_FOUND, "there is no such route; /docs lists them"))
        .method_not_allowed_fallback(async || {
            Problem::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "this route does not take that method; see the Allow header",
            )
        })
        .layer(CatchPanicLayer::custom(|_| Problem::internal().into_response()));
    let router = match settings.allowed_origins().next() {
        Some(_) => router.layer(access::cors(settings)?),
        None => router,
    };
    let router = router.layer((
        SetResponseHeaderLayer::overriding(
            header::X_CONTENT_TYPE_OPTIONS,
            HeaderValue::from_static("nosniff"),
        ),
        middleware::from_fn_with_state(app.clone(), access::check_origin),
        // `body` has the limit.
        DefaultBodyLimit::disable(),
    ));
    Ok(observe::observed(router).with_state(app))
}

/// The pieces are sent one after another, since joining them would copy a large result.
fn json(pieces: Vec<Vec<u8>>) -> Response {
    let length = pieces.iter().map(Vec::len).sum::<usize>().into();
    let headers = [
        (header::CONTENT_TYPE, HeaderValue::from_static("application/json")),
        (header::CONTENT_LENGTH, length),
    ];
    (headers, Body::from_stream(stream::iter(pieces).map(Ok::<_, Infallible>))).into_response()
}
