//! Starting the server, and draining it.

use std::io::IsTerminal;
use std::sync::Arc;

use anyhow::{Context, ensure};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tracing_subscriber::EnvFilter;

use crate::jobs::{Database, Jobs};
use crate::pool::Pool;
use crate::settings::{LogFormat, Settings};
use crate::{connections, http};

const EXAMPLE: &str = r#"{"equations": ["x^2 + y - 3", "x + y^2/8 - 3/2"], "point": [1.0003, 1.9996]}"#;

pub fn serve(settings: Settings) -> anyhow::Result<()> {
    ensure!(
        settings.listen.ip().is_loopback()
            || settings.api_keys().next().is_some()
            || settings.allow_anonymous,
        "{} is open to other machines, but there are no API keys; set VISS_API_KEYS, or VISS_ALLOW_ANONYMOUS=true",
        settings.listen
    );
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| "warn,viss=info".into());
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
    match settings.log_format {
        LogFormat::Text => log.with_ansi(std::io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().with_span_list(false).init(),
    }
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(run(settings));
    // A computation that is still stopping need not be waited for.
    runtime.shutdown_background();
    outcome
}

async fn run(settings: Settings) -> anyhow::Result<()> {
    let listener = TcpListener::bind(settings.listen)
        .await
        .with_context(|| format!("cannot listen on {}", settings.listen))?;
    let database = Database::open(&settings.database_url).await.context("cannot open the job database")?;
    let pool = Arc::new(Pool::new("workers", settings.workers(), settings.max_waiting, settings.timeout));
    let draining = CancellationToken::new();
    let jobs = Arc::new(Jobs::new(database.clone(), pool.clone(), &settings, draining.clone()));
    let router = http::router(&settings, pool, jobs.clone(), draining.clone())?;
    let stop = stop_signal()?;

    let address = listener.local_addr()?;
    let key = if settings.api_keys().next().is_some() { r#" -H "Authorization: Bearer $KEY""# } else { "" };
    println!(
        "VISS is listening on http://{address}\nTry: curl{key} http://{address}/v1/verify -d '{EXAMPLE}'"
    );

    let server = tokio::spawn(connections::serve(listener, router, &settings, draining.clone()));
    let worker = tokio::spawn(jobs.work(settings.drain_timeout));
    stop.await;
    tracing::info!("draining");
    draining.cancel();
    let (requests, jobs) = tokio::join!(tokio::time::timeout(settings.drain_timeout, server), worker);
    if requests.is_err() {
        tracing::warn!("some requests were cut off");
    }
    database.close().await;
    Ok(jobs?)
}

/// Ends at SIGTERM or Ctrl-C.
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    #[cfg(windows)]
    let mut terminate = tokio::signal::windows::ctrl_close()?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        }
    })
}
