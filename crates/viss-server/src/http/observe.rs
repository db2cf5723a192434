//! What operators see: probes, metrics, request ids and the log of requests.

use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::HeaderValue;
use axum::middleware::{self, Next};
use axum::response::Response;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tower_http::request_id::{MakeRequestId, PropagateRequestIdLayer, RequestId, SetRequestIdLayer};
use tower_http::trace::TraceLayer;

use super::App;
use crate::problem::Problem;

const LATENCY_BUCKETS: [f64; 9] = [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 1.0, 10.0, 60.0];
/// Samples pile up in memory until they are folded into the buckets.
const FOLD_SAMPLES_EVERY: Duration = Duration::from_secs(2);
/// A probe waits no longer for the database.
const PROBE_TIMEOUT: Duration = Duration::from_secs(2);
/// The most of a client's own request id that goes into the log.
const LONGEST_LOGGED_ID: usize = 128;

pub fn install_metrics() -> anyhow::Result<PrometheusHandle> {
    let handle = PrometheusBuilder::new().set_buckets(&LATENCY_BUCKETS)?.install_recorder()?;
    let upkeep = handle.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(FOLD_SAMPLES_EVERY).await;
            upkeep.run_upkeep();
        }
    });
    Ok(handle)
}

#[derive(Clone)]
struct NewId;

impl MakeRequestId for NewId {
    fn make_request_id<B>(&mut self, _: &Request<B>) -> Option<RequestId> {
        HeaderValue::try_from(uuid::Uuid::now_v7().to_string()).ok().map(RequestId::new)
    }
}

/// The pattern, not the path: the path is a user's text, and has no end of values.
fn route(request: &Request) -> &str {
    request.extensions().get().map_or("unknown", MatchedPath::as_str)
}

/// Gives every request an id, a line in the log and a place in the metrics.
pub fn observed(router: Router<App>) -> Router<App> {
    let span = |request: &Request| {
        let id = request.headers().get("x-request-id").and_then(|id| id.to_str().ok()).unwrap_or_default();
        let id = &id[..id.len().min(LONGEST_LOGGED_ID)];
        tracing::info_span!("request", id, method = request.method().as_str(), route = route(request))
    };
    let log = |response: &Response, latency: Duration, _: &tracing::Span| {
        tracing::info!(
            status = response.status().as_u16(),
            microseconds = latency.as_micros() as u64,
            "answered"
        );
    };
    router.layer((
        SetRequestIdLayer::x_request_id(NewId),
        PropagateRequestIdLayer::x_request_id(),
        TraceLayer::new_for_http().make_span_with(span).on_response(log).on_failure(()),
        middleware::from_fn(count),
    ))
}

async fn count(request: Request, next: Next) -> Response {
    let route = route(&request).to_string();
    let start = Instant::now();
    let response = next.run(request).await;
    let status = response.status().as_str().to_string();
    metrics::histogram!("viss_http_request_duration_seconds", "route" => route.clone())
        .record(start.elapsed());
    metrics::counter!("viss_http_requests_total", "route" => route, "status" => status).increment(1);
    response
}

async fn promptly<T>(query: impl Future<Output = sqlx::Result<T>>) -> Result<T, Problem> {
    let answer = tokio::time::timeout(PROBE_TIMEOUT, query).await;
    Ok(answer.map_err(|_| Problem::unavailable("the job database does not answer"))??)
}

/// Whether the process is alive
#[utoipa::path(get, path = "/healthz", tag = "operations", responses((status = OK, description = "It is", body = String)))]
pub async fn health() -> &'static str {
    "ok\n"
}

/// Whether it should be sent requests
#[utoipa::path(get, path = "/readyz", tag = "operations",
    responses((status = OK, description = "The database takes a write, jobs are not stuck waiting for it, and the server is not draining", body = String)))]
pub async fn readiness(State(app): State<App>) -> Result<&'static str, Problem> {
    if app.draining.is_cancelled() {
        return Err(Problem::unavailable("the server is shutting down"));
    }
    promptly(app.jobs.database.probe()).await?;
    if app.jobs.is_stuck() {
        return Err(Problem::unavailable("the job runner is waiting for the database"));
    }
    Ok("ok\n")
}

/// Metrics for Prometheus
#[utoipa::path(get, path = "/metrics", tag = "operations",
    responses((status = OK, description = "The text exposition format", body = String)))]
pub async fn metrics(State(app): State<App>) -> String {
    metrics::gauge!("viss_workers_busy").set(app.pool.busy() as f64);
    metrics::gauge!("viss_jobs_unfinished")
        .set(promptly(app.jobs.database.unfinished()).await.map_or(f64::NAN, |count| count as f64));
    app.metrics.render()
}
