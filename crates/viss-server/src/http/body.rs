//! Reading a request's body within limits of size, time and memory.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use futures_util::StreamExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::App;
use crate::problem::Problem;
use viss_request::Submission;

/// All the bodies in memory at once may take this many times the largest.
const BODIES_IN_MEMORY: usize = 8;
/// And at least this many bytes, so that a low limit on one does not limit their number.
const LEAST_BUDGET: usize = 64 << 20;
/// How long a client may take to send a body.
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(120);

pub struct Budget {
    largest: usize,
    /// One permit for each byte.
    memory: Arc<Semaphore>,
}

impl Budget {
    pub fn new(largest: u32) -> Budget {
        let largest = largest as usize;
        Budget { largest, memory: Arc::new(Semaphore::new((BODIES_IN_MEMORY * largest).max(LEAST_BUDGET))) }
    }

    fn too_large(&self) -> Problem {
        Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the body is past the limit of {} bytes", self.largest),
        )
    }

    async fn read(&self, body: Body, held: &mut Vec<OwnedSemaphorePermit>) -> Result<Bytes, Problem> {
        let mut chunks = body.into_data_stream();
        let mut bytes = Vec::new();
        while let Some(chunk) = chunks.next().await {
            let chunk =
                chunk.map_err(|error| Problem::malformed(format!("the body could not be read: {error}")))?;
            if bytes.len() + chunk.len() > self.largest {
                return Err(self.too_large());
            }
            let permit = self.memory.clone().try_acquire_many_owned(chunk.len() as u32);
            let permit = permit
                .map_err(|_| Problem::unavailable("the limit on memory for request bodies is reached"))?;
            match held.first_mut() {
                Some(earlier) => earlier.merge(permit),
                None => held.push(permit),
            }
            bytes.extend_from_slice(&chunk);
        }
        Ok(bytes.into())
    }
}

/// What was sent, and the memory that it may use until this is dropped.
pub struct Upload(
    pub Submission,
    #[expect(dead_code, reason = "held for its drop")] pub Vec<OwnedSemaphorePermit>,
);

impl FromRequest<App> for Upload {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Upload, Problem> {
        let (parts, body) = request.into_parts();
        let text = |name| parts.headers.get(name).and_then(|value| value.to_str().ok());
        if text(header::CONTENT_LENGTH)
            .and_then(|length| length.parse().ok())
            .is_some_and(|length: usize| length > app.bodies.largest)
        {
            return Err(app.bodies.too_large());
        }
        let mut held = Vec::new();
        let too_slow =
            |_| Problem::new(StatusCode::REQUEST_TIMEOUT, "the body did not arrive within the time limit");
        let body = tokio::time::timeout(UPLOAD_TIMEOUT, app.bodies.read(body, &mut held))
            .await
            .map_err(too_slow)??;
        let query = parts.uri.query().unwrap_or_default().into();
        let is_multipart =
            text(header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("multipart/form-data"));
        if !is_multipart || body.trim_ascii_start().starts_with(b"{") {
            return Ok(Upload(Submission { query, body, second: None }, held));
        }
        let (body, second) = files(Request::from_parts(parts, body.into())).await?;
        Ok(Upload(Submission { query, body, second }, held))
    }
}

/// The one or two parts of a multipart body, whatever their names.
async fn files(request: Request) -> Result<(Bytes, Option<Bytes>), Problem> {
    let unreadable =
        |cause: String| Problem::malformed(format!("the multipart body could not be read: {cause}"));
    let mut multipart =
        Multipart::from_request(request, &()).await.map_err(|error| unreadable(error.body_text()))?;
    let mut next = async || match multipart.next_field().await? {
        Some(field) => field.bytes().await.map(Some),
        None => Ok(None),
    };
    let mut parts = [None, None, None];
    for part in &mut parts {
        *part = next().await.map_err(|error| unreadable(error.body_text()))?;
    }
    match parts {
        [Some(first), second, None] => Ok((first, second)),
        _ => Err(Problem::invalid("a multipart body needs one or two parts: the system, and its points")),
    }
}
