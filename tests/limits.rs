//! Bad input and overload.

use std::io::Write;
use std::net::TcpStream;
use std::process::Command;

use serde_json::json;

use crate::support::{Server, endless, ojika, viss, with};

#[test]
#[cfg(target_os = "linux")]
fn explosive_input_is_refused_within_two_gigabytes() {
    let mut capped = Command::new("sh");
    capped.args(["-c", r#"ulimit -d 2097152 && exec "$0" "$@""#]).arg(viss().get_program());
    let server = Server::by(capped, &[]);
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
    let (mut connection, body) = (TcpStream::connect(&server.address).unwrap(), endless().to_string());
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
