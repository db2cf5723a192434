//! Durable jobs. `store` is their record, `chunks` their results, `queue` hands them out, and `runner` runs them.

mod chunks;
mod compute;
mod database;
mod lease;
mod queue;
mod runner;
mod store;
mod waits;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use database::Database;
use sha2::{Digest, Sha256};
use store::NewJob;
pub use store::{Job, JobStatus};
use tokio::sync::{Notify, Semaphore};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use viss_core::Limits;
use waits::Waits;

use crate::pool::{Control, Pool};
use crate::problem::Problem;
use crate::settings::Settings;
use viss_request::{Expect, Overrides, Submission};

/// How often a long poll looks for a job that another replica may have finished.
const POLL_EVERY: Duration = Duration::from_millis(100);
/// When to try again after finding the queue full.
const FULL_QUEUE_RETRY_SECONDS: u64 = 5;

/// Submissions that are read at a time, and that may wait for that however low the setting is.
const READERS: usize = 2;
const LEAST_WAITING: usize = 64;
/// Submissions that are written at a time.
const WRITERS: usize = 3;

pub struct Jobs {
    pub database: Database,
    pool: Arc<Pool>,
    /// Reads what is submitted, so that a job can be queued while every worker is busy.
    readers: Pool,
    /// Submissions that wait for a frozen replica must leave connections for the rest.
    writers: Semaphore,
    long_polls: Semaphore,
    limits: Limits,
    max_result: usize,
    max_queue: u32,
    timeout: Duration,
    retention: Duration,
    /// How many jobs run at a time, and a permit for each.
    slots: usize,
    turns: Arc<Semaphore>,
    /// The jobs that run in this process, and what cancels each.
    attending: Mutex<HashMap<String, CancellationToken>>,
    /// Jobs that have failed, with their errors, while the database cannot be told.
    unrecorded: Mutex<HashMap<String, String>>,
    waits: Waits,
    tasks: TaskTracker,
    submitted: Notify,
    finished: Notify,
    draining: CancellationToken,
    /// The time for draining is up.
    out_of_time: CancellationToken,
}

impl Jobs {
    pub fn new(
        database: Database,
        pool: Arc<Pool>,
        settings: &Settings,
        draining: CancellationToken,
    ) -> Jobs {
        // One worker is left for requests, so that long jobs cannot shut them out.
        let slots = (settings.workers() - 1).max(1);
        Jobs {
            database,
            pool,
            readers: Pool::new(
                "readers of jobs",
                READERS,
                settings.max_waiting.max(LEAST_WAITING),
                settings.timeout,
            ),
            writers: Semaphore::new(WRITERS),
            long_polls: Semaphore::new(settings.max_long_polls),
            limits: settings.limits.get(),
            max_result: settings.max_result,
            max_queue: settings.max_queue,
            timeout: settings.job_timeout,
            retention: settings.retention,
            slots,
            turns: Arc::new(Semaphore::new(slots)),
            attending: Mutex::default(),
            unrecorded: Mutex::default(),
            waits: Waits::default(),
            tasks: TaskTracker::new(),
            submitted: Notify::new(),
            finished: Notify::new(),
            draining,
            out_of_time: CancellationToken::new(),
        }
    }

    /// Whether the runner is waiting for the database, and has been for a while.
    pub fn is_stuck(&self) -> bool {
        self.waits.has_a_long_one()
    }

    fn attending(&self) -> MutexGuard<'_, HashMap<String, CancellationToken>> {
        self.attending.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn unrecorded(&self) -> MutexGuard<'_, HashMap<String, String>> {
        self.unrecorded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Checks a request and puts it on disk. A repeat under the same key gives the first job.
    pub async fn submit(
        &self,
        owner: &str,
        key: Option<&str>,
        submission: Submission,
    ) -> Result<(String, JobStatus), Problem> {
        let checked = submission.clone();
        let limits = self.limits;
        let check = move |control: &Control| {
            Ok((
                checked.prepare(Expect::Anything, &Overrides::default(), limits, control)?.points(),
                fingerprint(&checked),
            ))
        };
        let (points, fingerprint) = self.readers.answer(check).await?;
        let id = uuid::Uuid::now_v7().to_string();
        loop {
            if let Some(key) = key
                && let Some((earlier, its_fingerprint)) = self.database.by_idempotency_key(owner, key).await?
            {
                if its_fingerprint != fingerprint {
                    return Err(Problem::invalid(
                        "this Idempotency-Key has been used for a different request",
                    ));
                }
                let status =
                    self.database.job(owner, &earlier).await?.map_or(JobStatus::Done, |job| job.status);
                return Ok((earlier, status));
            }
            if self.database.unfinished().await? >= i64::from(self.max_queue) {
                let detail = format!("the queue is at its depth limit of {} unfinished jobs", self.max_queue);
                return Err(Problem::unavailable(detail).retry_after(FULL_QUEUE_RETRY_SECONDS));
            }
            let job = NewJob {
                id: &id,
                owner,
                idempotency_key: key,
                fingerprint: &fingerprint,
                points,
                submission: &submission,
            };
            let _turn = self.writers.acquire().await;
            // It fails only if another has just taken the key or the last place.
            if self.database.insert(job, self.max_queue).await? {
                self.submitted.notify_one();
                return Ok((id, JobStatus::Queued));
            }
        }
    }

    /// The job, as soon as it has ended or `patience` has run out.
    pub async fn wait_for(&self, owner: &str, id: &str, patience: Duration) -> Result<Option<Job>, Problem> {
        let deadline = tokio::time::Instant::now() + patience;
        let mut seat = None;
        loop {
            let finished = self.finished.notified();
            let mut job = self.database.job(owner, id).await?;
            if let Some(job) = job.as_mut().filter(|job| !job.status.is_final())
                && let Some(error) = self.unrecorded().get(id)
            {
                job.fail(error.clone());
            }
            let left = deadline.saturating_duration_since(tokio::time::Instant::now());
            if job.as_ref().is_none_or(|job| job.status.is_final())
                || left.is_zero()
                || self.draining.is_cancelled()
            {
                return Ok(job);
            }
            if seat.is_none() {
                let full = |_| {
                    Problem::unavailable(
                        "the limit on requests that wait for a job is reached; ask without `wait`",
                    )
                };
                seat = Some(self.long_polls.try_acquire().map_err(full)?);
            }
            let _ = tokio::time::timeout(left.min(POLL_EVERY), finished).await;
        }
    }

    /// `false` unless the job was unfinished.
    pub async fn cancel(&self, owner: &str, id: &str) -> Result<bool, Problem> {
        let cancelled = self.database.cancel(owner, id).await?;
        if cancelled {
            self.attending().get(id).inspect(|cancelled| cancelled.cancel());
            metrics::counter!("viss_jobs_finished_total", "status" => "cancelled").increment(1);
        }
        Ok(cancelled)
    }
}

fn fingerprint(submission: &Submission) -> String {
    let mut hash = Sha256::new();
    for part in
        [submission.query.as_bytes(), &submission.body, submission.second.as_deref().unwrap_or_default()]
    {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    format!("{:x}", hash.finalize())
}
