//! Opening and migrating SQLite or PostgreSQL.

use std::str::FromStr;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::bail;
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Connection, Executor, PgConnection, PgPool, SqlSafeStr, SqliteConnection, SqlitePool};

use super::lease::{LEISURELY, PING, PROMPT, by};

/// A request waits no longer than this for a database that is away.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// SQLite has one writer at a time, and cutting up a result of the first release takes seconds.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
/// SQLite cuts its log back to this many bytes, once it has been copied.
const LOG_KEPT: &str = "8388608";
/// A stop waits no longer for the connections to close.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(3);
/// Tries at starting, a second apart: the database may be starting too, or another process
/// migrating the same SQLite file.
const TRIES: usize = 10;
/// The PostgreSQL advisory lock under which replicas migrate one at a time: "viss" in ASCII.
const MIGRATION_LOCK: i64 = 0x7669_7373;
/// What PostgreSQL is told on each connection. It ends the transaction of a replica that has frozen, or whose host is lost,
/// and frees its locks. A wait for a lock outlasts that.
const TIMEOUTS: &str = "SET idle_in_transaction_session_timeout = '10s'; SET lock_timeout = '12s'; \
                        SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3";
/// The lock on migrations is held between transactions too, and a long migration is worth the wait.
const MIGRATION_TIMEOUTS: [&str; 3] = [TIMEOUTS, "SET lock_timeout = 0", "SET idle_session_timeout = '10s'"];

#[derive(Clone)]
pub enum Database {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

/// Runs the same code on a connection of either kind. On PostgreSQL it has a deadline; a local file cannot go silent.
macro_rules! with_connection {
    ($database:expr, |$connection:ident| $body:expr) => {
        with_connection!($database, super::lease::PROMPT, |$connection| $body)
    };
    ($database:expr, $deadline:expr, |$connection:ident| $body:expr) => {
        match $database {
            Database::Sqlite(pool) => {
                async {
                    let mut own = pool.acquire().await?;
                    let $connection = &mut *own;
                    $body
                }
                .await
            }
            Database::Postgres(pool) => {
                async {
                    let mut lease = super::lease::Lease::of(pool).await?;
                    let $connection = lease.connection();
                    let answer = tokio::time::timeout($deadline, async { $body }).await;
                    answer.unwrap_or_else(|_| Err(lease.abandon($deadline)))
                }
                .await
            }
        }
    };
}
pub(super) use with_connection;

/// SQL whose `SELECT`, which ends with the first part, passes over rows that others hold. SQLite has no locks on rows.
macro_rules! skipping_locked_rows {
    ($database:expr, $select:literal, $rest:literal) => {
        match $database {
            Database::Sqlite(_) => concat!($select, $rest),
            Database::Postgres(_) => concat!($select, " FOR NO KEY UPDATE SKIP LOCKED", $rest),
        }
    };
}
pub(super) use skipping_locked_rows;

/// Milliseconds since 1970, as the tables hold times.
pub fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}

/// The names and texts of one database's migrations, in order. sqlx's own macro would have it
/// compiled a second time.
macro_rules! migrations {
    ($folder:literal) => {
        [
            ("jobs", include_str!(concat!("../../migrations/", $folder, "/0001_jobs.sql"))),
            (
                "queue and chunks",
                include_str!(concat!("../../migrations/", $folder, "/0002_queue_and_chunks.sql")),
            ),
        ]
    };
}

fn migrator(migrations: &[(&'static str, &'static str)]) -> Migrator {
    let migration = |(&(name, sql), version): (&(&'static str, &'static str), i64)| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    let mut migrator = Migrator::with_migrations(migrations.iter().zip(1..).map(migration).collect());
    migrator.dangerous_set_table_name("viss_migrations");
    migrator
}

impl Database {
    pub async fn open(url: &str) -> anyhow::Result<Database> {
        let database = match url.split_once(':') {
            Some(("sqlite", _)) => {
                let options = SqliteConnectOptions::from_str(url)?
                    .create_if_missing(true)
                    .journal_mode(SqliteJournalMode::Wal)
                    .synchronous(SqliteSynchronous::Full)
                    .busy_timeout(WRITE_TIMEOUT)
                    .pragma("journal_size_limit", LOG_KEPT);
                Database::Sqlite(
                    SqlitePoolOptions::new().acquire_timeout(WRITE_TIMEOUT).connect_lazy_with(options),
                )
            }
            Some(("postgres" | "postgresql", _)) => {
                // No column has floats, and PgBouncer refuses that setting.
                let options = PgConnectOptions::from_str(url)?.extra_float_digits(None);
                let pool = PgPoolOptions::new()
                    .acquire_timeout(ACQUIRE_TIMEOUT)
                    .test_before_acquire(false)
                    .before_acquire(|connection, _| {
                        Box::pin(async move { by(PING, connection.ping()).await.map(|()| true) })
                    })
                    .after_connect(|connection, _| {
                        Box::pin(async move { connection.execute(TIMEOUTS).await.map(drop) })
                    });
                Database::Postgres(pool.connect_lazy_with(options))
            }
            _ => bail!("the URL must start with sqlite:// or postgres://"),
        };
        for _ in 1..TRIES {
            match database.migrate().await {
                Ok(()) => return Ok(database),
                Err(error) => tracing::warn!(%error, "the database is not ready"),
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        database.migrate().await.map(|()| database)
    }

    /// SQLite removes its log when the last connection closes, which leaves one file.
    pub async fn close(&self) {
        let close = async {
            match self {
                Database::Sqlite(pool) => pool.close().await,
                Database::Postgres(pool) => pool.close().await,
            }
            // Connections that close together can each leave the log to the other.
            if let Database::Sqlite(pool) = self
                && let Ok(mut last) = SqliteConnection::connect_with(&pool.connect_options()).await
            {
                let _ = sqlx::raw_sql("PRAGMA wal_checkpoint(TRUNCATE)").execute(&mut last).await;
                let _ = last.close().await;
            }
        };
        let _ = tokio::time::timeout(CLOSE_TIMEOUT, close).await;
    }

    /// Fails unless the database takes a write.
    pub async fn probe(&self) -> sqlx::Result<()> {
        let sql = skipping_locked_rows!(
            self,
            "UPDATE viss_probes SET probes = probes + 1 WHERE probes IN (SELECT probes FROM viss_probes",
            ")"
        );
        with_connection!(self, |connection| sqlx::query(sql).execute(connection).await.map(drop))
    }

    async fn migrate(&self) -> anyhow::Result<()> {
        match self {
            Database::Sqlite(pool) => {
                migrator(&migrations!("sqlite")).run(pool).await?;
            }
            Database::Postgres(pool) => {
                // The lock ends with the connection, however that ends.
                let mut connection = by(PROMPT, PgConnection::connect_with(&pool.connect_options())).await?;
                for setting in MIGRATION_TIMEOUTS {
                    // PostgreSQL before 14 lacks the last.
                    match by(PROMPT, connection.execute(setting)).await {
                        Ok(_) | Err(sqlx::Error::Database(_)) => {}
                        Err(error) => return Err(error.into()),
                    }
                }
                let lock = sqlx::query("SELECT pg_advisory_lock($1)").bind(MIGRATION_LOCK);
                by(LEISURELY, lock.execute(&mut connection)).await?;
                let migrator = migrator(&migrations!("postgres"));
                by(LEISURELY, async { Ok(migrator.run(&mut connection).await?) }).await?;
                by(PROMPT, connection.close()).await?;
            }
        }
        Ok(())
    }
}
