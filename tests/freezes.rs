//! A replica that freezes inside a transaction holds up no other for long. The tests make it wait for a lock of their own,
//! stop it there, and then let it have the lock.

use std::io::Write;
use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Database, Server, Transaction, endless, ojika, simple_roots};

/// What the manual promises. It rests on timers, and not on the machine's speed.
const RECOVERY: Duration = Duration::from_secs(20);
/// Its result has about thirty chunks.
const POINTS: usize = 8000;

fn waits_at(database: &Database, statement: &str) {
    database.has_a_session(&format!("wait_event_type = 'Lock' AND query LIKE '%{statement}%'"));
}

fn freeze(replica: &Server, database: &Database, lock: Transaction, statement: &str) -> Instant {
    waits_at(database, statement);
    replica.freeze();
    drop(lock);
    database.has_a_session(&format!("state = 'idle in transaction' AND query LIKE '%{statement}%'"));
    Instant::now()
}

/// A job, and a lock that it meets at its twentieth chunk.
fn held_job(replica: &Server, database: &Database) -> (String, Transaction) {
    let blocker = replica.submit(&endless());
    replica.runs(&blocker, 1);
    let job = replica.submit(&simple_roots(POINTS));
    let id = job.rsplit('/').next().unwrap();
    let lock = database.hold(&format!("INSERT INTO viss_chunks VALUES ('{id}', 20, NULL, '')"));
    replica.delete(&blocker);
    (job, lock)
}

fn assert_whole(replica: &Server, job: &str) -> Value {
    let state = replica.finished(job);
    let expected = replica.post("/v1/batch", &simple_roots(POINTS)).text;
    assert!(replica.get(job).text.ends_with(&format!(r#""result":{expected}}}"#)), "{}", state["status"]);
    state
}

#[test]
#[ignore = "needs PostgreSQL"]
fn frozen_in_a_submission() {
    let database = Database::postgres();
    let [frozen, living] = [(); 2].map(|()| Server::on(&database, &[]));
    let lock = database.hold("SELECT pg_advisory_xact_lock(x'6a6f6273'::bigint)");
    let body = ojika().to_string();
    let mut client = TcpStream::connect(&frozen.address).unwrap();
    write!(
        client,
        "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    let since = freeze(&frozen, &database, lock, "advisory");
    assert_eq!(living.get("/readyz").status, 200);
    let jobs = std::thread::scope(|scope| {
        [(); 16].map(|()| scope.spawn(|| living.submit(&ojika()))).map(|job| job.join().unwrap())
    });
    assert!(since.elapsed() < RECOVERY);
    assert!(jobs.iter().all(|job| living.finished(job)["status"] == "done"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn frozen_while_it_stores_a_chunk() {
    let database = Database::postgres();
    let frozen = Server::on(&database, &["--workers", "2"]);
    let (job, lock) = held_job(&frozen, &database);
    let since = freeze(&frozen, &database, lock, "INSERT INTO viss_chunks");
    let living = Server::on(&database, &[]);
    living.runs(&job, 2);
    assert!(since.elapsed() < RECOVERY);
    frozen.signal("CONT");
    assert_whole(&living, &job);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn frozen_while_it_drops_chunks() {
    let database = Database::postgres();
    let frozen = Server::on(&database, &[]);
    let lock = database.hold("LOCK TABLE viss_chunks IN SHARE MODE");
    let job = frozen.submit(&simple_roots(POINTS));
    let since = freeze(&frozen, &database, lock, "AND position >=");
    let living = Server::on(&database, &[]);
    living.runs(&job, 2);
    assert!(since.elapsed() < RECOVERY);
    frozen.signal("CONT");
    assert_whole(&living, &job);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_job_that_has_lost_a_chunk_is_not_done_until_it_is_whole() {
    let database = Database::postgres();
    let replica = Server::on(&database, &["--workers", "2"]);
    let (job, lock) = held_job(&replica, &database);
    waits_at(&database, "INSERT INTO viss_chunks");
    assert_eq!(
        database.query(&format!("DELETE FROM viss_chunks WHERE position = 1 AND '{job}' LIKE '%' || id")),
        "DELETE 1"
    );
    drop(lock);
    assert_eq!(assert_whole(&replica, &job)["attempts"], 2);
}
