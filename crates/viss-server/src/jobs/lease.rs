//! A connection for one operation, with a deadline on this side. A database that goes silent sends no error.

use std::io;
use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::{Database, Pool, Result};
use tokio::time::timeout;

/// For an operation on a few rows. It outlasts PostgreSQL's own wait for a lock.
pub(super) const PROMPT: Duration = Duration::from_secs(15);
/// For migrating and tidying, which may move gigabytes and hold up no job.
pub(super) const LEISURELY: Duration = Duration::from_secs(600);
/// For a connection to show that it is alive.
pub(super) const PING: Duration = Duration::from_secs(1);
/// A link is taken to carry at least this many bytes a second.
const SLOWEST_LINK: usize = 1 << 20;

/// The deadline of an operation that sends or fetches so many bytes.
pub(super) fn carrying(bytes: usize) -> Duration {
    PROMPT + Duration::from_secs((bytes / SLOWEST_LINK) as u64)
}

pub(super) async fn by<T>(deadline: Duration, operation: impl Future<Output = Result<T>>) -> Result<T> {
    timeout(deadline, operation).await.unwrap_or_else(|_| Err(silence(deadline)))
}

fn silence(deadline: Duration) -> sqlx::Error {
    let cause = format!("no answer within {} s, so the connection is dropped", deadline.as_secs());
    io::Error::new(io::ErrorKind::TimedOut, cause).into()
}

pub(super) struct Lease<D: Database>(Option<PoolConnection<D>>);

impl<D: Database> Lease<D> {
    pub async fn of(pool: &Pool<D>) -> Result<Lease<D>> {
        Ok(Lease(Some(pool.acquire().await?)))
    }

    pub fn connection(&mut self) -> &mut D::Connection {
        self.0.as_mut().expect("it is taken only at the end")
    }

    /// Closes the connection with no further word, and frees its place in the pool.
    pub fn abandon(mut self, deadline: Duration) -> sqlx::Error {
        drop(self.0.take().map(PoolConnection::detach));
        silence(deadline)
    }
}

/// The pool would ping it with no deadline, and on a silent connection lose that place for good.
impl<D: Database> Drop for Lease<D> {
    fn drop(&mut self) {
        if let Some((mut connection, runtime)) = self.0.take().zip(tokio::runtime::Handle::try_current().ok())
        {
            let returning = connection.return_to_pool();
            runtime.spawn(async move { drop(timeout(PING, returning).await) });
        }
    }
}
