//! Taking jobs from the queue, running them, and returning those of dead workers to it.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::Jobs;
use super::compute::{Computation, RETRY_AFTER};
use super::database::now;
use super::queue::{Attempt, Pulse};
use crate::pool::{Control, Worker};

/// A job that has been started this often without an end is taken to kill its worker.
const MOST_ATTEMPTS: i64 = 5;
/// After this many, a job runs with no other beside it, so that only the guilty one is given up.
const SUSPECT_AFTER: i64 = 2;
/// How often progress is recorded. That also finds out about a cancellation on another replica.
const HEARTBEAT: Duration = Duration::from_millis(250);
/// A worker that has missed this many, while the database answered, is taken for dead.
const MISSED_HEARTBEATS: u32 = 20;
/// How often an idle replica looks for jobs that were submitted to another.
const LOOK_EVERY: Duration = Duration::from_millis(100);
/// How long a shutdown waits for the database to take unfinished jobs back.
const PUT_BACK_TIMEOUT: Duration = Duration::from_secs(2);

/// Tries until the database is back.
async fn retried<T, F: Future<Output = sqlx::Result<T>>>(operation: impl Fn() -> F) -> T {
    loop {
        match operation().await {
            Ok(value) => return value,
            Err(error) => tracing::warn!(%error, "waiting for the database"),
        }
        tokio::time::sleep(RETRY_AFTER).await;
    }
}

/// For what is not retried. Of a database that is simply away, the other loops say enough.
fn warn_of_silence(error: &sqlx::Error) {
    if matches!(error, sqlx::Error::Io(error) if error.kind() == std::io::ErrorKind::TimedOut) {
        tracing::warn!(%error, "the database failed");
    }
}

impl Jobs {
    /// Works through the queue until the server has drained.
    pub async fn work(self: Arc<Self>, drain_timeout: Duration) {
        let drain = async {
            tokio::select! {
                biased;
                () = self.draining.cancelled() => {}
                () = self.dispatch() => {}
                () = self.watch() => {}
            }
            self.tasks.close();
            if tokio::time::timeout(drain_timeout, self.tasks.wait()).await.is_err() {
                self.out_of_time.cancel();
                let _ = tokio::time::timeout(PUT_BACK_TIMEOUT, self.tasks.wait()).await;
            }
        };
        tokio::select! {
            () = self.sweep() => {}
            () = drain => {}
        }
    }

    /// As [`retried`], for what a job waits for.
    async fn patiently<T, F: Future<Output = sqlx::Result<T>>>(&self, operation: impl Fn() -> F) -> T {
        let _wait = self.waits.begin();
        retried(operation).await
    }

    async fn sweep(&self) {
        let period = (self.retention / 2).clamp(Duration::from_millis(200), Duration::from_secs(60));
        let retention = i64::try_from(self.retention.as_millis()).unwrap_or(i64::MAX);
        loop {
            retried(|| self.database.delete_finished_before(now() - retention)).await;
            retried(|| self.database.tidy()).await;
            tokio::time::sleep(period).await;
        }
    }

    /// Starts queued jobs, oldest first, whenever there is room.
    async fn dispatch(self: &Arc<Self>) {
        loop {
            drop(self.turns.acquire().await);
            let Some((id, attempts)) = self.patiently(|| self.database.next_queued()).await else {
                let _ = tokio::time::timeout(LOOK_EVERY, self.submitted.notified()).await;
                continue;
            };
            let share = if attempts >= SUSPECT_AFTER { self.slots } else { 1 };
            let turn = self.turns.clone().acquire_many_owned(share as u32).await;
            let jobs = self.clone();
            let worker = self.pool.worker().await;
            let (started, has_started) = tokio::sync::oneshot::channel::<()>();
            let span = tracing::info_span!("job", %id);
            // A task of its own, so that a drain cannot come between starting a job and running it.
            let attend = async move {
                let given_up = attempts >= MOST_ATTEMPTS;
                let start = || async {
                    match jobs.draining.is_cancelled() {
                        true => Ok(None),
                        false => jobs.database.start(&id, i64::from(!given_up)).await,
                    }
                };
                let Some(attempt) = jobs.patiently(start).await else { return };
                let cancelled = CancellationToken::new();
                jobs.attending().insert(id.clone(), cancelled.clone());
                drop(started);
                let outcome = jobs.run(&attempt, (!given_up).then_some(worker), &cancelled).await;
                drop(turn);
                if let Some(outcome) = outcome {
                    jobs.record(&attempt, outcome).await;
                }
                jobs.attending().remove(&id);
                jobs.finished.notify_waiters();
            };
            self.tasks.spawn(attend.instrument(span));
            let _ = has_started.await;
        }
    }

