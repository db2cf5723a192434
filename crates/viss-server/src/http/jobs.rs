//! The routes of durable jobs.

use std::time::Duration;

use axum::extract::rejection::{PathRejection, QueryRejection};
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::access::Owner;
use super::body::Upload;
use super::spec::{Files, JobRequest, JobWithResult, Results};
use super::{App, results};
use crate::jobs::{Job, JobStatus};
use crate::problem::Problem;
use viss_request::{Confines, Overrides};

const LONGEST_POLL: Duration = Duration::from_secs(60);
const RESULTS_A_RANGE: u32 = 1000;
const LONGEST_KEY: usize = 255;
/// The usual and the largest number of jobs in a page.
const PAGE: (u32, u32) = (50, 1000);

/// A job that is on disk.
#[derive(Serialize, ToSchema)]
pub struct Accepted {
    id: String,
    status: JobStatus,
}

/// Jobs, newest first.
#[derive(Serialize, ToSchema)]
pub struct Page {
    jobs: Vec<Job>,
    /// The `after` of the next page, if there is one.
    next: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// Jobs in the page; 50 by default.
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<u32>,
    /// The `next` of the page before.
    #[param(format = "uuid")]
    after: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Waiting {
    /// Seconds to wait for the job to end. More than 60 count as 60.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Span {
    /// The index of the first result; 0 by default.
    #[param(maximum = 4294967295_u32)]
    from: Option<u32>,
    /// How many results at most; 1000 by default.
    #[param(maximum = 4294967295_u32)]
    limit: Option<u32>,
}

fn not_found() -> Problem {
    Problem::new(
        StatusCode::NOT_FOUND,
        "there is no such job; it may be another key's, or past its retention",
    )
}

fn job_id(path: Result<Path<String>, PathRejection>) -> Result<String, Problem> {
    path.ok().and_then(|Path(id)| Uuid::try_parse(&id).ok()).map(|id| id.to_string()).ok_or_else(not_found)
}

fn parameters<T>(query: Result<Query<T>, QueryRejection>) -> Result<T, Problem> {
    query.map(|Query(parameters)| parameters).map_err(|rejection| Problem::invalid(rejection.body_text()))
}

/// Submit a job
///
/// Takes the body of /v1/verify, /v1/batch or /v1/solve. Once it is answered, the job is on disk.
#[utoipa::path(post, path = "/v1/jobs", tag = "jobs",
    params(Overrides, Confines, ("Idempotency-Key" = Option<String>, Header, nullable = false, max_length = 255,
        description = "A repeat of a request under the same key gives the first job")),
    request_body(content((JobRequest = "application/json"), (String = "text/plain"), (Files = "multipart/form-data"))),
    responses((status = ACCEPTED, description = "The job", body = Accepted,
        headers(("Location" = String, description = "Where to read it")))))]
pub async fn submit(
    State(app): State<App>,
    Extension(Owner(owner)): Extension<Owner>,
    headers: HeaderMap,
    upload: Upload,
) -> Result<Response, Problem> {
    let key = match headers.get("idempotency-key").map(|key| key.to_str()) {
        None | Some(Ok("")) => None,
        Some(Ok(key)) if key.len() <= LONGEST_KEY => Some(key),
        Some(_) => {
            return Err(Problem::malformed(format!(
                "Idempotency-Key must be at most {LONGEST_KEY} ASCII characters"
            )));
        }
    };
    let (id, status) = app.jobs.submit(&owner, key, upload.0.clone()).await?;
    Ok((StatusCode::ACCEPTED, [(header::LOCATION, format!("/v1/jobs/{id}"))], Json(Accepted { id, status }))
        .into_response())
}

/// List this key's jobs
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", params(Paging),
    responses((status = OK, description = "A page of jobs", body = Page)))]
