//! The routes that compute while the client waits.

use std::time::Instant;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderName, header};
use axum::response::{IntoResponse, Response};
use viss_core::{Diagram, Verdict};

use super::App;
use super::body::Upload;
use super::spec::{
    AnyResults, BatchRequest, CheckRequest, DiagramRequest, Files, JobRequest, ManyResults, OneResult,
    SolveRequest, VerifyRequest,
};
use crate::pool::count_points;
use crate::problem::Problem;
use viss_request::{Answer, Confines, Expect, Overrides};

/// Verify one point
///
/// Stores nothing. A proof that fails is a 200 with the status `not_verified`.
#[utoipa::path(post, path = "/v1/verify", tag = "proofs", request_body = VerifyRequest,
    responses((status = OK, description = "What was proved", body = OneResult)))]
pub async fn verify(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    compute(&app, upload, Expect::One).await
}

/// Verify many points of one system
///
/// The body is JSON, a solver's file, or a system and its points as two parts. Options in the
/// query outrank those in the body.
#[utoipa::path(post, path = "/v1/batch", tag = "proofs", params(Overrides),
    request_body(content((BatchRequest = "application/json"), (String = "text/plain"), (Files = "multipart/form-data"))),
    responses((status = OK, description = "A result for each point", body = ManyResults)))]
pub async fn batch(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    compute(&app, upload, Expect::Many).await
}

/// Find all isolated roots, or all real roots in a region
///
/// The body is JSON or a file, with no point. Only `summary.complete` or `region.complete` guarantees that none is missing.
#[utoipa::path(post, path = "/v1/solve", tag = "proofs", params(Overrides, Confines),
    request_body(content((SolveRequest = "application/json"), (String = "text/plain"))),
    responses((status = OK, description = "A result for each root or cluster", body = ManyResults)))]
pub async fn solve(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    compute(&app, upload, Expect::NoPoint).await
}

/// Count the real roots for every value of one parameter
///
/// The request is a solve's, with `vary`. The answer has ranges with an exact number of roots, the events between them, and
/// the branches.
#[utoipa::path(post, path = "/v1/diagram", tag = "proofs",
    params(Overrides, Confines, ("vary" = Option<String>, Query, description = "The parameter and its range, such as a=-1..1")),
    request_body(content((DiagramRequest = "application/json"), (String = "text/plain"))),
    responses((status = OK, description = "The diagram", body = Diagram)))]
pub async fn diagram(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    compute(&app, upload, Expect::Diagram).await
}

/// Draw a diagram
///
/// The body is an answer of /v1/diagram. It is drawn as it is, and not checked.
#[utoipa::path(post, path = "/v1/diagram/svg", tag = "proofs",
    params(("variable" = Option<String>, Query, description = "The variable that is drawn upward; by default the first")),
    request_body = Diagram,
    responses((status = OK, description = "The picture", body = String, content_type = "image/svg+xml")))]
pub async fn picture(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    let submission = upload.0.clone();
    let svg = app.pool.answer(move |_| Ok(submission.picture()?)).await?;
    Ok(([(header::CONTENT_TYPE, "image/svg+xml")], svg).into_response())
}

/// Verify the body's points, or solve it if it has none
///
/// For a caller that passes on what a person typed. It answers as /v1/verify, /v1/batch, /v1/solve or /v1/diagram would.
#[utoipa::path(post, path = "/v1/answer", tag = "proofs", params(Overrides, Confines),
    request_body(content((JobRequest = "application/json"), (String = "text/plain"), (Files = "multipart/form-data"))),
    responses((status = OK, description = "One result, or a result for each point or root", body = AnyResults)))]
pub async fn answer(State(app): State<App>, upload: Upload) -> Result<Response, Problem> {
    compute(&app, upload, Expect::Anything).await
}

/// Prove a stored result or batch again
///
/// Every claim in it is proved of the given system, with no search and trusting nothing in it.
#[utoipa::path(post, path = "/v1/check", tag = "proofs", request_body = CheckRequest,
    responses((status = OK, description = "The verdict", body = Verdict)))]
pub async fn check(State(app): State<App>, upload: Upload) -> Result<Json<Verdict>, Problem> {
    let body = upload.0.body.clone();
    let limits = app.limits;
    app.pool.answer(move |control| Ok(viss_request::check(&body, limits, control)?.into())).await.map(Json)
}

async fn compute(app: &App, upload: Upload, expect: Expect) -> Result<Response, Problem> {
    let submission = upload.0.clone();
    let limits = app.limits;
    let most_bytes = app.max_result;
    let mut spool = app.answers.spool();
    let (spool, timing) = app
        .pool
        .answer(move |control| {
            let start = Instant::now();
            let work = submission.prepare(expect, &Overrides::default(), limits, control)?;
            let read = start.elapsed();
            let last = if work.is_a_diagram() {
                work.diagram_json(most_bytes, None, control)?
            } else {
                let request = work.request()?;
                let (last, ending) = Answer::new(&work, &request, most_bytes)
                    .write(control, &mut |piece| spool.push(piece.json))?;
                count_points(&ending.summary);
                last
            };
            let proved = start.elapsed();
            spool.push(last.json)?;
            let [read, prove, write] =
                [read, proved - read, start.elapsed() - proved].map(|time| time.as_secs_f64() * 1e3);
            Ok((spool, format!("read;dur={read:.3}, prove;dur={prove:.3}, write;dur={write:.3}")))
        })
        .await?;
    Ok(([(HeaderName::from_static("server-timing"), timing)], spool.into_response()).into_response())
}