    /// Queues again each job whose worker has died. Nobody's heartbeat reaches a database that is
    /// away, so after that the count starts anew.
    async fn watch(&self) {
        let mut missed: HashMap<Pulse, u32> = HashMap::new();
        let mut beat = tokio::time::interval(HEARTBEAT);
        beat.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
        loop {
            beat.tick().await;
            let _wait = self.waits.begin();
            let pulses =
                self.database.pulses().await.inspect_err(warn_of_silence).unwrap_or_default().into_iter();
            let of_others = pulses.filter(|pulse| !self.attending().contains_key(&pulse.attempt.id));
            missed = of_others
                .map(|pulse| (pulse.clone(), missed.get(&pulse).map_or(0, |count| count + 1)))
                .collect();
            for (pulse, _) in missed.iter().filter(|(_, count)| **count >= MISSED_HEARTBEATS) {
                if self.database.requeue(pulse).await.inspect_err(warn_of_silence).is_ok() {
                    self.submitted.notify_one();
                }
            }
        }
    }

    /// How the job ended, or `None` if that is no longer this attempt's to say. With no worker, it is given up.
    async fn run(
        self: &Arc<Self>,
        attempt: &Attempt,
        worker: Option<Worker>,
        cancelled: &CancellationToken,
    ) -> Option<Result<i64, String>> {
        let Some(worker) = worker else {
            return Some(Err(format!(
                "the job was started {MOST_ATTEMPTS} times, and each time its worker died"
            )));
        };
        let submission = self.patiently(|| self.database.request(&attempt.id)).await?;
        let control = Arc::new(Control::default());
        let jobs = self.clone();
        let own = attempt.clone();
        let compute =
            move |control: &Control| Computation { jobs: &jobs, attempt: &own, control }.run(&submission);
        tokio::select! {
            outcome = worker.run(control.clone(), self.timeout, compute) => Some(outcome.map_err(|problem| problem.to_string())),
            () = self.report_progress(attempt, &control) => None,
            () = cancelled.cancelled() => None,
            () = self.out_of_time.cancelled() => {
                self.patiently(|| self.database.put_back(attempt)).await;
                None
            }
        }
    }

    /// Until a failure is on disk, as when that is full, this process answers for it.
    async fn record(&self, attempt: &Attempt, outcome: Result<i64, String>) {
        if let Err(error) = &outcome {
            self.unrecorded().insert(attempt.id.clone(), error.clone());
            let _wait = self.waits.begin();
            let _ = self.database.truncate(attempt, 0).await.inspect_err(warn_of_silence);
        }
        if self.patiently(|| self.database.finish(attempt, &outcome)).await {
            let status = if outcome.is_ok() { "done" } else { "failed" };
            metrics::counter!("viss_jobs_finished_total", "status" => status).increment(1);
            tracing::info!(status, "finished");
        }
        self.unrecorded().remove(&attempt.id);
    }

    /// Returns when the attempt has been cancelled or taken over.
    async fn report_progress(&self, attempt: &Attempt, control: &Control) {
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            if !self.patiently(|| self.database.record_progress(attempt, control.points_done())).await {
                return;
            }
        }
    }
}
