//! The record of the jobs as their queue. Each change is one statement that names the state it
//! expects, so replicas need no locks, and no clock that they agree on.

use sqlx::Result;

use super::database::{Database, now, skipping_locked_rows, with_connection};

/// One start of a job. A later start, or a cancellation, makes its writes do nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Attempt {
    pub id: String,
    pub(super) epoch: i64,
}

/// A running job. While its worker lives and reaches the database, no two of these are the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pulse {
    pub attempt: Attempt,
    heartbeats: i64,
}

impl Database {
    /// The oldest queued job, and how often it has been started.
    pub async fn next_queued(&self) -> Result<Option<(String, i64)>> {
        let sql = skipping_locked_rows!(
            self,
            "SELECT id, attempts FROM viss_jobs WHERE status = 'queued' ORDER BY id LIMIT 1",
            ""
        );
        with_connection!(self, |connection| sqlx::query_as(sql).fetch_optional(connection).await)
    }

    /// Takes the job if it is still queued, and adds `counted` to its attempts.
    pub async fn start(&self, id: &str, counted: i64) -> Result<Option<Attempt>> {
        let sql = "UPDATE viss_jobs SET status = 'running', attempts = attempts + $3, epoch = epoch + 1, \
                   started_at = $2 WHERE id = $1 AND status = 'queued' RETURNING epoch";
        // SQLite commits only once every row has been read.
        let epochs: Vec<i64> = with_connection!(self, |connection| sqlx::query_scalar(sql)
            .bind(id)
            .bind(now())
            .bind(counted)
            .fetch_all(connection)
            .await)?;
        Ok(epochs.first().map(|&epoch| Attempt { id: id.into(), epoch }))
    }

    pub async fn pulses(&self) -> Result<Vec<Pulse>> {
        let sql = "SELECT id, epoch, heartbeats FROM viss_jobs WHERE status = 'running'";
        let rows: Vec<(String, i64, i64)> =
            with_connection!(self, |connection| sqlx::query_as(sql).fetch_all(connection).await)?;
        Ok(rows
            .into_iter()
            .map(|(id, epoch, heartbeats)| Pulse { attempt: Attempt { id, epoch }, heartbeats })
            .collect())
    }

    /// Queues a job again, unless its pulse has moved on or a frozen replica still holds its row.
    pub async fn requeue(&self, Pulse { attempt, heartbeats }: &Pulse) -> Result<()> {
        let sql = skipping_locked_rows!(
            self,
            "UPDATE viss_jobs SET status = 'queued' WHERE id IN \
             (SELECT id FROM viss_jobs WHERE id = $1 AND epoch = $2 AND heartbeats = $3 AND status = 'running'",
            ")"
        );
        with_connection!(self, |connection| sqlx::query(sql)
            .bind(&attempt.id)
            .bind(attempt.epoch)
            .bind(heartbeats)
            .execute(connection)
            .await
            .map(drop))
    }

    /// The heartbeat. `false` if the attempt should stop.
    pub async fn record_progress(&self, attempt: &Attempt, points_done: usize) -> Result<bool> {
        let sql = "UPDATE viss_jobs SET points_done = CASE WHEN $3 > points_done THEN $3 ELSE points_done END, \
                   heartbeats = heartbeats + 1 \
                   WHERE id = $1 AND epoch = $2 AND status = 'running'";
        with_connection!(self, |connection| {
            let update = sqlx::query(sql).bind(&attempt.id).bind(attempt.epoch).bind(points_done as i64);
            Ok(update.execute(connection).await?.rows_affected() > 0)
        })
    }

    /// Undoes a start that a shutdown cut short.
    pub async fn put_back(&self, attempt: &Attempt) -> Result<()> {
        let sql = "UPDATE viss_jobs SET status = 'queued', attempts = attempts - 1 \
                   WHERE id = $1 AND epoch = $2 AND status = 'running'";
        with_connection!(self, |connection| sqlx::query(sql)
            .bind(&attempt.id)
            .bind(attempt.epoch)
            .execute(connection)
            .await
            .map(drop))
    }

    /// Ends the job, with the number of its chunks or with its error. `false` if the attempt no longer may, or if a chunk is
    /// missing. Then the job has no heartbeat, and is queued again.
    pub async fn finish(&self, attempt: &Attempt, outcome: &Result<i64, String>) -> Result<bool> {
        let sql = "UPDATE viss_jobs SET status = $3, error = $4, finished_at = $5, \
                   points_done = CASE WHEN $3 = 'done' THEN points ELSE points_done END \
                   WHERE id = $1 AND epoch = $2 AND status = 'running' \
                   AND ($3 = 'failed' OR $6 = (SELECT COUNT(*) FROM viss_chunks WHERE id = $1))";
        let (status, chunks, error) = match outcome {
            Ok(chunks) => ("done", *chunks, None),
            Err(error) => ("failed", 0, Some(error)),
        };
        with_connection!(self, |connection| {
            let update = sqlx::query(sql)
                .bind(&attempt.id)
                .bind(attempt.epoch)
                .bind(status)
                .bind(error)
                .bind(now())
                .bind(chunks);
            Ok(update.execute(connection).await?.rows_affected() > 0)
        })
    }
}
