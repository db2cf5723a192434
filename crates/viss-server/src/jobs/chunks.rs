//! A job's result, stored in chunks so that nobody need hold it whole.

use sqlx::{Connection, Result};
use viss_request::Piece;

use super::database::{Database, with_connection};
use super::lease::{LEISURELY, carrying};
use super::queue::Attempt;

/// The most bytes in a chunk, which is what a slow reader holds.
const CHUNK: usize = 256 << 10;
/// A result of the first release is read in windows of this many bytes to be cut up.
const WINDOW: usize = 128 * CHUNK;
/// So many chunks are quickly dropped, well within a deadline.
const DROPPED_AT_ONCE: i64 = 128;

const INSERT: &str = "INSERT INTO viss_chunks (id, position, first_result, bytes) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";

/// Opens every change to an attempt's chunks. It holds the job's row, so no other attempt can begin until the change has ended.
const FENCE: &str =
    "UPDATE viss_jobs SET heartbeats = heartbeats + 1 WHERE id = $1 AND epoch = $2 AND status = 'running'";

pub struct Chunk {
    /// If it starts between two results, how many come before it.
    pub first_result: Option<i64>,
    pub bytes: Vec<u8>,
}

impl Database {
    /// Stores a piece from `position` on, and returns the next position. `None` if the attempt no longer may.
    pub async fn append(&self, attempt: &Attempt, position: i64, piece: &Piece) -> Result<Option<i64>> {
        with_connection!(self, carrying(piece.json.len()), |connection| {
            let mut transaction = connection.begin().await?;
            let fence = sqlx::query(FENCE).bind(&attempt.id).bind(attempt.epoch);
            if fence.execute(&mut *transaction).await?.rows_affected() == 0 {
                return Ok(None);
            }
            for (bytes, at) in piece.json.chunks(CHUNK).zip(position..) {
                let first_result = (at == position).then_some(piece.first as i64);
                sqlx::query(INSERT)
                    .bind(&attempt.id)
                    .bind(at)
                    .bind(first_result)
                    .bind(bytes)
                    .execute(&mut *transaction)
                    .await?;
            }
            transaction.commit().await.map(|()| Some(position + piece.json.len().div_ceil(CHUNK) as i64))
        })
    }

    pub async fn chunk(&self, id: &str, position: i64) -> Result<Option<Chunk>> {
        let sql = "SELECT first_result, bytes FROM viss_chunks WHERE id = $1 AND position = $2";
        let row = with_connection!(self, |connection| sqlx::query_as(sql)
            .bind(id)
            .bind(position)
            .fetch_optional(connection)
            .await)?;
        Ok(row.map(|(first_result, bytes)| Chunk { first_result, bytes }))
    }

    /// The number of chunks and of bytes in a done job's result.
    pub async fn extent(&self, id: &str) -> Result<(i64, i64)> {
        let sql = "SELECT COUNT(*), COALESCE(SUM(length(bytes)), 0) FROM viss_chunks WHERE id = $1";
        let extent = async || {
            with_connection!(self, |connection| sqlx::query_as::<_, (i64, i64)>(sql)
                .bind(id)
                .fetch_one(connection)
                .await)
        };
        match extent().await? {
            (0, _) => self.cut_up(id).await.and(extent().await),
            extent => Ok(extent),
        }
    }

    /// The position of the last chunk that starts at or before this result, and how many come before that.
    pub async fn seek(&self, id: &str, result: i64) -> Result<(i64, i64)> {
        let sql = "SELECT position, first_result FROM viss_chunks WHERE id = $1 AND first_result <= $2 ORDER BY position DESC LIMIT 1";
        Ok(with_connection!(self, |connection| sqlx::query_as(sql)
            .bind(id)
            .bind(result)
            .fetch_optional(connection)
            .await)?
        .unwrap_or_default())
    }

    /// Drops the chunks from `position` on, unless the attempt has been taken over.
    pub async fn truncate(&self, attempt: &Attempt, position: i64) -> Result<()> {
        let sql = "DELETE FROM viss_chunks WHERE id = $1 AND position >= $2 \
                   AND position > (SELECT MAX(position) - $3 FROM viss_chunks WHERE id = $1)";
        loop {
            let dropped = with_connection!(self, |connection| {
                let mut transaction = connection.begin().await?;
                let fence = sqlx::query(FENCE).bind(&attempt.id).bind(attempt.epoch);
                if fence.execute(&mut *transaction).await?.rows_affected() == 0 {
                    return Ok(0);
                }
                let last = sqlx::query(sql).bind(&attempt.id).bind(position).bind(DROPPED_AT_ONCE);
                let dropped = last.execute(&mut *transaction).await?.rows_affected();
                transaction.commit().await.map(|()| dropped)
            })?;
            if dropped == 0 {
                return Ok(());
            }
        }
    }

    /// Drops what jobs wrote before they failed or were cancelled, and cuts up the results of the first release.
    pub async fn tidy(&self) -> Result<()> {
        let unwanted = "DELETE FROM viss_chunks WHERE id IN (SELECT id FROM viss_jobs WHERE status IN ('failed', 'cancelled'))";
        with_connection!(self, LEISURELY, |connection| sqlx::query(unwanted)
            .execute(connection)
            .await
            .map(drop))?;
        for id in with_connection!(self, |connection| sqlx::query_scalar::<_, String>(
            "SELECT id FROM viss_results"
        )
        .fetch_all(connection)
        .await)?
        {
            self.cut_up(&id).await?;
        }
        Ok(())
    }

    /// Moves a result that was stored whole into chunks, if there is one.
    async fn cut_up(&self, id: &str) -> Result<()> {
        let window =
            "SELECT substr(result, CAST($2 AS INTEGER), CAST($3 AS INTEGER)) FROM viss_results WHERE id = $1";
        with_connection!(self, LEISURELY, |connection| {
            let mut transaction = connection.begin().await?;
            // Whoever comes second waits here, and then finds nothing to do.
            sqlx::query("UPDATE viss_jobs SET heartbeats = 0 WHERE id = $1")
                .bind(id)
                .execute(&mut *transaction)
                .await?;
            for start in (0..).step_by(WINDOW) {
                let query = sqlx::query_scalar::<_, Option<Vec<u8>>>(window)
                    .bind(id)
                    .bind(start as i64 + 1)
                    .bind(WINDOW as i64);
                let bytes: Vec<u8> =
                    query.fetch_optional(&mut *transaction).await?.flatten().unwrap_or_default();
                for (bytes, position) in bytes.chunks(CHUNK).zip((start / CHUNK) as i64..) {
                    sqlx::query(INSERT)
                        .bind(id)
                        .bind(position)
                        .bind((position == 0).then_some(0i64))
                        .bind(bytes)
                        .execute(&mut *transaction)
                        .await?;
                }
                if bytes.len() < WINDOW {
                    break;
                }
            }
            sqlx::query("DELETE FROM viss_results WHERE id = $1").bind(id).execute(&mut *transaction).await?;
            transaction.commit().await
        })
    }
}
