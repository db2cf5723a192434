//! The server's settings. Each is a flag and an environment variable.

use std::net::SocketAddr;
use std::num::{NonZeroU32, NonZeroUsize};
use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};
use viss_core::Limits;

pub const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

#[derive(Args, Clone)]
pub struct Settings {
    /// The address and port to listen on
    #[arg(long, env = "VISS_LISTEN", default_value = DEFAULT_ADDRESS)]
    pub listen: SocketAddr,
    /// Where jobs are kept: sqlite://PATH or postgres://…
    #[arg(long, env = "VISS_DATABASE_URL", default_value = "sqlite://viss.db", hide_env_values = true)]
    pub database_url: String,
    /// API keys, separated by commas; with none, anyone who can connect is served
    #[arg(long, env = "VISS_API_KEYS", value_delimiter = ',', hide_env_values = true)]
    api_keys: Vec<String>,
    /// Serve with no keys to other machines, or under other host names
    #[arg(long, env = "VISS_ALLOW_ANONYMOUS", value_parser = BoolishValueParser::new())]
    pub allow_anonymous: bool,
    /// Web origins that may call the API, separated by commas
    #[arg(long, env = "VISS_ALLOWED_ORIGINS", value_delimiter = ',')]
    allowed_origins: Vec<String>,
    /// Requests a second for each key, in bursts of twice as many
    #[arg(long, env = "VISS_RATE_LIMIT", default_value = "200")]
    pub rate_limit: NonZeroU32,
    /// Computations at a time; jobs may take all but one [default: one more than the cores]
    #[arg(long, env = "VISS_WORKERS")]
    workers: Option<NonZeroUsize>,
    /// Requests that may wait for a worker
    #[arg(long, env = "VISS_MAX_WAITING", default_value_t = 64)]
    pub max_waiting: usize,
    /// Unfinished jobs, of all keys and replicas
    #[arg(long, env = "VISS_MAX_QUEUE", default_value_t = 10_000)]
    pub max_queue: u32,
    /// Bytes in the body of a request
    #[arg(long, env = "VISS_MAX_BODY", default_value_t = 64 << 20)]
    pub max_body: u32,
    /// Bytes in an answer, or in a job's result
    #[arg(long, env = "VISS_MAX_RESULT", default_value_t = 990_000_000)]
    pub max_result: usize,
    /// Open connections; fewer if the limit on open files is lower
    #[arg(long, env = "VISS_MAX_CONNECTIONS", default_value = "1024")]
    pub max_connections: NonZeroUsize,
    /// Requests that may wait for a job's end
    #[arg(long, env = "VISS_MAX_LONG_POLLS", default_value_t = 256)]
    pub max_long_polls: usize,
    /// Time for a client to send a request's headers, or to take any more of an answer
    #[arg(long, env = "VISS_IDLE_TIMEOUT", default_value = "60s", value_parser = duration)]
    pub idle_timeout: Duration,
    /// Time to compute the answer to a request
    #[arg(long, env = "VISS_TIMEOUT", default_value = "60s", value_parser = duration)]
    pub timeout: Duration,
    /// Time for one attempt at a job
    #[arg(long, env = "VISS_JOB_TIMEOUT", default_value = "1h", value_parser = duration)]
    pub job_timeout: Duration,
    /// How long a finished job is kept
    #[arg(long, env = "VISS_RETENTION", default_value = "7d", value_parser = duration)]
    pub retention: Duration,
    /// How long work in progress may go on after SIGTERM
    #[arg(long, env = "VISS_DRAIN_TIMEOUT", default_value = "25s", value_parser = duration)]
    pub drain_timeout: Duration,
    /// The form of the log on standard error; RUST_LOG filters it
    #[arg(long, env = "VISS_LOG_FORMAT", value_enum, default_value_t = LogFormat::Text)]
    pub log_format: LogFormat,
    #[command(flatten)]
    pub limits: LimitSettings,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits on a problem")]
pub struct LimitSettings {
    /// Variables in a system
    #[arg(long, env = "VISS_MAX_VARIABLES", default_value_t = Limits::default().variables)]
    max_variables: usize,
    /// Sums and products in a system
    #[arg(long, env = "VISS_MAX_OPERATIONS", default_value_t = Limits::default().operations)]
    max_operations: usize,
    /// Degree of an equation
    #[arg(long, env = "VISS_MAX_DEGREE", default_value_t = Limits::default().degree)]
    max_degree: usize,
    /// Unknowns in the augmented system
    #[arg(long, env = "VISS_MAX_AUGMENTED_SIZE", default_value_t = Limits::default().augmented_size)]
    max_augmented_size: usize,
    /// Digits that may be asked for
    #[arg(long, env = "VISS_MAX_DIGITS", default_value_t = Limits::default().digits)]
    max_digits: usize,
    /// Points in a batch
    #[arg(long, env = "VISS_MAX_POINTS", default_value_t = Limits::default().points)]
    max_points: usize,
    /// Work on a region before the rest is left unresolved; one unit takes about a second of one core
    #[arg(long, env = "VISS_MAX_REGION_WORK", default_value_t = Limits::default().region_work)]
    max_region_work: usize,
    /// Paths in a solve: about the mixed volume
    #[arg(long, env = "VISS_MAX_PATHS", default_value_t = Limits::default().paths)]
    max_paths: usize,
}

impl LimitSettings {
    pub fn get(self) -> Limits {
        let mut limits = Limits::default();
        limits.variables = self.max_variables;
        limits.operations = self.max_operations;
        limits.degree = self.max_degree;
        limits.augmented_size = self.max_augmented_size;
        limits.digits = self.max_digits;
        limits.points = self.max_points;
        limits.paths = self.max_paths;
        limits.region_work = self.max_region_work;
        limits
    }
}

impl Settings {
    pub fn api_keys(&self) -> impl Iterator<Item = &str> {
        entries(&self.api_keys)
    }

    pub fn allowed_origins(&self) -> impl Iterator<Item = &str> {
        entries(&self.allowed_origins).map(|origin| origin.trim_end_matches('/'))
    }

    pub fn workers(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.workers.map_or_else(|| cores() + 1, usize::from)
    }
}

fn entries(list: &[String]) -> impl Iterator<Item = &str> {
    list.iter().map(|entry| entry.trim()).filter(|entry| !entry.is_empty())
}

/// `90`, `90s`, `15min`, `7d`.
fn duration(text: &str) -> Result<Duration, humantime::DurationError> {
    text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text))
}
