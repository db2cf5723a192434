//! Accepting connections, so that clients that say nothing cannot shut out those that do.

use std::collections::HashMap;
use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use axum::Router;
use hyper::body::{Body, Bytes, Frame, SizeHint};
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::settings::Settings;

/// Open files that are kept for the database, the listener and the log.
const RESERVED_FILES: u64 = 64;
/// A connection may have an answer's temporary file open too.
const FILES_A_CONNECTION: u64 = 2;
/// The most that is buffered for one connection, which also bounds its headers.
const BUFFER: usize = 128 << 10;
/// The pause after the system has refused to accept.
const ACCEPT_AGAIN: Duration = Duration::from_millis(20);

fn milliseconds() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_millis() as u64
}

#[derive(Default)]
struct Activity {
    /// When a byte last went either way.
    last: AtomicU64,
    /// Whether a request is being read or worked on.
    is_handling: AtomicBool,
    /// Whether an answer has more to come.
    is_answering: AtomicBool,
    /// Whether bytes wait for the client to take them.
    is_held_up: AtomicBool,
}

impl Activity {
    /// The least makes room for a new connection.
    fn worth(&self) -> (bool, bool, u64) {
        let is_sending = self.is_answering.load(Relaxed) || self.is_held_up.load(Relaxed);
        (self.is_handling.load(Relaxed), is_sending, self.last.load(Relaxed))
    }
}

/// The body of an answer, which notes its end.
struct Answering(axum::body::Body, Arc<Activity>);

impl Body for Answering {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        Pin::new(&mut self.0).poll_frame(context)
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.size_hint()
    }
}

impl Drop for Answering {
    fn drop(&mut self) {
        self.1.is_answering.store(false, Relaxed);
    }
}

/// A stream that notes when it makes progress.
struct Watched(TcpStream, Arc<Activity>);

impl Watched {
    fn note<T>(&self, poll: Poll<T>) -> Poll<T> {
        if poll.is_ready() {
            self.1.last.store(milliseconds(), Relaxed);
        }
        poll
    }
}

impl AsyncRead for Watched {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        let poll = Pin::new(&mut self.0).poll_read(context, buffer);
        self.note(poll)
    }
}

impl AsyncWrite for Watched {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        let poll = Pin::new(&mut self.0).poll_write_vectored(context, slices);
        self.1.is_held_up.store(poll.is_pending(), Relaxed);
        self.note(poll)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_shutdown(context)
    }
}

/// Serves until `draining`, and then until the requests in progress are answered. At the limit on
/// connections, the one that has been quiet longest makes room. One with a request or an answer under way goes last.
pub fn serve(
    listener: TcpListener,
    router: Router,
    settings: &Settings,
    draining: CancellationToken,
) -> impl Future<Output = ()> + use<> {
    let wanted = settings.max_connections.get() as u64;
    let files =
        rlimit::increase_nofile_limit(FILES_A_CONNECTION * wanted + RESERVED_FILES).unwrap_or(u64::MAX);
    let most = wanted.min(files.saturating_sub(RESERVED_FILES) / FILES_A_CONNECTION).max(1) as usize;
    let patience = settings.idle_timeout;
    async move {
        let mut tasks = JoinSet::new();
        let mut open: HashMap<_, (_, Arc<Activity>)> = HashMap::new();
        loop {
            let accepted = tokio::select! {
                biased;
                () = draining.cancelled() => break,
                Some(ended) = tasks.join_next_with_id() => {
                    open.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
                    continue;
                }
                accepted = listener.accept() => accepted,
            };
            let Ok((stream, _)) = accepted else {
                tokio::time::sleep(ACCEPT_AGAIN).await;
                continue;
            };
            if open.len() >= most
                && let Some(least) =
                    open.iter().min_by_key(|(_, (_, activity))| activity.worth()).map(|(id, _)| *id)
            {
                open.remove(&least).inspect(|(task, _)| tokio::task::AbortHandle::abort(task));
            }
            let activity = Arc::new(Activity { last: milliseconds().into(), ..Activity::default() });
            let task = tasks.spawn(attend(
                Watched(stream, activity.clone()),
                router.clone(),
                patience,
                draining.clone(),
            ));
            open.insert(task.id(), (task, activity));
        }
        drop(listener);
        while tasks.join_next().await.is_some() {}
    }
}

async fn attend(stream: Watched, router: Router, patience: Duration, draining: CancellationToken) {
    let activity = stream.1.clone();
    let router = TowerToHyperService::new(router);
    let _ = stream.0.set_nodelay(true);
    let service = service_fn(|request| {
        activity.is_handling.store(true, Relaxed);
        let response = router.call(request);
        let activity = activity.clone();
        async move {
            let response = response.await;
            activity.last.store(milliseconds(), Relaxed);
            activity.is_answering.store(true, Relaxed);
            activity.is_handling.store(false, Relaxed);
            response.map(|response| response.map(|body| Answering(body, activity)))
        }
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(patience).max_buf_size(BUFFER);
    let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
    let stalled = async {
        while activity.is_handling.load(Relaxed)
            || u128::from(milliseconds().saturating_sub(activity.last.load(Relaxed))) < patience.as_millis()
        {
            tokio::time::sleep(patience / 4).await;
        }
    };
    tokio::select! {
        _ = connection.as_mut() => return,
        () = stalled => return,
        () = draining.cancelled() => connection.as_mut().graceful_shutdown(),
    }
    let _ = connection.await;
}
