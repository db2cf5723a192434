//! The HTTP interface: routes, and the layers around them.

mod access;
mod body;
mod jobs;
mod observe;
mod page;
mod results;
mod spec;
mod spool;
mod verify;

use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::extract::DefaultBodyLimit;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, middleware};
use futures_util::Stream;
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
    answers: spool::Room,
    max_result: usize,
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
    let access = access::Access::new(settings);
    let bodies = body::Budget::new(settings.max_body);
    let metrics = observe::install_metrics()?;
    let app = Arc::new(Context {
        pool,
        jobs,
        limits: settings.limits.get(),
        access,
        bodies,
        answers: spool::Room::new(settings.max_result),
        max_result: settings.max_result,
        metrics,
        draining,
    });
    let (api, spec) = OpenApiRouter::with_openapi(spec::frame())
        .routes(routes!(verify::verify))
        .routes(routes!(verify::batch))
        .routes(routes!(verify::solve))
        .routes(routes!(verify::diagram))
        .routes(routes!(verify::picture))
        .routes(routes!(verify::answer))
        .routes(routes!(verify::check))
        .routes(routes!(jobs::submit, jobs::list))
        .routes(routes!(jobs::read, jobs::delete))
        .routes(routes!(jobs::results))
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

/// JSON that is sent piece by piece.
fn json(
    length: Option<usize>,
    pieces: impl Stream<Item = std::io::Result<Bytes>> + Send + 'static,
) -> Response {
    let mut response =
        ([(header::CONTENT_TYPE, HeaderValue::from_static("application/json"))], Body::from_stream(pieces))
            .into_response();
    response.headers_mut().extend(length.map(|length| (header::CONTENT_LENGTH, length.into())));
    response
}
