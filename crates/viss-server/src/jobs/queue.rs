//! The apalis queue. It delivers each job's id to some worker, and again if that worker dies.

use std::sync::Arc;
use std::time::Duration;

use apalis::prelude::*;
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use futures_util::stream::{self, StreamExt};
use sqlx::{Postgres, Sqlite, Transaction};

use super::Jobs;
use super::database::{Database, now, with_pool};

const QUEUE: &str = "viss";
const HEARTBEAT: Duration = Duration::from_secs(1);
/// A worker that has missed this many is taken for dead.
const MISSED_HEARTBEATS: usize = 5;
/// apalis counts deliveries too, but only the job's own record decides when to give up.
const MOST_DELIVERIES: usize = i32::MAX as usize;
/// A task is dated this far back, so that it is due even if the database's clock is behind.
const CLOCK_ALLOWANCE: u64 = 300;
/// apalis misses a wake-up that comes while it is fetching, so each is repeated this much later.
const WAKE_AGAIN: Duration = Duration::from_millis(15);

pub(super) trait Enqueue {
    async fn enqueue(&mut self, id: &str) -> sqlx::Result<()>;
}

fn task(id: &str) -> Task<Vec<u8>> {
    let due = (now() as u64 / 1000).saturating_sub(CLOCK_ALLOWANCE);
    let arguments = serde_json::Value::from(id).to_string().into_bytes();
    TaskBuilder::new(arguments).max_attempts(MOST_DELIVERIES).run_at_timestamp(due).build()
}

impl Enqueue for Transaction<'_, Sqlite> {
    async fn enqueue(&mut self, id: &str) -> sqlx::Result<()> {
        let pushed = apalis_sqlite::queries::push_tasks(&mut **self, QUEUE, &[task(id)]).await;
        pushed.map_err(|error| sqlx::Error::AnyDriverError(error.into()))
    }
}

impl Enqueue for Transaction<'_, Postgres> {
    async fn enqueue(&mut self, id: &str) -> sqlx::Result<()> {
        let pushed = apalis_postgres::queries::push_tasks(&mut **self, QUEUE, vec![task(id)]).await;
        pushed.map_err(|error| sqlx::Error::AnyDriverError(error.into()))
    }
}

async fn deliver(id: String, jobs: Data<Arc<Jobs>>) -> Result<(), BoxDynError> {
    Arc::clone(&jobs).attend(id).await;
    Ok(())
}

/// Takes up to `slots` jobs at a time, until the database fails.
pub(super) async fn consume(jobs: &Arc<Jobs>, slots: usize) -> Result<(), WorkerError> {
    // A new name each time, so that what the last worker held is seen to be orphaned.
    let name = format!("viss-{}", uuid::Uuid::now_v7());
    let wake_ups = stream::unfold((jobs.clone(), false), |(jobs, again)| async move {
        let submitted = tokio::select! {
            () = jobs.submitted.notified() => true,
            () = tokio::time::sleep(WAKE_AGAIN), if again => false,
        };
        Some(((), (jobs, submitted)))
    });
    macro_rules! run {
        ($storage:expr, $config:expr $(, $listen:ident)?) => {{
            // One at a time, so that no replica holds a job that it cannot start.
            let config = $config.queue(QUEUE).batch_size(1).lock_tasks(false);
            let config = config.heartbeat_interval(HEARTBEAT).missed_heartbeats(MISSED_HEARTBEATS);
            let backend = $storage.with_config(config)$(.$listen())?.poll_with_stream(wake_ups.boxed());
            WorkerBuilder::new(name).backend(backend).data(jobs.clone()).concurrency(slots).build(deliver).run().await
        }};
    }
    match &jobs.database {
        Database::Sqlite(pool) => run!(SqliteStorage::<String>::new(pool), apalis_sqlite::Config::default()),
        Database::Postgres(pool) => {
            run!(PostgresStorage::<String>::new(pool), apalis_postgres::Config::default(), with_pubsub)
        }
    }
}

/// Enqueues each unfinished job that has no task, so that our own tables are enough to go on from.
pub(super) async fn replace_lost_tasks(database: &Database) -> sqlx::Result<()> {
    macro_rules! lost {
        ($arguments:literal, $tasks:literal) => {
            concat!(
                r#"SELECT id FROM viss_jobs WHERE finished_at IS NULL AND '"' || id || '"' NOT IN "#,
                "(SELECT ",
                $arguments,
                " FROM ",
                $tasks,
                " WHERE status NOT IN ('Done', 'Killed'))"
            )
        };
    }
    let sql = match database {
        Database::Sqlite(_) => lost!("CAST(job AS TEXT)", "Jobs"),
        Database::Postgres(_) => lost!("encode(job, 'escape')", "apalis.jobs"),
    };
    with_pool!(database, |pool| {
        for id in sqlx::query_scalar::<_, String>(sql).fetch_all(pool).await? {
            let mut transaction = pool.begin().await?;
            transaction.enqueue(&id).await?;
            transaction.commit().await?;
        }
    });
    Ok(())
}

/// Deletes delivered tasks, and workers that have been gone for a day.
pub(super) async fn tidy(database: &Database) -> sqlx::Result<()> {
    match database {
        Database::Sqlite(pool) => {
            let sql = "DELETE FROM Jobs WHERE status = 'Done'; \
                       DELETE FROM Workers WHERE last_seen < unixepoch() - 86400 \
                       AND NOT EXISTS (SELECT 1 FROM Jobs WHERE lock_by = Workers.id)";
            sqlx::raw_sql(sql).execute(pool).await.map(drop)
        }
        Database::Postgres(pool) => {
            let sql = "DELETE FROM apalis.jobs WHERE status = 'Done'; \
                       DELETE FROM apalis.workers WHERE last_seen < now() - interval '1 day' \
                       AND NOT EXISTS (SELECT 1 FROM apalis.jobs WHERE lock_by = workers.id)";
            sqlx::raw_sql(sql).execute(pool).await.map(drop)
        }
    }
}
