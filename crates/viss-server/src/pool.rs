//! The bounded blocking pool on which all computation runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::problem::Problem;

/// A request that has found no worker in this time is better sent again, perhaps elsewhere.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub struct Pool {
    workers: Arc<Semaphore>,
    size: usize,
    waiting_room: Semaphore,
    timeout: Duration,
    /// What its workers are called in a refusal.
    name: &'static str,
}

/// Lets a computation be stopped and followed from outside.
#[derive(Default)]
pub struct Control {
    cancelled: AtomicBool,
    points_done: AtomicUsize,
}

impl Control {
    /// For points that an earlier attempt finished.
    pub fn skip(&self, points: usize) {
        self.points_done.fetch_add(points, Relaxed);
    }

    pub fn points_done(&self) -> usize {
        self.points_done.load(Relaxed)
    }
}

impl viss_core::Monitor for Control {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn point_done(&self) {
        self.points_done.fetch_add(1, Relaxed);
    }
}

/// Adds a computation's results to the metrics.
pub fn count_points(summary: &viss_core::Summary) {
    let counts = [
        ("singular", summary.singular),
        ("regular", summary.regular),
        ("not_verified", summary.not_verified),
    ];
    for (status, count) in counts.into_iter().filter(|(_, count)| *count > 0) {
        metrics::counter!("viss_points_total", "status" => status).increment(count as u64);
    }
}

struct CancelOnDrop(Arc<Control>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancelled.store(true, Relaxed);
    }
}

/// A worker of the pool, reserved for one computation.
pub struct Worker(OwnedSemaphorePermit);

impl Worker {
    /// Dropping the future stops the computation. The worker is free again only once it has.
    pub async fn run<T: Send + 'static>(
        self,
        control: Arc<Control>,
        timeout: Duration,
        work: impl FnOnce(&Control) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let _stop = CancelOnDrop(control.clone());
        let span = tracing::Span::current();
        let running = tokio::task::spawn_blocking(move || {
            let _worker = self.0;
            span.in_scope(|| work(&control))
        });
        match tokio::time::timeout(timeout, running).await {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(panic)) => {
                tracing::error!(?panic, "a computation panicked");
                Err(Problem::internal())
            }
            Err(_) => {
                let limit = humantime::format_duration(timeout);
                Err(Problem::invalid(format!("the computation was stopped at the time limit of {limit}")))
            }
        }
    }
}

impl Pool {
    pub fn new(name: &'static str, size: usize, max_waiting: usize, timeout: Duration) -> Pool {
        Pool {
            workers: Arc::new(Semaphore::new(size)),
            size,
            waiting_room: Semaphore::new(max_waiting),
            timeout,
            name,
        }
    }

    pub fn busy(&self) -> usize {
        self.size - self.workers.available_permits()
    }

    /// Waits for a worker for as long as it takes.
    pub async fn worker(&self) -> Worker {
        Worker(self.workers.clone().acquire_owned().await.expect("the pool is never closed"))
    }

    /// Runs the work of a request, or refuses at once if too many are waiting.
    pub async fn answer<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let busy = |limit| {
            Problem::unavailable(format!("all {} are busy, and the limit on {limit} is reached", self.name))
        };
        let worker = match self.workers.clone().try_acquire_owned() {
            Ok(permit) => Worker(permit),
            Err(_) => {
                let _seat = self.waiting_room.try_acquire().map_err(|_| busy("waiting requests"))?;
                tokio::time::timeout(LONGEST_WAIT, self.worker())
                    .await
                    .map_err(|_| busy("the time that a request waits"))?
            }
        };
        worker.run(Arc::default(), self.timeout, work).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_computation_and_frees_its_worker() {
        let pool = Pool::new("workers", 1, 1, Duration::from_secs(60));
        let failed = pool.answer::<()>(|_| panic!("a secret")).await.unwrap_err();
        assert_eq!(failed.to_string(), Problem::internal().to_string());
        assert_eq!(pool.answer(|_| Ok(7)).await.unwrap(), 7);
    }
}
