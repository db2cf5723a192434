//! Running a request, and writing its JSON piece by piece so that no more than one piece is held.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde::Serialize;
use viss_core::{BatchEntry, Monitor, Paths, Summary, Tally};

use crate::Refusal;
use crate::entry::{Entry, to_json};
use crate::work::{Points, Work};

/// Results are made in groups. One ends once it holds this many bytes, or has taken this long.
const GROUP: (usize, Duration) = (2 << 20, Duration::from_secs(1));
/// A piece ends with its group, or by default once it has this many bytes.
const PIECE_BYTES: usize = 2 << 20;
const OPENING: &[u8] = br#"{"results":["#;

/// The answer is its pieces, one after another. Each but the last ends with a whole result.
pub struct Piece {
    pub json: Vec<u8>,
    /// How many results come before it.
    pub first: usize,
}

/// An answer that is being written.
pub struct Answer<'w> {
    work: &'w Work,
    tally: Tally<'w>,
    /// The equations in JSON, which every result has once or twice.
    equations: Vec<u8>,
    results: usize,
    bytes: usize,
    most_bytes: usize,
    piece_bytes: usize,
}

/// All that follows a batch's results.
#[derive(Serialize)]
pub struct Ending {
    pub summary: Summary,
    statement: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paths: Option<Paths>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

impl<'w> Answer<'w> {
    /// An answer of more than `most_bytes` is refused when it gets there.
    pub fn new(work: &'w Work, most_bytes: usize) -> Answer<'w> {
        let equations = to_json(&work.system.equations());
        let tally = Tally::new(&work.system);
        Answer { work, tally, equations, results: 0, bytes: 0, most_bytes, piece_bytes: PIECE_BYTES }
    }

    /// With pieces of about this size.
    pub fn in_pieces_of(self, piece_bytes: usize) -> Answer<'w> {
        Answer { piece_bytes, ..self }
    }

    /// Takes up the next piece that an earlier attempt at the same list wrote, and returns its number of results.
    pub fn resume(&mut self, piece: &[u8]) -> Result<usize, Refusal> {
        let list =
            [b"[", piece.strip_prefix(OPENING).or(piece.strip_prefix(b",")).unwrap_or(piece), b"]"].concat();
        let entries: Vec<BatchEntry> = serde_json::from_slice(&list)
            .map_err(|_| Refusal::invalid("the results so far cannot be read"))?;
        for entry in &entries {
            self.tally.add(&entry.report);
        }
        (self.results, self.bytes) = (self.results + entries.len(), self.bytes + piece.len());
        Ok(entries.len())
    }

    /// Gives `sink` every piece but the last, and returns that with what it says.
    pub fn write<E: From<Refusal>>(
        mut self,
        monitor: &dyn Monitor,
        sink: &mut dyn FnMut(Piece) -> Result<(), E>,
    ) -> Result<(Piece, Ending), E> {
        let work = self.work;
        let request = work.system.request(&work.options).map_err(Refusal::from)?;
        if let Points::One(point) = &work.points {
            let report = request.verify(point, monitor).map_err(Refusal::from)?;
            self.tally.add(&report);
            let ending = Ending {
                summary: self.tally.summary(),
                statement: String::new(),
                paths: None,
                warnings: Vec::new(),
            };
            return Ok((self.piece(to_json(&report), 0)?, ending));
        }
        let mut solver = work.is_a_solve().then(|| request.solver()).transpose().map_err(Refusal::from)?;
        loop {
            let (began, bytes) = (Instant::now(), AtomicUsize::new(0));
            let keep = |report| {
                let entry = Entry::new(report);
                let length = entry.length(&[]);
                let is_full =
                    bytes.fetch_add(length, Relaxed) + length >= GROUP.0 || began.elapsed() >= GROUP.1;
                if is_full { ControlFlow::Break(entry) } else { ControlFlow::Continue(entry) }
            };
            let (first, left) = (self.results, work.points().saturating_sub(self.results));
            let group = match &mut solver {
                Some(solver) => solver.next_results(keep, monitor),
                None if left == 0 => Ok(None),
                None => request.verify_each(left, |index| work.point(first + index), keep, monitor).map(Some),
            };
            let Some(group) = group.map_err(Refusal::from)? else { break };
            let mut group = group.into_iter();
            while !group.as_slice().is_empty() {
                sink(self.next_piece(&mut group)?)?;
            }
        }
        let (summary, paths) = (self.tally.summary(), solver.map(|solver| solver.paths()));
        let warnings = [work.system.warnings(), &work.warnings].concat();
        let ending = Ending { summary, statement: summary.statement(paths), paths, warnings };
        let json = [if self.results == 0 { OPENING } else { b"" }, b"],", &to_json(&ending)[1..]].concat();
        Ok((self.piece(json, self.results)?, ending))
    }

    fn next_piece(&mut self, group: &mut std::vec::IntoIter<Entry>) -> Result<Piece, Refusal> {
        /// Room for a result's `overlaps`, and what comes before the result.
        const AROUND: usize = 48;
        let (first, mut length) = (self.results, 0);
        let fits = |entry: &&Entry| {
            let has_room = length < self.piece_bytes;
            length += if has_room { entry.length(&self.equations) + AROUND } else { 0 };
            has_room
        };
        let count = group.as_slice().iter().take_while(fits).count();
        let mut json = Vec::with_capacity(length);
        for entry in group.take(count) {
            json.extend_from_slice(if self.results == 0 { OPENING } else { b"," });
            entry.append(&self.equations, &mut self.tally, &mut json);
            self.results += 1;
        }
        self.piece(json, first)
    }

    fn piece(&mut self, json: Vec<u8>, first: usize) -> Result<Piece, Refusal> {
        self.bytes += json.len();
        if self.bytes > self.most_bytes {
            let (limit, done) = (self.most_bytes, self.results.max(1));
            return Err(Refusal::invalid(format!(
                "the results are past the limit of {limit} bytes after {done} of them; send fewer points at a time, or leave out `augmented_system`"
            )));
        }
        Ok(Piece { json, first })
    }
}
