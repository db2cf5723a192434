//! A proxy in front of PostgreSQL that can go silent, as a network does: nothing is passed on, and nothing is closed.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::spawn;
use std::time::Instant;

use super::{Database, eventually};

#[derive(Default)]
struct State {
    trigger: Mutex<Option<&'static str>>,
    connections: AtomicUsize,
    /// When it went silent, and on how many connections: all that had been opened by then.
    silence: OnceLock<(Instant, usize)>,
}

impl State {
    fn is_silent(&self, connection: usize) -> bool {
        self.silence.get().is_some_and(|&(_, count)| connection < count)
    }
}

pub struct Proxy {
    pub port: u16,
    state: Arc<State>,
}

/// The statement that triggers the silence still runs, so only its answer is lost.
fn pass_queries(mut client: TcpStream, mut server: UnixStream, state: &State, connection: usize) {
    let mut buffer = vec![0; 1 << 16];
    let mut was_prepared = false;
    while let Ok(length @ 1..) = client.read(&mut buffer) {
        let message = &buffer[..length];
        if state.is_silent(connection) {
            continue;
        }
        let has = |text: &str| message.windows(text.len()).any(|own| own == text.as_bytes());
        let has_the_trigger = state.trigger.lock().unwrap().is_some_and(has);
        if was_prepared || has_the_trigger && message[0] == b'Q' {
            state.silence.get_or_init(|| (Instant::now(), state.connections.load(SeqCst)));
        }
        was_prepared = has_the_trigger;
        let _ = server.write_all(message);
    }
    if !state.is_silent(connection) {
        let _ = server.shutdown(Shutdown::Both);
    }
}

fn pass_answers(mut client: TcpStream, mut server: UnixStream, state: &State, connection: usize) {
    let mut buffer = vec![0; 1 << 16];
    while let Ok(length @ 1..) = server.read(&mut buffer) {
        if !state.is_silent(connection) {
            let _ = client.write_all(&buffer[..length]);
        }
    }
}

impl Proxy {
    pub fn before(database: &Database) -> Proxy {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Proxy { port: listener.local_addr().unwrap().port(), state: Arc::default() };
        let (state, socket) = (proxy.state.clone(), database.folder().join(".s.PGSQL.5432"));
        spawn(move || {
            for client in listener.incoming().flatten() {
                let Ok(server) = UnixStream::connect(&socket) else { return };
                client.set_nodelay(true).unwrap();
                let connection = state.connections.fetch_add(1, SeqCst);
                for pass in [pass_queries, pass_answers] {
                    let (client, server, state) =
                        (client.try_clone().unwrap(), server.try_clone().unwrap(), state.clone());
                    spawn(move || pass(client, server, &state, connection));
                }
            }
        });
        proxy
    }

    /// At the next statement that has this text, every open connection goes silent. New ones are let through.
    pub fn arm(&self, text: &'static str) {
        *self.state.trigger.lock().unwrap() = Some(text);
    }

    /// Waits for that, and returns when it was.
    pub fn went_silent(&self) -> Instant {
        eventually("the statement was sent", || self.state.silence.get().is_some());
        self.state.silence.get().unwrap().0
    }
}
