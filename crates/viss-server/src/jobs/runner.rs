//! Running the jobs that the queue delivers.

use std::sync::Arc;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::database::now;
use super::store::Attempt;
use super::{Jobs, queue};
use crate::pool::Control;
use crate::request::{Expect, Overrides, Submission};

/// A job that has been started this often without an end is taken to kill its worker.
const MOST_ATTEMPTS: i64 = 5;
/// After this many, a job runs with no other beside it, so that only the guilty one is given up.
const SUSPECT_AFTER: i64 = 2;
/// How often progress is recorded. That also finds out about a cancellation on another replica.
const PROGRESS_EVERY: Duration = Duration::from_millis(250);
/// The pause before the database is tried again.
const RETRY_AFTER: Duration = Duration::from_millis(500);
/// How long a shutdown waits for the database to take unfinished jobs back.
const PUT_BACK_TIMEOUT: Duration = Duration::from_secs(2);
/// Neither database holds a value of a gigabyte.
const LARGEST_RESULT: usize = 990_000_000;

/// Signals for a job that this process is attending to.
#[derive(Clone, Default)]
pub(super) struct Signals {
    pub cancelled: CancellationToken,
    ended: CancellationToken,
}

/// Tries until the database is back.
async fn patiently<T, F: Future<Output = sqlx::Result<T>>>(operation: impl Fn() -> F) -> T {
    loop {
        match operation().await {
            Ok(value) => return value,
            Err(error) => tracing::warn!(%error, "waiting for the database"),
        }
        tokio::time::sleep(RETRY_AFTER).await;
    }
}

impl Jobs {
    /// Works through the queue until the server has drained.
    pub async fn work(self: Arc<Self>, drain_timeout: Duration) {
        let consume = async {
            loop {
                let outcome = queue::consume(&self, self.slots).await;
                tracing::warn!(?outcome, "the queue's worker ended; starting another");
                tokio::time::sleep(RETRY_AFTER).await;
            }
        };
        // apalis sends no heartbeats once it is told to stop, so it runs on while jobs finish.
        let drain = async {
            self.draining.cancelled().await;
            self.tasks.close();
            if tokio::time::timeout(drain_timeout, self.tasks.wait()).await.is_err() {
                self.out_of_time.cancel();
                let _ = tokio::time::timeout(PUT_BACK_TIMEOUT, self.tasks.wait()).await;
            }
        };
        tokio::select! {
            () = consume => {}
            () = self.sweep() => {}
            () = drain => {}
        }
    }

    async fn sweep(&self) {
        let period = (self.retention / 2).clamp(Duration::from_millis(200), Duration::from_secs(60));
        let retention = i64::try_from(self.retention.as_millis()).unwrap_or(i64::MAX);
        loop {
            patiently(|| self.database.delete_finished_before(now() - retention)).await;
            patiently(|| queue::replace_lost_tasks(&self.database)).await;
            patiently(|| queue::tidy(&self.database)).await;
            tokio::time::sleep(period).await;
        }
    }

    /// Returns once the job needs no further delivery. If this process stops first it never
    /// returns, and the queue hands the job to another.
    pub(super) async fn attend(self: Arc<Self>, id: String) {
        let signals = self
            .attending()
            .entry(id.clone())
            .or_insert_with(|| {
                // A task of its own, which outlives a queue worker that a database outage ends.
                let (jobs, signals) = (self.clone(), Signals::default());
                let (span, own) = (tracing::info_span!("job", %id), signals.clone());
                let run = async move {
                    if jobs.run(&id, &own).await {
                        jobs.attending().remove(&id);
                        own.ended.cancel();
                        jobs.finished.notify_waiters();
                    }
                };
                self.tasks.spawn(run.instrument(span));
                signals
            })
            .clone();
        signals.ended.cancelled().await;
    }

    /// `false` if the job is left for another process.
    async fn run(&self, id: &str, signals: &Signals) -> bool {
        let ready = async {
            let (attempts, submission) = patiently(|| self.database.pending(id)).await?;
            let share = if attempts >= SUSPECT_AFTER { self.slots } else { 1 };
            let turn = self.turns.acquire_many(share as u32).await;
            Some((attempts, submission, turn, self.pool.worker().await))
        };
        let ready = tokio::select! {
            biased;
            () = self.draining.cancelled() => return false,
            ready = ready => ready,
        };
        let Some((attempts, submission, _turn, worker)) = ready else { return true };
        let given_up = attempts >= MOST_ATTEMPTS;
        let Some(attempt) = patiently(|| self.database.start(id, i64::from(!given_up))).await else {
            return true;
        };

        let (control, limits) = (Arc::new(Control::default()), self.limits);
        let compute = move |control: &Control| {
            Ok(Submission::prepare(&submission, Expect::Either, &Overrides::default(), limits)?
                .run(control)?
                .into_json()
                .concat())
        };
        let outcome = if given_up {
            Err(format!("the job was started {MOST_ATTEMPTS} times, and each time its worker died"))
        } else {
            tokio::select! {
                outcome = worker.run(control.clone(), self.timeout, compute) => outcome.map_err(|problem| problem.to_string()),
                () = self.report_progress(&attempt, &control) => return true,
                () = signals.cancelled.cancelled() => return true,
                () = self.out_of_time.cancelled() => {
                    patiently(|| self.database.put_back(&attempt)).await;
                    return false;
                }
            }
        };
        let outcome = outcome.and_then(|result| match result.len() {
            ..=LARGEST_RESULT => Ok(result),
            _ => Err("the result is past the limit on size; send fewer points at a time".into()),
        });
        if patiently(|| self.database.finish(&attempt, &outcome)).await {
            let status = if outcome.is_ok() { "done" } else { "failed" };
            metrics::counter!("viss_jobs_finished_total", "status" => status).increment(1);
            tracing::info!(status, "finished");
        }
        true
    }

    /// Returns when the attempt has been cancelled or taken over.
    async fn report_progress(&self, attempt: &Attempt, control: &Control) {
        loop {
            tokio::time::sleep(PROGRESS_EVERY).await;
            if !patiently(|| self.database.record_progress(attempt, control.points_done())).await {
                return;
            }
        }
    }
}
