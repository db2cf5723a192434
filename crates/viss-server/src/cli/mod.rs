//! The commands that need no server.

mod diagram;
mod reading;
mod table;

use std::io::{Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use indicatif::{ProgressBar, ProgressStyle};
use viss_core::{Status, Verdict};

use crate::settings::{DEFAULT_ADDRESS, LimitSettings};
use viss_request::{Answer, Checked, Confines, Expect, Outcome, Overrides, Submission};

/// JSON is printed in pieces that stay in the processor's cache.
const PIECE_BYTES: usize = 48 << 10;

#[derive(clap::Args)]
pub struct Verify {
    /// A JSON request or a solver's file; - is standard input
    file: PathBuf,
    /// A file of points, if they are not in FILE
    points: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
pub struct Solve {
    /// A JSON request or a file of equations and inequalities; - is standard input
    file: PathBuf,
    #[command(flatten)]
    confines: Confines,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
pub struct Diagram {
    /// A JSON request or a file of equations and inequalities; - is standard input
    file: PathBuf,
    /// The parameter and its range, such as a=-1..1
    #[arg(long, allow_hyphen_values = true)]
    vary: Vec<String>,
    /// Also draw the diagram, into this file
    #[arg(long)]
    svg: Option<PathBuf>,
    /// The variable that the picture has upward; by default the first
    #[arg(long, requires = "svg")]
    variable: Option<String>,
    #[command(flatten)]
    confines: Confines,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
struct Flags {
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
    /// A stored result, batch, diagram or job, or the body of /v1/check; - is standard input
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
fn print(parts: &[&[u8]]) -> anyhow::Result<()> {
    // Rust's own standard output would search every piece for a line's end.
    #[cfg(unix)]
    let mut out = std::fs::File::from(std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let mut out = std::io::stdout().lock();
    match parts.iter().try_for_each(|part| out.write_all(part)) {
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

impl Flags {
    /// Whether nothing is left open.
    fn run(&self, submission: &Submission, expect: Expect) -> anyhow::Result<bool> {
        let work = submission.prepare(expect, &self.overrides, self.limits.get(), &())?;
        let style = ProgressStyle::with_template(match (work.has_a_region(), work.is_a_solve()) {
            (true, _) => "{wide_bar} {percent}% of the work allowed",
            (_, true) => "{wide_bar} {pos}/{len} paths, {eta} left",
            _ => "{wide_bar} {pos}/{len} points, {eta} left",
        })?;
        let progress = Progress(ProgressBar::new(work.points() as u64).with_style(style));
        let (last, is_settled) = if self.json {
            let (last, ending) =
                Answer::new(&work, &work.request()?, usize::MAX)
                    .in_pieces_of(PIECE_BYTES)
                    .write(&progress, &mut |piece| progress.0.suspend(|| print(&[&piece.json])))?;
            (last.json, ending.is_settled)
        } else {
            let outcome = work.outcome(&progress)?;
            let is_settled = match &outcome {
                Outcome::One(report) => report.status != Status::NotVerified,
                Outcome::Many(batch) => batch.is_settled(),
            };
            (table::write(&outcome).into_bytes(), is_settled)
        };
        progress.0.finish_and_clear();
        print(&[&last, b"\n"]).map(|()| is_settled)
    }
}

impl Verify {
    pub fn run(self) -> anyhow::Result<bool> {
        let second = self.points.as_deref().map(read).transpose()?.map(Into::into);
        self.flags
            .run(&Submission { query: String::new(), body: read(&self.file)?.into(), second }, Expect::Points)
    }
}

impl Solve {
    pub fn run(self) -> anyhow::Result<bool> {
        self.flags.run(
            &Submission { query: self.confines.query(), body: read(&self.file)?.into(), second: None },
            Expect::NoPoint,
        )
    }
}

impl Diagram {
    pub fn run(self) -> anyhow::Result<bool> {
        let query = self.confines.query_with(&self.vary);
        let submission = Submission { query, body: read(&self.file)?.into(), second: None };
        let work =
            submission.prepare(Expect::Diagram, &self.flags.overrides, self.flags.limits.get(), &())?;
        let progress = Progress(ProgressBar::new(work.points() as u64));
        let diagram = work.diagram(None, &progress)?;
        progress.0.finish_and_clear();
        if let Some(path) = &self.svg {
            let svg = diagram.svg(self.variable.as_deref())?;
            std::fs::write(path, svg).with_context(|| format!("cannot write {}", path.display()))?;
        }
        let text = if self.flags.json { serde_json::to_string(&diagram)? } else { diagram::write(&diagram) };
        print(&[text.as_bytes(), b"\n"]).map(|()| diagram.is_settled())
    }
}

impl Check {
    pub fn run(self) -> anyhow::Result<bool> {
        let words = |verdict: &Verdict, valid: &str| {
            verdict.reason.as_ref().map_or(valid.into(), |reason| format!("invalid: {reason}"))
        };
        let checked = viss_request::check_file(&read(&self.file)?, self.limits.get(), &())?;
        let lines = match &checked {
            Checked::One(verdict) => vec![words(verdict, "valid")],
            Checked::Many(batch, verified) => {
                let line = |(index, verdict)| {
                    format!(
                        "{index}: {}",
                        words(verdict, if verified[index] { "valid" } else { "claims nothing" })
                    )
                };
                let totals = format!("The totals are {}", words(&batch.totals, "valid"));
                batch.results.iter().enumerate().map(line).chain([totals]).collect()
            }
        };
        print(&[lines.join("\n").as_bytes(), b"\n"]).map(|()| Verdict::from(checked).valid)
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
