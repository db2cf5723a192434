//! A job's results, which are stored and sent in chunks.

use serde_json::{Value, json};

use crate::support::{Database, Server, eventually, ojika, on_both_databases, simple_roots};

on_both_databases!(any_range_is_that_part_of_the_whole, a_job_that_is_taken_over_goes_on_from_its_last_chunk);

fn any_range_is_that_part_of_the_whole(database: Database) {
    let server = Server::on(&database, &[]);
    let request = simple_roots(3000);
    let job = server.submit(&request);
    let whole = server.finished(&job)["result"].take();
    assert_eq!(whole, server.post("/v1/batch", &request).json());
    for (from, limit) in [(0, 1), (1, 1000), (1500, 700), (2999, 5), (3000, 5)] {
        let expected: Vec<&Value> =
            whole["results"].as_array().unwrap().iter().skip(from).take(limit).collect();
        assert_eq!(
            server.get(&format!("{job}/results?from={from}&limit={limit}")).json(),
            json!({"results": expected})
        );
    }
    let single = server.submit(&ojika());
    server.finished(&single);
    server.get(&format!("{single}/results")).is_refused(422, "one result");
}

fn a_job_that_is_taken_over_goes_on_from_its_last_chunk(database: Database) {
    const POINTS: u64 = 20_000;
    let dying = Server::on(&database, &[]);
    let request = simple_roots(POINTS as usize);
    let job = dying.submit(&request);
    eventually("some were stored", || dying.get(&job).json()["progress"]["done"].as_u64() > Some(4000));
    drop(dying);
    let living = Server::on(&database, &[]);
    let mut state = living.finished(&job);
    assert_eq!((&state["status"], &state["attempts"]), (&json!("done"), &json!(2)));
    let kept = living
        .log()
        .lines()
        .find_map(|line| line.split_once("resumed results=")?.1.trim().parse::<u64>().ok());
    assert!(kept.is_some_and(|stored| (1..POINTS).contains(&stored)), "{}", living.log());
    assert_eq!(state["result"].take(), living.post("/v1/batch", &request).json());
}
