//! SQLite's files, and its backup as the manual gives it. `docker/test` does the same for PostgreSQL.

use std::fs;
use std::process::Command;

use crate::support::{Database, Server, ojika, project_file, simple_roots};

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
