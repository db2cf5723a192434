//! The record of the jobs. The same SQL serves both databases.

use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;
use sqlx::{Connection, Result};
use utoipa::ToSchema;

use super::database::{Database, now, skipping_locked_rows, with_connection};
use super::lease::{LEISURELY, carrying};
use viss_request::Submission;

const UNFINISHED: &str = "SELECT COUNT(*) FROM viss_jobs WHERE finished_at IS NULL";

/// Where a job stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

impl JobStatus {
    pub fn is_final(self) -> bool {
        !matches!(self, JobStatus::Queued | JobStatus::Running)
    }
}

/// How many of a job's points are finished.
#[derive(Serialize, ToSchema)]
pub struct Progress {
    done: i64,
    total: i64,
}

/// A job, without its result.
#[derive(Serialize, ToSchema)]
pub struct Job {
    pub id: String,
    pub status: JobStatus,
    progress: Progress,
    /// How often it has been started, not counting starts that a shutdown put back.
    attempts: i64,
    #[schema(format = DateTime)]
    created_at: String,
    /// When the latest attempt began.
    #[schema(format = DateTime)]
    started_at: Option<String>,
    #[schema(format = DateTime)]
    finished_at: Option<String>,
    /// Why it failed.
    error: Option<String>,
}

type Row = (String, String, i64, i64, i64, i64, Option<i64>, Option<i64>, Option<String>);
type RequestRow = (String, Vec<u8>, Option<Vec<u8>>);

macro_rules! select_jobs {
    ($condition:literal) => {
        concat!(
            "SELECT id, status, points_done, points, attempts, created_at, started_at, finished_at, error ",
            "FROM viss_jobs WHERE owner = $1 AND ",
            $condition
        )
    };
}

fn time(milliseconds: i64) -> String {
    humantime::format_rfc3339_millis(UNIX_EPOCH + Duration::from_millis(milliseconds as u64)).to_string()
}

impl Job {
    /// As it will be once its failure is recorded.
    pub(super) fn fail(&mut self, error: String) {
        (self.status, self.error, self.finished_at) = (JobStatus::Failed, Some(error), Some(time(now())));
    }
}

impl From<Row> for Job {
    fn from((id, status, done, total, attempts, created, started, finished, error): Row) -> Job {
        let status = match status.as_str() {
            "queued" => JobStatus::Queued,
            "running" => JobStatus::Running,
            "done" => JobStatus::Done,
            "cancelled" => JobStatus::Cancelled,
            _ => JobStatus::Failed,
        };
        let created_at = time(created);
        let started_at = started.map(time);
        let finished_at = finished.map(time);
        Job {
            id,
            status,
            progress: Progress { done, total },
            attempts,
            created_at,
            started_at,
            finished_at,
            error,
        }
    }
}

pub struct NewJob<'a> {
    pub id: &'a str,
    pub owner: &'a str,
    pub idempotency_key: Option<&'a str>,
    pub fingerprint: &'a str,
    pub points: usize,
    pub submission: &'a Submission,
}

impl Database {
    /// Records a queued job, unless `most_unfinished` are there or its idempotency key is taken.
    pub async fn insert(&self, job: NewJob<'_>, most_unfinished: u32) -> Result<bool> {
        // Submissions take turns at counting, so that each sees the one before. In SQLite, writers do anyway. The turn comes
        // after the request has been sent, so it is short. The key is "jobs" in ASCII.
        let take_a_turn = matches!(self, Database::Postgres(_))
            .then_some("SELECT pg_advisory_xact_lock(x'6a6f6273'::bigint)");
        let Submission { query, body, second } = job.submission;
        with_connection!(
            self,
            carrying(body.len() + second.as_ref().map_or(0, |own| own.len())),
            |connection| {
                let mut transaction = connection.begin().await?;
                let inserted = sqlx::query(
                    "INSERT INTO viss_jobs (id, owner, idempotency_key, fingerprint, status, points, created_at) \
                 VALUES ($1, $2, $3, $4, 'queued', $5, $6) ON CONFLICT (owner, idempotency_key) DO NOTHING",
                );
                let inserted =
                    inserted.bind(job.id).bind(job.owner).bind(job.idempotency_key).bind(job.fingerprint);
                let inserted = inserted.bind(job.points as i64).bind(now());
                if inserted.execute(&mut *transaction).await?.rows_affected() == 0 {
                    return Ok(false);
                }
                let request = sqlx::query(
                    "INSERT INTO viss_requests (id, query, body, second) VALUES ($1, $2, $3, $4)",
                );
                request
                    .bind(job.id)
                    .bind(query)
                    .bind(&body[..])
                    .bind(second.as_deref())
                    .execute(&mut *transaction)
                    .await?;
                if let Some(sql) = take_a_turn {
                    sqlx::query(sql).execute(&mut *transaction).await?;
                }
                if sqlx::query_scalar::<_, i64>(UNFINISHED).fetch_one(&mut *transaction).await?
                    > i64::from(most_unfinished)
                {
                    return Ok(false);
                }
                transaction.commit().await.map(|()| true)
            }
        )
    }

