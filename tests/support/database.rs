//! A database in a temporary folder: a SQLite file, or a PostgreSQL cluster on a Unix socket there.

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::{eventually, project_file};

pub struct Database {
    folder: TempDir,
    is_postgres: bool,
}

impl Database {
    pub fn sqlite() -> Database {
        Database { folder: TempDir::new().unwrap(), is_postgres: false }
    }

    pub fn postgres() -> Database {
        let database = Database { folder: TempDir::new().unwrap(), is_postgres: true };
        fs::set_permissions(&database.folder, Permissions::from_mode(0o777)).unwrap();
        succeed(database.tool("initdb").args(["-D", "data", "-U", "viss", "-A", "trust", "--no-sync"]));
        database.start();
        database
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn url(&self) -> String {
        let folder = self.folder.path().display();
        match self.is_postgres {
            true => format!("postgres://viss@localhost/postgres?host={folder}"),
            false => format!("sqlite://{folder}/viss.db"),
        }
    }

    pub fn start(&self) {
        let options = format!("-c listen_addresses= -k {}", self.folder.path().display());
        succeed(self.tool("pg_ctl").args(["-D", "data", "-l", "log", "-o", &options, "start"]));
    }

    /// Stops PostgreSQL as a crash would.
    pub fn crash(&self) {
        succeed(&mut self.stop());
    }

    /// Fills it with what a release with that last migration stored.
    pub fn restore(&self, release: u32) {
        if self.is_postgres {
            let dump =
                fs::File::open(project_file(&format!("tests/data/jobs-{release}.postgres.sql"))).unwrap();
            succeed(self.tool("psql").args(["-v", "ON_ERROR_STOP=1", &self.url()]).stdin(dump));
        } else {
            let file = project_file(&format!("tests/data/jobs-{release}.sqlite"));
            fs::copy(file, self.folder.path().join("viss.db")).unwrap();
        }
    }

    /// What PostgreSQL answers.
    pub fn query(&self, sql: &str) -> String {
        self.query_in("postgres", sql)
    }

    /// The same in another database of the cluster.
    pub fn query_in(&self, name: &str, sql: &str) -> String {
        let url = format!("{}&dbname={name}", self.url());
        let output = self.tool("psql").args([&url, "-Atc", sql]).stdout(Stdio::piped()).output().unwrap();
        assert!(output.status.success(), "{sql}");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    /// Waits until PostgreSQL has a session like this.
    pub fn has_a_session(&self, condition: &str) {
        eventually(condition, || {
            self.query(&format!("SELECT COUNT(*) FROM pg_stat_activity WHERE {condition}")) != "0"
        });
    }

    /// Runs `sql` in a transaction, which stays open.
    pub fn hold(&self, sql: &str) -> Transaction {
        let psql = self.tool("psql").arg(self.url()).stdin(Stdio::piped()).spawn().unwrap();
        writeln!(psql.stdin.as_ref().unwrap(), "BEGIN; {sql}; SELECT 'held';").unwrap();
        self.has_a_session("state = 'idle in transaction' AND query LIKE '%held%'");
        Transaction(psql)
    }

    /// Starts PgBouncer in session mode, on a socket beside PostgreSQL's.
    pub fn pooler(&self) -> Pooler {
        let folder = self.folder.path().display();
        let settings = format!(
            "[databases]\npostgres = host={folder} user=viss\n[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 6432\n\
             auth_type = any\npool_mode = session\nlogfile = {folder}/pooler.log\npidfile = {folder}/pooler.pid\n"
        );
        fs::write(self.folder.path().join("pooler.ini"), settings).unwrap();
        succeed(self.tool("/usr/sbin/pgbouncer").args(["--daemon", "--quiet", "pooler.ini"]));
        let read = || fs::read_to_string(self.folder.path().join("pooler.pid")).unwrap_or_default();
        eventually("the pooler started", || {
            !read().is_empty() && self.folder.path().join(".s.PGSQL.6432").exists()
        });
        Pooler { url: format!("{}&port=6432", self.url()), process: read() }
    }

    fn stop(&self) -> Command {
        let mut command = self.tool("pg_ctl");
        command.args(["-D", "data", "-m", "immediate", "stop"]);
        command
    }

    /// Debian keeps the server's programs off the path, and they refuse to run as root.
    fn tool(&self, name: &str) -> Command {
        let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
        let installed = versions.map(|version| version.unwrap().path().join("bin").join(name));
        let program = installed.filter(|path| path.exists()).max().unwrap_or_else(|| Path::new(name).into());
        let is_root = fs::metadata(&self.folder).unwrap().uid() == 0;
        let mut command = Command::new(if is_root { Path::new("runuser") } else { &program });
        if is_root {
            command.args(["-u", "postgres", "--"]).arg(program);
        }
        command.current_dir(&self.folder).stdout(Stdio::null());
        command
    }
}

pub struct Pooler {
    pub url: String,
    process: String,
}

impl Drop for Pooler {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill -KILL {}", self.process)]).status();
    }
}

/// Dropping it rolls it back.
pub struct Transaction(Child);

impl Drop for Transaction {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

fn succeed(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.is_postgres {
            let _ = self.stop().status();
        }
    }
}
