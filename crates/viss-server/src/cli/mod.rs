//! The commands that need no server.

mod table;

use std::io::{Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::request::{self, Expect, Overrides, Submission};
use crate::settings::{DEFAULT_ADDRESS, LimitSettings};

#[derive(clap::Args)]
pub struct Verify {
    /// A JSON request or a solver's file; - is standard input
    file: PathBuf,
    /// A file of points, if they are not in FILE
    points: Option<PathBuf>,
    /// Print the whole result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: LimitSettings,
}

#[derive(clap::Args)]
pub struct Check {
    /// A stored result, batch or job, or the body of /v1/check; - is standard input
    file: PathBuf,
    #[command(flatten)]
    limits: LimitSettings,
}

#[derive(clap::Args)]
pub struct Health {
    /// The address that the server listens on
    #[arg(long, env = "VISS_LISTEN", default_value = DEFAULT_ADDRESS)]
    listen: SocketAddr,
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = match path == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    outcome.map(|_| bytes).with_context(|| format!("cannot read {}", path.display()))
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: &[u8]) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text).and_then(|()| writeln!(out)) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the result")
        }
        _ => Ok(()),
    }
}

/// Drawn only on a terminal.
struct Progress(ProgressBar);

impl viss_core::Monitor for Progress {
    fn point_done(&self) {
        self.0.inc(1);
    }
}

impl Verify {
    pub fn run(self) -> anyhow::Result<bool> {
        let second = self.points.as_deref().map(read).transpose()?.map(Into::into);
        let submission = Submission { query: String::new(), body: read(&self.file)?.into(), second };
        let work = submission.prepare(Expect::Either, &self.overrides, self.limits.get())?;
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} points, {eta} left")?;
        let progress = Progress(ProgressBar::new(work.points() as u64).with_style(style));
        let outcome = work.run(&progress)?;
        progress.0.finish_and_clear();
        let (_, _, not_verified) = outcome.counts();
        print(&if self.json { outcome.into_json().concat() } else { table::write(&outcome).into_bytes() })?;
        Ok(not_verified == 0)
    }
}

impl Check {
    pub fn run(self) -> anyhow::Result<bool> {
        let bytes = read(&self.file)?;
        let text = viss_formats::decode(&bytes);
        let stored: Value = serde_json::from_str(&text).context("the file is not JSON")?;
        let judge = |body: &[u8], label: String| -> anyhow::Result<bool> {
            let verdict = request::check(body, self.limits.get(), &())?;
            let words = verdict.reason.map_or("valid".into(), |reason| format!("invalid: {reason}"));
            print(format!("{label}{words}").as_bytes()).map(|()| verdict.valid)
        };
        if stored.get("result").is_some() && stored.get("equations").is_some() {
            return judge(&bytes, String::new());
        }
        // With no system given, a result is checked against the one that it names.
        let own = |result: &Value| json!({"equations": result["equations"], "result": result}).to_string();
        let stored = stored.get("result").unwrap_or(&stored);
        let Some(results) = stored["results"].as_array() else {
            if stored.get("equations").is_none() {
                bail!("the file is not a result, a batch or a finished job");
            }
            return judge(own(stored).as_bytes(), String::new());
        };
        let mut all_valid = true;
        for (index, result) in results.iter().enumerate() {
            if result["status"] == "not_verified" {
                print(format!("{index}: claims nothing").as_bytes())?;
            } else {
                all_valid &= judge(own(result).as_bytes(), format!("{index}: "))?;
            }
        }
        Ok(all_valid)
    }
}

impl Health {
    pub fn run(mut self) -> bool {
        const PATIENCE: Duration = Duration::from_secs(3);
        if self.listen.ip().is_unspecified() {
            self.listen.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let mut answer = String::new();
        let asked = TcpStream::connect_timeout(&self.listen, PATIENCE).and_then(|mut stream| {
            stream.set_read_timeout(Some(PATIENCE))?;
            stream.write_all(b"GET /readyz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")?;
            stream.read_to_string(&mut answer)
        });
        asked.is_ok() && answer.starts_with("HTTP/1.1 200")
    }
}
