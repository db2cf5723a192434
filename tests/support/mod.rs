//! Servers, databases and requests for the tests.

mod database;
mod proxy;
mod server;

use std::time::{Duration, Instant};

pub use database::{Database, Transaction};
pub use proxy::Proxy;
use serde_json::{Value, json};
pub use server::{Server, viss};

/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// Ojika's first system, near its triple root (1, 2).
pub fn ojika() -> Value {
    json!({"equations": ["x^2 + y - 3", "x + y^2/8 - 3/2"], "point": [1.0003, 1.9996]})
}

/// A batch that takes far longer than any test waits.
pub fn endless() -> Value {
    json!({"equations": ["x^9 - y*z", "y^9 - x*z", "z^9 - x*y"], "points": vec![[1e-5; 3]; 100_000], "digits": 300})
}

/// The binary, under a shell's `ulimit` with these arguments.
pub fn viss_under(limit: &str) -> std::process::Command {
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", &format!(r#"trap '' XFSZ && ulimit {limit} && exec "$0" "$@""#)])
        .arg(viss().get_program());
    command
}

/// A batch of simple roots, whose results take about a kilobyte each.
pub fn simple_roots(count: usize) -> Value {
    json!({"equations": ["x*(x - 1)*(x - 2)"], "points": (0..count).map(|index| [index % 3]).collect::<Vec<_>>()})
}

/// `request` with one more field.
pub fn with(mut request: Value, field: &str, value: Value) -> Value {
    request[field] = value;
    request
}

/// A file of the project, by its path from the top.
pub fn project_file(path: &str) -> String {
    format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Whether a box of a result holds a real number that a double holds exactly.
pub fn holds(enclosure: &Value, value: f64) -> bool {
    let bound = |side: usize| enclosure["re"][side].as_str().unwrap().parse::<f64>().unwrap();
    bound(0) <= value && value <= bound(1)
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Runs each `fn(Database)` on SQLite, and with `--ignored` on PostgreSQL.
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[test]
            fn $test() {
                super::$test($crate::support::Database::sqlite());
            })*
        }
        mod postgres {
            $(#[test]
            #[ignore = "needs PostgreSQL"]
            fn $test() {
                super::$test($crate::support::Database::postgres());
            })*
        }
    };
}
pub(crate) use on_both_databases;
