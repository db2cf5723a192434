//! SQLite's files, and its backup as the manual gives it. `docker/test` does the same for PostgreSQL.

use std::fs;
use std::process::Command;

use crate::support::{Database, Server, endless, ojika, project_file, simple_roots};

/// Runs the manual's block that starts with this comment.
fn as_the_manual_says(comment: &str, database: &Database) {
    let manual = fs::read_to_string(project_file("docs/operations.md")).unwrap();
    let commands = manual.split_once(&format!("# {comment}\n")).unwrap().1.split_once("```").unwrap().0;
    assert!(
        Command::new("sh").args(["-ec", commands]).current_dir(database.folder()).status().unwrap().success()
    );
}

#[test]
fn a_clean_stop_leaves_one_file() {
    let database = Database::sqlite();
    let mut server = Server::on(&database, &[]);
    server.finished(&server.submit(&simple_roots(500)));
    assert!(server.terminate().success());
    let files: Vec<_> =
        fs::read_dir(database.folder()).unwrap().map(|file| file.unwrap().file_name()).collect();
    assert_eq!(files, ["viss.db"]);
}

#[test]
#[ignore = "needs the sqlite3 program"]
fn a_backup_restores_after_a_stop_and_after_a_crash() {
    for crash in [false, true] {
        let database = Database::sqlite();
        let mut server = Server::on(&database, &[]);
        let earlier = server.submit(&simple_roots(500));
        let stored = server.finished(&earlier);
        as_the_manual_says("Back up SQLite", &database);
        let later = server.submit(&ojika());
        server.finished(&later);
        server.delete(&earlier);
        assert!(crash || server.terminate().success());
        drop(server);
        as_the_manual_says("Restore SQLite", &database);
        let server = Server::on(&database, &[]);
        assert_eq!((server.get(&earlier).json(), server.get(&later).status), (stored, 404));
    }
}

#[test]
#[ignore = "needs the sqlite3 program"]
fn a_large_backup_ends_while_a_job_runs() {
    let database = Database::sqlite();
    let server = Server::on(&database, &[]);
    let sqlite = |file: &str, sql: &str| {
        let output = Command::new("sqlite3")
            .args(["-cmd", ".timeout 30000", file, sql])
            .current_dir(database.folder())
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    sqlite("viss.db", "CREATE TABLE ballast AS SELECT zeroblob(1000000) FROM generate_series(1, 350)");
    let job = server.submit(&endless());
    server.runs(&job, 1);
    as_the_manual_says("Back up SQLite", &database);
    server.runs(&job, 1);
    assert_eq!(
        sqlite("backup.db", "SELECT COUNT(*) FROM ballast; SELECT status FROM viss_jobs"),
        "350\nrunning\n"
    );
}
