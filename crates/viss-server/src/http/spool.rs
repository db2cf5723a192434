//! Holding an answer until the client has taken it: in memory while that is plentiful, and otherwise
//! in a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use axum::body::Bytes;
use axum::response::Response;
use futures_util::stream::{self, StreamExt};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::problem::Problem;

/// Bytes of all answers in memory, and of one.
const IN_MEMORY: (usize, usize) = (128 << 20, 48 << 20);
/// All the files may take this many times the largest answer.
const ANSWERS_ON_DISK: usize = 4;
/// Room is counted in units of this many bytes, and a file is read in so many of them at a time.
const UNIT: usize = 1 << 10;
const UNITS_A_READ: u64 = 128;

#[derive(Clone)]
pub struct Room {
    memory: Arc<Semaphore>,
    disk: Arc<Semaphore>,
}

impl Room {
    pub fn new(largest: usize) -> Room {
        let units = |bytes: usize| Arc::new(Semaphore::new(bytes / UNIT + 1));
        Room { memory: units(IN_MEMORY.0), disk: units(largest.saturating_mul(ANSWERS_ON_DISK)) }
    }

    pub fn spool(&self) -> Spool {
        Spool { room: self.clone(), first: Vec::new(), rest: None, held: Vec::new(), length: 0 }
    }
}

pub struct Spool {
    room: Room,
    first: Vec<Bytes>,
    rest: Option<File>,
    held: Vec<OwnedSemaphorePermit>,
    length: usize,
}

impl Spool {
    pub fn push(&mut self, bytes: Vec<u8>) -> Result<(), Problem> {
        let take = |room: &Arc<Semaphore>| {
            room.clone().try_acquire_many_owned(bytes.len().div_ceil(UNIT) as u32).ok()
        };
        self.length += bytes.len();
        if let Some(permit) =
            take(&self.room.memory).filter(|_| self.rest.is_none() && self.length <= IN_MEMORY.1)
        {
            self.held.push(permit);
            self.first.push(bytes.into());
            return Ok(());
        }
        self.held.push(take(&self.room.disk).ok_or_else(|| {
            Problem::unavailable("the limit on answers that wait for their readers is reached")
        })?);
        let mut write = || {
            let file = self.rest.take().map_or_else(tempfile::tempfile, Ok)?;
            self.rest.insert(file).write_all(&bytes)
        };
        write().map_err(|error| {
            Problem::unavailable(format!(
                "the answer does not fit in the temporary folder ({}); send it as a job",
                error.kind()
            ))
        })
    }

    pub fn into_response(self) -> Response {
        let Spool { first, rest, held, length, .. } = self;
        let read = |(mut file, is_rewound): (File, bool)| {
            let mut bytes = Vec::new();
            if !is_rewound {
                file.rewind()?;
            }
            (&file).take(UNITS_A_READ * UNIT as u64).read_to_end(&mut bytes)?;
            io::Result::Ok((!bytes.is_empty()).then(|| (Bytes::from(bytes), Some((file, true)))))
        };
        let from_disk = stream::try_unfold(rest.map(|file| (file, false)), move |state| async move {
            match state {
                Some(state) => tokio::task::spawn_blocking(move || read(state)).await?,
                None => Ok(None),
            }
        });
        let pieces = stream::iter(first).map(Ok).chain(from_disk).inspect(move |_| {
            let _until_the_end = &held;
        });
        super::json(Some(length), pieces)
    }
}
