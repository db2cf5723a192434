//! No accepted job is lost, whatever dies.

use serde_json::{Value, json};

use crate::support::{Database, Server, endless, eventually, holds, ojika, on_both_databases};

on_both_databases!(
    two_hundred_jobs_outlive_a_kill,
    a_replica_takes_over_from_a_dead_one,
    a_job_that_keeps_killing_its_worker_fails,
    sigterm_finishes_short_jobs_and_puts_back_long_ones,
    replicas_start_together,
    what_release_1_stored_opens_whole,
    what_migration_2_stored_opens_whole,
    a_draining_replica_starts_no_job,
);

/// Enough that a job takes longer than a look at the list.
const POINTS: usize = 25;
/// One job at a time.
const ONE_SLOT: [&str; 2] = ["--workers", "2"];

/// Job `index` has its double root at `index`, so no two results can be mistaken for each other.
fn numbered(index: usize, points: usize) -> Value {
    json!({"equations": [format!("(x - {index})^2")], "points": vec![[index as f64 + 1e-4]; points]})
}

/// Queues jobs behind an endless one, and then cancels that.
fn queue_up(server: &Server, jobs: usize) -> Vec<String> {
    let blocker = server.submit(&endless());
    server.runs(&blocker, 1);
    let jobs = (0..jobs).map(|index| server.submit(&numbered(index, POINTS))).collect();
    server.delete(&blocker);
    jobs
}

fn count(server: &Server, status: &str) -> usize {
    let page = server.get("/v1/jobs?limit=1000").json();
    page["jobs"].as_array().unwrap().iter().filter(|job| job["status"] == status).count()
}

fn all_finish(server: &Server, jobs: &[String]) {
    for (index, job) in jobs.iter().enumerate() {
        let state = server.finished(job);
        assert_eq!(
            (&state["status"], &state["result"]["summary"]["singular"]),
            (&json!("done"), &json!(POINTS))
        );
        assert!(holds(&state["result"]["results"][0]["inclusion"]["x"][0], index as f64));
    }
    assert_eq!(count(server, "done"), jobs.len());
}

fn two_hundred_jobs_outlive_a_kill(database: Database) {
    let server = Server::on(&database, &ONE_SLOT);
    let jobs = queue_up(&server, 200);
    eventually("some were done", || count(&server, "done") >= 20);
    drop(server);
    let server = Server::on(&database, &[]);
    all_finish(&server, &jobs);
    assert!(server.log().contains("finished"), "the kill came too late");
}

fn a_replica_takes_over_from_a_dead_one(database: Database) {
    let dying = Server::on(&database, &[]);
    let job = dying.submit(&endless());
    dying.runs(&job, 1);
    let living = Server::on(&database, &[]);
    drop(dying);
    living.runs(&job, 2);
    living.has_busy_workers(1);
}

fn a_job_that_keeps_killing_its_worker_fails(database: Database) {
    let mut server = Server::on(&database, &[]);
    let job = server.submit(&endless());
    for attempt in 1..=5 {
        server.runs(&job, attempt);
        drop(server);
        server = Server::on(&database, &[]);
    }
    let state = server.finished(&job);
    assert_eq!((&state["status"], &state["attempts"]), (&json!("failed"), &json!(5)));
    assert_eq!(state["error"], "the job was started 5 times, and each time its worker died");
}

fn sigterm_finishes_short_jobs_and_puts_back_long_ones(database: Database) {
    let mut server = Server::on(&database, &["--drain-timeout", "1h"]);
    let short = server.submit(&numbered(1, 3000));
    eventually("it started", || server.get(&short).json()["status"] != "queued");
    assert!(server.terminate().success());

    let mut server = Server::on(&database, &["--drain-timeout", "100ms"]);
    assert_eq!(server.get(&short).json()["status"], "done");
    let long = server.submit(&endless());
    server.runs(&long, 1);
    assert!(server.terminate().success());

    let server = Server::on(&database, &[]);
    server.has_busy_workers(1);
    server.runs(&long, 1);
}

fn replicas_start_together(database: Database) {
    let replicas = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| Server::on(&database, &[]))).map(|start| start.join().unwrap())
    });
    let jobs: Vec<String> =
        (0..30).map(|index| replicas[index % 3].submit(&numbered(index, POINTS))).collect();
    all_finish(&replicas[0], &jobs);
    assert!(jobs.iter().all(|job| replicas[1].get(job).json()["attempts"] == 1));
}

