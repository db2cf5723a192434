//! What stands between a replica and PostgreSQL: a network that goes silent during each kind of statement, or a pooler.

use std::time::Duration;

use crate::support::{Database, Proxy, Server, endless, eventually, ojika, simple_roots, viss};

/// What the manual promises. It rests on timers, and not on the machine's speed.
const RECOVERY: Duration = Duration::from_secs(30);

type Test = fn(&Server, &Proxy, &'static str, &dyn Fn(&str));

/// Runs `test` for each statement at once, with a replica that has a database and a proxy of its own.
fn for_each(statements: &[&'static str], test: Test) {
    let cluster = Database::postgres();
    let run = |index: usize| {
        let proxy = Proxy::before(&cluster);
        cluster.query(&format!("CREATE DATABASE own{index}"));
        // With no cache the text of each statement is sent each time.
        let url = format!(
            "postgres://viss@127.0.0.1:{}/own{index}?sslmode=disable&statement-cache-capacity=0",
            proxy.port
        );
        let replica = Server::at(
            viss(),
            &url,
            &[
                "--workers",
                "2",
                "--retention",
                if statements[index].contains("finished_at") { "20s" } else { "1h" },
            ],
        );
        test(&replica, &proxy, statements[index], &|sql| drop(cluster.query_in(&format!("own{index}"), sql)));
    };
    std::thread::scope(|scope| {
        for (index, statement) in statements.iter().enumerate() {
            std::thread::Builder::new()
                .name((*statement).into())
                .spawn_scoped(scope, move || run(index))
                .unwrap();
        }
    });
}

fn assert_recovers(replica: &Server, proxy: &Proxy) {
    let since = proxy.went_silent();
    let mut job = None;
    eventually("a job was taken", || {
        job = replica.post("/v1/jobs", &ojika()).header("location").map(String::from);
        job.is_some()
    });
    assert_eq!(replica.finished(&job.unwrap())["status"], "done");
    eventually("it was ready", || replica.get("/readyz").status == 200);
    assert!(since.elapsed() < RECOVERY, "{:?}", since.elapsed());
}

/// For a statement of the runner's, which holds up jobs until its deadline.
fn assert_is_stuck(replica: &Server, proxy: &Proxy) {
    proxy.went_silent();
    eventually("the runner was stuck", || replica.get("/readyz").text.contains("runner is waiting"));
    eventually("it was logged", || replica.log().contains("no answer within 15 s"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn during_the_runners_statements() {
    let statements = [
        "WHERE status = 'queued' ORDER BY id",
        "SET status = 'running'",
        "SELECT id, epoch, heartbeats",
        "SUM(length(body)",
        "SELECT query, body",
        "SELECT first_result, bytes",
        "AND position >=",
        "INSERT INTO viss_chunks",
        "SET status = $3",
    ];
    for_each(&statements, |replica, proxy, statement, _| {
        // Those of the idle runner come at any time, so they wait until the job is on disk.
        let is_idle = statement.contains("ORDER BY") || statement.contains("heartbeats");
        let job = is_idle.then(|| replica.submit(&simple_roots(3)));
        proxy.arm(statement);
        let job = job.unwrap_or_else(|| replica.submit(&simple_roots(3)));
        assert_is_stuck(replica, proxy);
        assert_recovers(replica, proxy);
        assert_eq!(replica.finished(&job)["result"], replica.post("/v1/batch", &simple_roots(3)).json());
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn during_a_heartbeat_a_takeover_or_the_sweep() {
    let statements = ["SET points_done = CASE", "SET status = 'queued' WHERE", "finished_at < $1"];
    for_each(&statements, |replica, proxy, statement, query| {
        proxy.arm(statement);
        if statement.contains("points_done") {
            let job = replica.submit(&endless());
            proxy.went_silent();
            eventually("it was cancelled", || replica.delete(&job).status < 300);
        } else if statement.contains("queued") {
            let job = replica.submit(&ojika());
            replica.finished(&job);
            query("UPDATE viss_jobs SET status = 'running', finished_at = NULL");
        }
        assert_recovers(replica, proxy);
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn during_a_clients_statements() {
    let statements = [
        "BEGIN",
        "INSERT INTO viss_jobs",
        "pg_advisory_xact_lock",
        "COMMIT",
        "SELECT id, status",
        "SUM(length(bytes))",
        "SET status = 'cancelled'",
        "viss_probes",
    ];
    for_each(&statements, |replica, proxy, statement, _| {
        let job = replica.submit(&ojika());
        replica.finished(&job);
        proxy.arm(statement);
        let calls: [&dyn Fn() -> u16; 4] = [
            &|| replica.get("/readyz").status,
            &|| replica.get(&job).status,
            &|| replica.delete(&job).status,
            &|| replica.post("/v1/jobs", &ojika()).status,
        ];
        assert_eq!(calls.iter().map(|call| call()).find(|&status| status >= 300), Some(503));
        assert_recovers(replica, proxy);
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn behind_pgbouncer_in_session_mode() {
    let database = Database::postgres();
    let pooler = database.pooler();
    let [first, second] = [(); 2].map(|()| Server::at(viss(), &pooler.url, &[]));
    let job = first.submit(&simple_roots(500));
    assert_eq!(second.finished(&job)["result"], first.post("/v1/batch", &simple_roots(500)).json());
    assert_eq!(second.get("/readyz").status, 200);
}
