//! Sending a job's stored result, whole or a range of it, one chunk at a time.

use std::io;
use std::ops::Range;

use axum::body::Bytes;
use axum::response::Response;
use futures_util::stream::{self, Stream, StreamExt};

use crate::jobs::Database;
use crate::problem::Problem;

const OPENING: &[u8] = br#"{"results":["#;

/// An error ends the connection, so a client cannot take a part for the whole.
fn chunks(
    database: &Database,
    id: &str,
    positions: Range<i64>,
) -> impl Stream<Item = io::Result<Vec<u8>>> + use<> {
    let database = database.clone();
    let id = id.to_string();
    stream::iter(positions).then(move |position| {
        let database = database.clone();
        let id = id.clone();
        async move {
            let chunk = database.chunk(&id, position).await.map_err(io::Error::other)?;
            chunk.map(|chunk| chunk.bytes).ok_or_else(|| io::Error::other("the job was deleted"))
        }
    })
}

fn text(bytes: impl Into<Bytes>) -> impl Stream<Item = io::Result<Bytes>> {
    stream::iter([Ok(bytes.into())])
}

/// `before`, the result and a closing brace. `None` if the result is gone.
pub async fn whole(database: &Database, id: &str, before: Vec<u8>) -> Result<Option<Response>, Problem> {
    let (count, bytes) = database.extent(id).await?;
    let length = before.len() + bytes as usize + 1;
    let result = chunks(database, id, 0..count).map(|chunk| chunk.map(Bytes::from));
    Ok((count > 0).then(|| super::json(Some(length), text(before).chain(result).chain(text("}")))))
}

/// `{"results": […]}` with those of `wanted` that the batch has.
pub async fn range(database: &Database, id: &str, wanted: Range<i64>) -> Result<Response, Problem> {
    let (count, _) = database.extent(id).await?;
    if !database.chunk(id, 0).await?.is_some_and(|first| first.bytes.starts_with(OPENING)) {
        return Err(Problem::invalid("this job has one result, and no list of them"));
    }
    let (position, index) = database.seek(id, wanted.start).await?;
    let splitter = Splitter {
        wanted,
        index,
        skipped: if position == 0 { OPENING.len() } else { 0 },
        ..Splitter::default()
    };
    let results = chunks(database, id, position..count).scan(splitter, |splitter, chunk| {
        std::future::ready(
            (!splitter.is_finished).then(|| chunk.map(|chunk| Bytes::from(splitter.take(&chunk)))),
        )
    });
    Ok(super::json(None, text(OPENING).chain(results).chain(text("]}"))))
}

/// Follows the brackets and strings of a list of objects.
#[derive(Default)]
struct Splitter {
    wanted: Range<i64>,
    /// That of the object at hand, or of the next.
    index: i64,
    skipped: usize,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    is_finished: bool,
}

impl Splitter {
    fn take(&mut self, chunk: &[u8]) -> Vec<u8> {
        let mut kept = Vec::new();
        for &byte in &chunk[std::mem::take(&mut self.skipped)..] {
            if self.depth == 0 && (byte == b']' || self.index >= self.wanted.end) {
                self.is_finished = true;
                break;
            }
            if self.index >= self.wanted.start + i64::from(self.depth == 0 && byte == b',') {
                kept.push(byte);
            }
            match byte {
                _ if std::mem::take(&mut self.is_escaped) => {}
                b'\\' => self.is_escaped = true,
                b'"' => self.in_string = !self.in_string,
                b'{' if !self.in_string => self.depth += 1,
                b'}' if !self.in_string => {
                    self.depth -= 1;
                    self.index += i64::from(self.depth == 0);
                }
                _ => {}
            }
        }
        kept
    }
}
