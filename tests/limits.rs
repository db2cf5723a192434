//! Bad input and overload.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::support::{
    Database, PATIENCE, Server, endless, eventually, ojika, simple_roots, viss_under, with,
};

#[test]
#[cfg(target_os = "linux")]
fn explosive_input_is_refused_within_two_gigabytes() {
    let server = Server::by(viss_under("-d 2097152"), &[]);
    let brackets = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    for text in ["9^9^9^9", "1e999999999", "((x^900)^900)^900", &brackets] {
        server
            .post("/v1/verify", &json!({"equations": [format!("x - {text}")], "point": [1]}))
            .is_refused(422, "limit");
        let constant = text.replace('x', "7");
        server.post("/v1/verify", &json!({"equations": ["x"], "point": [constant]})).is_refused(422, "limit");
    }
    let nested =
        format!(r#"{{"equations": ["x"], "point": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    server.send("POST", "/v1/verify", &[], nested.as_bytes()).is_refused(422, "point");
    assert_eq!(server.post("/v1/verify", &ojika()).status, 200);
}

#[test]
fn each_limit_is_named() {
    let server = Server::start(&["--max-body=500", "--max-variables=2", "--max-degree=5", "--max-points=2"]);
    let requests = [
        (with(ojika(), "equations", json!(["x", "y", "z"])), "limit of 2 variables"),
        (with(ojika(), "equations", json!(["x^3*y^3", "y"])), "limit of 5"),
        (with(ojika(), "digits", json!(5001)), "limit of 5000"),
        (json!({"equations": ["x"], "points": [[1], [2], [3]]}), "limit of 2 points"),
    ];
    for (request, words) in requests {
        server.post("/v1/jobs", &request).is_refused(422, words);
    }
    server.send("POST", "/v1/batch", &[], &[b' '; 501]).is_refused(413, "limit of 500 bytes");
}

#[test]
fn a_long_job_does_not_hold_up_a_batch() {
    let server = Server::start(&[]);
    let job = server.submit(&endless());
    server.runs(&job, 1);
    let batch = server.post("/v1/batch", &json!({"equations": ["x^2"], "points": [[1e-5], [2e-5]]})).json();
    assert_eq!(batch["summary"]["singular"], 2);
    assert_eq!(server.get(&job).json()["status"], "running");
}

#[test]
fn a_deadline_stops_the_computation() {
    let server = Server::start(&["--timeout", "300ms"]);
    server.post("/v1/batch", &endless()).is_refused(422, "time limit of 300ms");
    server.has_busy_workers(0);
}

#[test]
fn overload_is_refused_until_a_dropped_connection_frees_the_worker() {
    let server = Server::start(&["--workers", "1", "--max-waiting", "0", "--timeout", "1h"]);
    let mut connection = TcpStream::connect(&server.address).unwrap();
    let body = endless().to_string();
    write!(
        connection,
        "POST /v1/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    server.has_busy_workers(1);
    server.post("/v1/verify", &ojika()).is_refused(503, "busy");
    assert_eq!(server.get("/healthz").status, 200);
    drop(connection);
    server.has_busy_workers(0);
    assert_eq!(server.post("/v1/verify", &ojika()).status, 200);
}

#[test]
fn the_real_bytes_of_results_are_counted() {
    let server = Server::start(&["--max-result=2000000"]);
    let deep = json!({"equations": ["x - y^2 - y", "x^20"], "points": vec![[1e-9; 2]; 250_000], "augmented_system": true});
    server.post("/v1/batch", &deep).is_refused(422, "limit of 2000000 bytes");
    let state = server.finished(&server.submit(&deep));
    assert!(
        state["status"] == "failed" && state["error"].as_str().unwrap().contains("limit of 2000000 bytes")
    );
}

#[test]
fn the_deadline_stops_the_reading_too() {
    let server = Server::start(&["--timeout", "500ms"]);
    let slow = "(10001/10000)^4000";
    server
        .post("/v1/batch", &json!({"equations": ["x - 1"], "points": vec![[slow]; 250_000]}))
        .is_refused(422, "time limit");
    let file = format!("x - 1\n\n{}", format!("{slow}\n").repeat(250_000));
    server.send("POST", "/v1/batch", &[], file.as_bytes()).is_refused(422, "time limit");
    server.has_busy_workers(0);
}

#[test]
fn half_sent_headers_neither_silence_the_server_nor_stay_open() {
    let half = |server: &Server| {
        let mut connection = TcpStream::connect(&server.address).unwrap();
        write!(connection, "GET /healthz HTTP/1.1\r\nHo").unwrap();
        connection
    };
    let server = Server::by(viss_under("-n 128"), &["--idle-timeout", "1h"]);
    let _held: Vec<TcpStream> = (0..150).map(|_| half(&server)).collect();
    assert_eq!(server.get("/healthz").status, 200);

    let server = Server::start(&["--idle-timeout", "200ms"]);
    let mut connection = half(&server);
    connection.set_read_timeout(Some(PATIENCE)).unwrap();
    assert!(connection.read_to_end(&mut Vec::new()).is_ok());
}

#[test]
fn long_polls_have_a_limit() {
    let server = Server::start(&["--max-long-polls", "1"]);
    let job = server.submit(&endless());
    std::thread::scope(|scope| {
        scope.spawn(|| while server.get(&format!("{job}?wait=60")).status == 503 {});
        eventually("one was refused", || server.get(&format!("{job}?wait=0.01")).status == 503);
        assert_eq!(server.get(&job).status, 200);
        server.delete(&job);
    });
}

#[test]
fn a_job_is_accepted_while_every_worker_is_busy() {
    let server = Server::start(&["--workers", "1", "--max-waiting", "0"]);
    server.submit(&endless());
    server.has_busy_workers(1);
    assert_eq!(server.post("/v1/jobs", &ojika()).status, 202);
}

#[test]
fn a_job_that_fills_the_disk_fails_and_frees_its_worker() {
    let server = Server::by(viss_under("-f 4096"), &["--job-timeout", "5s"]);
    let job = server.submit(&simple_roots(30_000));
    eventually("it failed", || server.get(&job).json()["status"] == "failed");
    server.has_busy_workers(0);
    assert_eq!(server.post("/v1/verify", &ojika()).status, 200);
}

#[test]
fn a_server_whose_disk_is_full_is_not_ready() {
    let server = Server::by(viss_under("-f 1024"), &[]);
    assert_eq!(server.get("/readyz").status, 200);
    // Each probe adds a page to SQLite's log, which is copied only at a thousand.
    assert_eq!((0..900).map(|_| server.get("/readyz").status).find(|&status| status != 200), Some(503));
    assert_eq!(server.get("/healthz").status, 200);
}

#[test]
fn the_log_of_sqlite_shrinks_after_a_large_write() {
    const MEGABYTE: usize = 1 << 20;
    let database = Database::sqlite();
    let server = Server::on(&database, &[]);
    let padded = ojika().to_string() + &" ".repeat(24 * MEGABYTE);
    assert_eq!(server.send("POST", "/v1/jobs", &[], padded.as_bytes()).status, 202);
    let size = |name: &str| database.folder().join(name).metadata().unwrap().len() as usize;
    eventually("the body has gone through the log, and that is cut back", || {
        server.get("/readyz");
        size("viss.db") > 24 * MEGABYTE && size("viss.db-wal") <= 8 * MEGABYTE
    });
}

#[test]
fn silent_connections_do_not_evict_a_paused_download() {
    let server = Server::start(&["--max-connections", "8"]);
    let job = server.submit(&simple_roots(20_000));
    let whole = server.finished(&job).to_string().len();
    let mut download = TcpStream::connect(&server.address).unwrap();
    write!(download, "GET {job} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
    download.read_exact(&mut [0; 1]).unwrap();
    std::thread::sleep(std::time::Duration::from_secs(1));
    let mut silent: Vec<_> = (0..40).map(|_| TcpStream::connect(&server.address).unwrap()).collect();
    assert_eq!(silent[0].read(&mut [0; 1]).unwrap_or(0), 0);
    assert!(download.read_to_end(&mut Vec::new()).unwrap() > whole);
}

#[test]
fn a_solve_of_thousands_of_variables_is_answered_or_refused_within_two_gigabytes() {
    let server = Server::by(viss_under("-v 2097152"), &[]);
    let chain = |size: usize, power: u32| {
        let links = (1..size).map(|k| format!("x{k} - x{}", k - 1));
        json!({"equations": links.chain([format!("x0^{power} - 2")]).collect::<Vec<_>>(), "detail": "brief"})
    };
    assert_eq!(server.post("/v1/solve", &chain(7000, 1)).json()["summary"]["complete"], true);
    server.post("/v1/solve", &chain(10_000, 2)).is_refused(422, "limited to 1000 variables");
}
