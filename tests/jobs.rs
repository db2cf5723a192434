//! The routes of jobs.

use serde_json::{Value, json};

use crate::support::{Database, Server, endless, eventually, ojika, on_both_databases, with};

on_both_databases!(
    a_job_gives_what_the_request_would,
    cancelling_stops_the_computation,
    a_repeat_under_one_key_is_one_job,
    jobs_are_listed_in_pages,
    a_key_sees_only_its_own_jobs,
    finished_jobs_go_after_the_retention,
    a_job_fails_at_its_time_limit,
    a_full_queue_refuses,
    submissions_at_once_do_not_pass_the_limit,
);

fn a_job_gives_what_the_request_would(database: Database) {
    let server = Server::on(&database, &[]);
    let job = server.submit(&ojika());
    let state = server.finished(&job);
    assert_eq!((&state["status"], &state["progress"]), (&json!("done"), &json!({"done": 1, "total": 1})));
    assert_eq!(state["result"], server.post("/v1/verify", &ojika()).json());
    assert_eq!(server.delete(&job).status, 204);
    server.get(&job).is_refused(404, "no such job");
    server.get("/v1/jobs/x'%20OR%201=1").is_refused(404, "no such job");
    server.post("/v1/jobs", &with(ojika(), "point", json!([1]))).is_refused(422, "1 coordinate");
}

fn cancelling_stops_the_computation(database: Database) {
    let [running, other] = [(); 2].map(|()| Server::on(&database, &[]));
    let job = running.submit(&endless());
    eventually("it made progress", || other.get(&job).json()["progress"]["done"].as_u64() > Some(0));
    assert_eq!(other.get(&format!("{job}?wait=0.05")).json()["status"], "running");
    assert_eq!(other.delete(&job).json()["status"], "cancelled");
    running.has_busy_workers(0);
    other.has_busy_workers(0);
    let state = running.get(&job).json();
    assert_eq!((&state["status"], &state["result"]), (&json!("cancelled"), &Value::Null));
}

fn a_repeat_under_one_key_is_one_job(database: Database) {
    let server = Server::on(&database, &[]);
    let send = |body: Value| {
        server.send("POST", "/v1/jobs", &[("idempotency-key", "k'1")], body.to_string().as_bytes())
    };
    let ids = std::thread::scope(|scope| {
        [(); 8]
            .map(|()| scope.spawn(|| send(ojika()).json()["id"].take()))
            .map(|sender| sender.join().unwrap())
    });
    assert!(ids.iter().all(|id| id.is_string() && *id == ids[0]), "{ids:?}");
    assert_eq!(server.get("/v1/jobs").json()["jobs"].as_array().unwrap().len(), 1);
    send(with(ojika(), "digits", json!(20))).is_refused(422, "a different request");
}

fn jobs_are_listed_in_pages(database: Database) {
    let server = Server::on(&database, &[]);
    let mut submitted: Vec<String> = (0..5).map(|_| server.submit(&ojika())).collect();
    let mut path = Some("/v1/jobs?limit=2".to_string());
    while let Some(page) = path.map(|path| server.get(&path).json()) {
        for job in page["jobs"].as_array().unwrap() {
            assert_eq!(Some(format!("/v1/jobs/{}", job["id"].as_str().unwrap())), submitted.pop());
        }
        path = page["next"].as_str().map(|next| format!("/v1/jobs?limit=2&after={next}"));
    }
    assert!(submitted.is_empty());
    server.get("/v1/jobs?limit=0").is_refused(422, "limit");
}

fn a_key_sees_only_its_own_jobs(database: Database) {
    let server = Server::on(&database, &["--api-keys", "first,second"]);
    let [first, second] =
        ["Bearer first", "Bearer second"].map(|key| [("authorization", key), ("idempotency-key", "k")]);
    let submit = |key: &[_]| {
        server
            .send("POST", "/v1/jobs", key, ojika().to_string().as_bytes())
            .header("location")
            .unwrap()
            .to_string()
    };
    let job = submit(&first);
    server.send("GET", &job, &second, &[]).is_refused(404, "no such job");
    server.send("DELETE", &job, &second, &[]).is_refused(404, "no such job");
    assert_eq!(server.send("GET", "/v1/jobs", &second, &[]).json()["jobs"], json!([]));
    assert_ne!(submit(&second), job);
    assert_eq!(server.send("GET", &job, &first, &[]).status, 200);
}

fn finished_jobs_go_after_the_retention(database: Database) {
    let server = Server::on(&database, &["--retention", "1s", "--workers", "3"]);
    let [unfinished, finished] = [endless(), ojika()].map(|request| server.submit(&request));
    // The list is asked, since a download of the job would be cut off as it goes.
    eventually("it went", || server.get("/v1/jobs").json()["jobs"].as_array().unwrap().len() == 1);
    assert_eq!(server.get(&finished).status, 404);
    assert_eq!(server.get(&unfinished).status, 200);
}

fn a_job_fails_at_its_time_limit(database: Database) {
    let server = Server::on(&database, &["--job-timeout", "200ms"]);
    let state = server.finished(&server.submit(&endless()));
    assert_eq!(state["status"], "failed");
    assert_eq!(state["error"], "the computation was stopped at the time limit of 200ms");
    server.has_busy_workers(0);
}

fn a_full_queue_refuses(database: Database) {
    let server = Server::on(&database, &["--max-queue", "1"]);
    let job = server.submit(&endless());
    server.post("/v1/jobs", &ojika()).is_refused(503, "depth limit of 1");
    server.delete(&job);
    server.submit(&ojika());
}

fn submissions_at_once_do_not_pass_the_limit(database: Database) {
    let replicas = [(); 2].map(|()| Server::on(&database, &["--max-queue", "3"]));
    let request = with(endless(), "points", json!(vec![[1e-5; 3]; 5000]));
    let statuses = std::thread::scope(|scope| {
        let submissions: Vec<_> = (0..20)
            .map(|index| (&replicas[index % 2], &request))
            .map(|(server, request)| scope.spawn(move || server.post("/v1/jobs", request).status))
            .collect();
        submissions.into_iter().map(|submission| submission.join().unwrap()).collect::<Vec<_>>()
    });
    assert_eq!([202, 503].map(|status| statuses.iter().filter(|&&other| other == status).count()), [3, 17]);
}