/// The files are never made anew. They hold, for the key `stored`, a done, a failed, a cancelled,
/// a running and a queued job. The dump of PostgreSQL leaves out the queue's own tables.
fn what_release_1_stored_opens_whole(database: Database) {
    database.restore(1);
    let server = Server::on(&database, &["--api-keys", "stored", "--retention", "1000y"]);
    let key = [("authorization", "Bearer stored"), ("idempotency-key", "first")];
    let read = |path: &str| server.send("GET", path, &key, &[]).json();
    let jobs = || read("/v1/jobs")["jobs"].as_array().unwrap().clone();
    eventually("all ended", || jobs().iter().all(|job| job["finished_at"].is_string()));
    let statuses: Value = jobs().iter().rev().map(|job| job["status"].clone()).collect();
    assert_eq!(statuses, json!(["done", "failed", "cancelled", "done", "done"]));

    let oldest = read(&format!("/v1/jobs/{}", jobs()[4]["id"].as_str().unwrap()));
    let as_released: Value = serde_json::from_str(include_str!("data/jobs-1.result.json")).unwrap();
    assert_eq!(oldest["result"], as_released);

    let first = server.send("POST", "/v1/jobs", &key, ojika().to_string().as_bytes());
    assert_eq!(first.json()["id"], jobs()[4]["id"]);
    let check = json!({"equations": ojika()["equations"], "result": read(first.header("location").unwrap())["result"]});
    assert_eq!(server.send("POST", "/v1/check", &key, check.to_string().as_bytes()).json()["valid"], true);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_crash_of_the_database_loses_nothing_and_needs_no_restart() {
    let database = Database::postgres();
    let server = Server::on(&database, &ONE_SLOT);
    let mut jobs = queue_up(&server, 60);
    eventually("some were done", || count(&server, "done") >= 5);
    database.crash();
    server.get("/readyz").is_refused(503, "database");
    server.post("/v1/jobs", &ojika()).is_refused(503, "database");
    assert_eq!(server.post("/v1/verify", &ojika()).status, 200);
    database.start();
    eventually("it was ready", || server.get("/readyz").status == 200);
    jobs.push(server.submit(&numbered(jobs.len(), POINTS)));
    all_finish(&server, &jobs);
}

/// These files are never made anew either. They hold a done solve, and then a queued job.
fn what_migration_2_stored_opens_whole(database: Database) {
    database.restore(2);
    let server = Server::on(&database, &["--retention", "1000y"]);
    let jobs = server.get("/v1/jobs").json()["jobs"].take();
    let [queued, solved] = [0, 1].map(|index| {
        server.finished(&format!("/v1/jobs/{}", jobs[index]["id"].as_str().unwrap()))["result"].take()
    });
    assert_eq!((&solved["summary"]["complete"], &queued["cluster"]["count"]), (&json!(true), &json!(3)));
    assert_eq!(
        server.post("/v1/check", &json!({"equations": ojika()["equations"], "result": solved})).json()["valid"],
        true
    );
}

fn a_draining_replica_starts_no_job(database: Database) {
    let mut server = Server::on(&database, &["--workers", "2", "--drain-timeout", "1s"]);
    let running = server.submit(&endless());
    server.runs(&running, 1);
    let waiting = server.submit(&ojika());
    assert!(server.terminate().success());
    let server = Server::on(&database, &ONE_SLOT);
    server.runs(&running, 1);
    assert_eq!(server.get(&waiting).json()["attempts"], 0);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn restarts_of_the_database_cost_a_running_job_no_attempt() {
    let database = Database::postgres();
    let replicas = [(); 2].map(|()| Server::on(&database, &[]));
    let job = replicas[0].submit(&endless());
    let done = || replicas[0].get(&job).json()["progress"]["done"].as_u64().unwrap_or(0);
    for _ in 0..3 {
        let before = done();
        eventually("it went on", || done() > before);
        database.crash();
        // For longer than a replica waits for another's heartbeat.
        std::thread::sleep(std::time::Duration::from_secs(6));
        database.start();
        eventually("both were ready", || replicas.iter().all(|replica| replica.get("/readyz").status == 200));
    }
    let before = done();
    eventually("it went on", || done() > before);
    assert_eq!(replicas[1].get(&job).json()["attempts"], 1);
}
