//! A running `viss serve` on a free port, and requests to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};

use serde_json::Value;
use tempfile::NamedTempFile;
use ureq::http::{HeaderMap, Request};

use super::{Database, PATIENCE, eventually};

/// The binary, with none of the caller's settings.
pub fn viss() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_viss"));
    command.env_clear();
    command
}

pub struct Server {
    process: Child,
    pub address: String,
    /// The curl line that it printed.
    pub suggestion: String,
    log: NamedTempFile,
    agent: ureq::Agent,
    own_database: Option<Database>,
}

pub struct Answer {
    pub status: u16,
    pub text: String,
    headers: HeaderMap,
}

impl Answer {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("{}: {}", self.status, self.text))
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    /// Asserts a problem document of that status whose detail has those words.
    #[track_caller]
    pub fn is_refused(&self, status: u16, words: &str) {
        let kind = self.header("content-type");
        assert_eq!((self.status, kind), (status, Some("application/problem+json")), "{}", self.text);
        assert!(self.json()["detail"].as_str().unwrap().contains(words), "{}", self.text);
        assert_eq!(self.header("retry-after").is_some(), matches!(status, 429 | 503));
    }
}

impl Server {
    /// With a database of its own.
    pub fn start(flags: &[&str]) -> Server {
        Server::by(viss(), flags)
    }

    /// As [`Server::start`], through a command that ends in the binary.
    pub fn by(command: Command, flags: &[&str]) -> Server {
        let database = Database::sqlite();
        let mut server = Server::spawn(command, &database, flags);
        server.own_database = Some(database);
        server
    }

    pub fn on(database: &Database, flags: &[&str]) -> Server {
        Server::spawn(viss(), database, flags)
    }

    pub fn spawn(command: Command, database: &Database, flags: &[&str]) -> Server {
        Server::at(command, &database.url(), flags)
    }

    pub fn at(mut command: Command, url: &str, flags: &[&str]) -> Server {
        let log = NamedTempFile::new().unwrap();
        command.args(flags).env("VISS_LISTEN", "127.0.0.1:0").env("VISS_DATABASE_URL", url);
        let process = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        // A refusal that leaves the body unread may close its connection, so none is used twice.
        let config =
            ureq::Agent::config_builder().max_idle_connections(0).http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(PATIENCE)).build().into();
        let (address, suggestion) = Default::default();
        let mut server = Server { process, address, suggestion, log, agent, own_database: None };
        let mut lines = BufReader::new(server.process.stdout.take().unwrap()).lines();
        let mut after =
            |mark| lines.next().expect("it did not start").unwrap().split_once(mark).unwrap().1.into();
        (server.address, server.suggestion) = (after("http://"), after("Try: "));
        server
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
        let request = Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, &(name, value)| request.header(name, value));
        let answer = match body {
            [] => self.agent.run(request.body(()).unwrap()),
            _ => self.agent.run(request.body(body).unwrap()),
        };
        let (parts, mut body) = answer.unwrap().into_parts();
        Answer {
            status: parts.status.as_u16(),
            text: body.with_config().limit(1 << 30).read_to_string().unwrap(),
            headers: parts.headers,
        }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, &[], &[])
    }

    pub fn delete(&self, path: &str) -> Answer {
        self.send("DELETE", path, &[], &[])
    }

    pub fn post(&self, path: &str, body: &Value) -> Answer {
        self.send("POST", path, &[], body.to_string().as_bytes())
    }

    /// Returns the job's path.
    #[track_caller]
    pub fn submit(&self, body: &Value) -> String {
        let answer = self.post("/v1/jobs", body);
        assert_eq!(answer.status, 202, "{}", answer.text);
        answer.header("location").unwrap().into()
    }

    /// The job, once it has ended.
    pub fn finished(&self, job: &str) -> Value {
        let mut state = Value::Null;
        eventually("the job ended", || {
            state = self.get(&format!("{job}?wait=10")).json();
            state["finished_at"].is_string()
        });
        state
    }

    /// Waits until that attempt at the job is running.
    pub fn runs(&self, job: &str, attempt: u32) {
        eventually("the job ran", || {
            let state = self.get(job).json();
            state["status"] == "running" && state["attempts"] == attempt
        });
    }

    pub fn has_busy_workers(&self, count: usize) {
        let line = format!("viss_workers_busy {count}\n");
        eventually(&line, || self.get("/metrics").text.contains(&line));
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends SIGSTOP, and waits for it: until one thread has taken the signal, the others run on.
    pub fn freeze(&self) {
        self.signal("STOP");
        let is_stopped = |thread: std::fs::DirEntry| {
            std::fs::read_to_string(thread.path().join("status"))
                .is_ok_and(|status| status.contains("(stopped)"))
        };
        let threads = || std::fs::read_dir(format!("/proc/{}/task", self.process.id())).unwrap().flatten();
        eventually("every thread stopped", || threads().all(is_stopped));
    }

    /// Sends SIGTERM, and waits for the end.
    pub fn terminate(&mut self) -> ExitStatus {
        self.signal("TERM");
        eventually("it exited", || self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }
}

/// As `kill -9`.
impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
        if std::thread::panicking() {
            self.log().lines().filter(|line| !line.contains("answered")).for_each(|line| eprintln!("{line}"));
        }
    }
}