    /// The id and fingerprint of the job that has this key.
    pub async fn by_idempotency_key(&self, owner: &str, key: &str) -> Result<Option<(String, String)>> {
        let sql = "SELECT id, fingerprint FROM viss_jobs WHERE owner = $1 AND idempotency_key = $2";
        with_connection!(self, |connection| sqlx::query_as(sql)
            .bind(owner)
            .bind(key)
            .fetch_optional(connection)
            .await)
    }

    pub async fn unfinished(&self) -> Result<i64> {
        with_connection!(self, |connection| sqlx::query_scalar(UNFINISHED).fetch_one(connection).await)
    }

    pub async fn job(&self, owner: &str, id: &str) -> Result<Option<Job>> {
        let sql = select_jobs!("id = $2");
        let row: Option<Row> = with_connection!(self, |connection| sqlx::query_as(sql)
            .bind(owner)
            .bind(id)
            .fetch_optional(connection)
            .await)?;
        Ok(row.map(Job::from))
    }

    /// The newest jobs whose ids come before `before`.
    pub async fn jobs(&self, owner: &str, before: &str, limit: i64) -> Result<Vec<Job>> {
        let sql = select_jobs!("id < $2 ORDER BY id DESC LIMIT $3");
        let rows: Vec<Row> = with_connection!(self, |connection| sqlx::query_as(sql)
            .bind(owner)
            .bind(before)
            .bind(limit)
            .fetch_all(connection)
            .await)?;
        Ok(rows.into_iter().map(Job::from).collect())
    }

    /// `false` unless the job was unfinished.
    pub async fn cancel(&self, owner: &str, id: &str) -> Result<bool> {
        let sql = "UPDATE viss_jobs SET status = 'cancelled', finished_at = $3 \
                   WHERE owner = $1 AND id = $2 AND finished_at IS NULL";
        with_connection!(self, |connection| Ok(sqlx::query(sql)
            .bind(owner)
            .bind(id)
            .bind(now())
            .execute(connection)
            .await?
            .rows_affected()
            > 0))
    }

    /// `false` unless the job was finished.
    pub async fn delete(&self, owner: &str, id: &str) -> Result<bool> {
        let sql = "DELETE FROM viss_jobs WHERE owner = $1 AND id = $2 AND finished_at IS NOT NULL";
        with_connection!(self, |connection| Ok(sqlx::query(sql)
            .bind(owner)
            .bind(id)
            .execute(connection)
            .await?
            .rows_affected()
            > 0))
    }

    pub async fn delete_finished_before(&self, time: i64) -> Result<()> {
        let sql = skipping_locked_rows!(
            self,
            "DELETE FROM viss_jobs WHERE id IN (SELECT id FROM viss_jobs WHERE finished_at < $1",
            ")"
        );
        with_connection!(self, LEISURELY, |connection| sqlx::query(sql)
            .bind(time)
            .execute(connection)
            .await
            .map(drop))
    }

    /// `None` if the job has been deleted.
    pub async fn request(&self, id: &str) -> Result<Option<Submission>> {
        let sql = "SELECT COALESCE(SUM(length(body) + COALESCE(length(second), 0)), 0) FROM viss_requests WHERE id = $1";
        let bytes: i64 = with_connection!(self, |connection| sqlx::query_scalar(sql)
            .bind(id)
            .fetch_one(connection)
            .await)?;
        let sql = "SELECT query, body, second FROM viss_requests WHERE id = $1";
        let row: Option<RequestRow> =
            with_connection!(self, carrying(bytes as usize), |connection| sqlx::query_as(sql)
                .bind(id)
                .fetch_optional(connection)
                .await)?;
        Ok(row.map(|(query, body, second)| Submission {
            query,
            body: body.into(),
            second: second.map(Into::into),
        }))
    }
}