pub async fn list(
    State(app): State<App>,
    Extension(Owner(owner)): Extension<Owner>,
    query: Result<Query<Paging>, QueryRejection>,
) -> Result<Json<Page>, Problem> {
    let paging = parameters(query)?;
    let limit = paging.limit.unwrap_or(PAGE.0);
    if !(1..=PAGE.1).contains(&limit) {
        return Err(Problem::invalid(format!("limit must be from 1 to {}", PAGE.1)));
    }
    let after = paging.after.map_or(Ok(Uuid::max()), |id| Uuid::try_parse(&id));
    let after = after.map_err(|_| Problem::invalid("after must be the `next` of a page"))?;
    let mut jobs = app.jobs.database.jobs(&owner, &after.to_string(), i64::from(limit) + 1).await?;
    let more = jobs.len() > limit as usize;
    jobs.truncate(limit as usize);
    Ok(Json(Page { next: jobs.last().filter(|_| more).map(|last| last.id.clone()), jobs }))
}

/// Read a job
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", params(("id" = String, Path), Waiting),
    responses((status = OK, description = "The job, with its result if it is done", body = JobWithResult)))]
pub async fn read(
    State(app): State<App>,
    Extension(Owner(owner)): Extension<Owner>,
    path: Result<Path<String>, PathRejection>,
    query: Result<Query<Waiting>, QueryRejection>,
) -> Result<Response, Problem> {
    let patience = match parameters(query)?.wait.unwrap_or(0.0) {
        seconds @ 0.0.. => Duration::from_secs_f64(seconds.min(LONGEST_POLL.as_secs_f64())),
        _ => return Err(Problem::invalid("wait must be a number of seconds, 0 or more")),
    };
    answer(&app, app.jobs.wait_for(&owner, &job_id(path)?, patience).await?).await
}

/// Cancel an unfinished job, or delete a finished one
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", params(("id" = String, Path)),
    responses((status = OK, description = "It is cancelled, and its computation stops", body = JobWithResult),
        (status = NO_CONTENT, description = "It had finished, and is deleted")))]
pub async fn delete(
    State(app): State<App>,
    Extension(Owner(owner)): Extension<Owner>,
    path: Result<Path<String>, PathRejection>,
) -> Result<Response, Problem> {
    let id = job_id(path)?;
    if app.jobs.cancel(&owner, &id).await? {
        return answer(&app, app.jobs.database.job(&owner, &id).await?).await;
    }
    app.jobs
        .database
        .delete(&owner, &id)
        .await?
        .then(|| StatusCode::NO_CONTENT.into_response())
        .ok_or_else(not_found)
}

/// Read a range of a done job's results
#[utoipa::path(get, path = "/v1/jobs/{id}/results", tag = "jobs", params(("id" = String, Path), Span),
    responses((status = OK, description = "Those of the range that the batch has", body = Results)))]
pub async fn results(
    State(app): State<App>,
    Extension(Owner(owner)): Extension<Owner>,
    path: Result<Path<String>, PathRejection>,
    query: Result<Query<Span>, QueryRejection>,
) -> Result<Response, Problem> {
    let Span { from, limit } = parameters(query)?;
    let job = app.jobs.database.job(&owner, &job_id(path)?).await?.ok_or_else(not_found)?;
    if job.status != JobStatus::Done {
        return Err(Problem::invalid("the job is not done, so it has no results"));
    }
    let from = i64::from(from.unwrap_or(0));
    results::range(&app.jobs.database, &job.id, from..from + i64::from(limit.unwrap_or(RESULTS_A_RANGE)))
        .await
}

/// The stored result is JSON already, and may be large, so it is put in as it is.
async fn answer(app: &App, job: Option<Job>) -> Result<Response, Problem> {
    let job = job.ok_or_else(not_found)?;
    let mut fields = serde_json::to_vec(&job).map_err(|_| Problem::internal())?;
    fields.pop();
    fields.extend(br#","result":"#);
    if job.status == JobStatus::Done {
        return results::whole(&app.jobs.database, &job.id, fields).await?.ok_or_else(not_found);
    }
    fields.extend(b"null}");
    Ok(([(header::CONTENT_TYPE, "application/json")], fields).into_response())
}
