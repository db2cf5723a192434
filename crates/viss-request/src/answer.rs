//! Running a request, and writing its JSON piece by piece so that no more than one piece is held.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use viss_core::{
    Batch, Brief, Detail, Inside, Monitor, Point, Request, Solver, Status, Summary, Tally, Workers,
};

use crate::Refusal;
use crate::entry::{Entry, add_fields, to_json};
use crate::work::{Points, Work};

/// Results are made in groups. One ends once it holds this many bytes, or has taken this long.
const GROUP_BYTES: usize = 2 << 20;
const GROUP_TIME: Duration = Duration::from_secs(1);
/// A piece ends with its group, or by default once it has this many bytes.
const PIECE_BYTES: usize = 2 << 20;
/// More than the keys take that a result gains in its piece.
const BYTES_OF_KEYS: usize = 128;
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
    request: &'w Request<'w>,
    workers: Option<&'w dyn Workers>,
    tally: Tally<'w>,
    results: usize,
    bytes: usize,
    most_bytes: usize,
    piece_bytes: usize,
}

/// How an answer came out.
pub struct Ending {
    pub summary: Summary,
    /// Whether it leaves nothing open.
    pub is_settled: bool,
}

type Sink<'s, E> = &'s mut dyn FnMut(Piece) -> Result<(), E>;

impl<'w> Answer<'w> {
    /// `request` is that of `work`. An answer of more than `most_bytes` is refused when it gets there.
    pub fn new(work: &'w Work, request: &'w Request<'w>, most_bytes: usize) -> Answer<'w> {
        let tally = request.tally();
        Answer {
            work,
            request,
            workers: None,
            tally,
            results: 0,
            bytes: 0,
            most_bytes,
            piece_bytes: PIECE_BYTES,
        }
    }

    /// With pieces of about this size.
    pub fn in_pieces_of(self, piece_bytes: usize) -> Answer<'w> {
        Answer { piece_bytes, ..self }
    }

    /// Lets `workers` do the tasks of a solve.
    pub fn with_workers(self, workers: &'w dyn Workers) -> Answer<'w> {
        Answer { workers: Some(workers), ..self }
    }

    /// Takes up the next piece that an earlier attempt at the same list wrote, and returns its number of results. `None`,
    /// with nothing taken, if it is cut short or from another release.
    pub fn resume(&mut self, piece: &[u8]) -> Option<usize> {
        let list = [b"[", piece.strip_prefix(OPENING).or(piece.strip_prefix(b","))?, b"]"].concat();
        let entries = Entry::read_all(&list, self.work.options.detail).ok()?;
        let count = entries.len();
        for entry in entries {
            self.tally.add(entry.contribution);
        }
        self.results += count;
        self.bytes += piece.len();
        Some(count)
    }

    /// Takes up what [`Work::results_alone`] gave for the next points of a list.
    pub fn adopt<E: From<Refusal>>(&mut self, results: &[u8], sink: Sink<E>) -> Result<(), E> {
        self.write_group(Entry::read_all(results, self.work.options.detail)?, None, sink)
    }

    /// Gives `sink` every piece but the last, and returns that with what it says.
    pub fn write<E: From<Refusal>>(
        mut self,
        monitor: &dyn Monitor,
        sink: Sink<E>,
    ) -> Result<(Piece, Ending), E> {
        if let Points::One(point) = &self.work.points {
            return Ok(self.write_one(point, monitor)?);
        }
        let mut solver = self.work.is_a_solve().then(|| self.solver()).transpose()?;
        while let Some(group) = self.next_group(solver.as_mut(), monitor)? {
            self.write_group(group, solver.as_ref(), sink)?;
        }
        let batch = match solver {
            Some(solver) => solver.conclude(&self.tally, monitor),
            None => self.tally.conclude(monitor),
        };
        Ok(self.write_ending(batch.map_err(Refusal::from)?)?)
    }

    fn solver(&self) -> Result<Solver<'w>, Refusal> {
        Ok(self.workers.into_iter().fold(self.request.solver()?, Solver::with_workers))
    }

    fn write_one(&mut self, point: &Point, monitor: &dyn Monitor) -> Result<(Piece, Ending), Refusal> {
        let report = self.request.verify(point, monitor)?;
        self.tally.add(&report);
        let ending =
            Ending { summary: self.tally.counts(), is_settled: report.status != Status::NotVerified };
        let json = match self.work.options.detail {
            Detail::Full => to_json(&report),
            _ => to_json(&Brief::from(report)),
        };
        Ok((self.piece(json, 0)?, ending))
    }

    fn next_group(
        &self,
        solver: Option<&mut Solver>,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<Entry>>, Refusal> {
        let Answer { work, request, results, .. } = *self;
        let began = Instant::now();
        let bytes = AtomicUsize::new(0);
        let keep = |report, contribution| {
            let entry = Entry::new(report, contribution, work.options.detail);
            let length = entry.length(work.equations_in_json());
            let is_full =
                bytes.fetch_add(length, Relaxed) + length >= GROUP_BYTES || began.elapsed() >= GROUP_TIME;
            if is_full { ControlFlow::Break(entry) } else { ControlFlow::Continue(entry) }
        };
        Ok(match (solver, work.points().saturating_sub(results)) {
            (Some(solver), _) => solver.next_counted_results(keep, monitor)?,
            (None, 0) => None,
            (None, left) => {
                Some(request.verify_each_counted(left, |index| work.point(results + index), keep, monitor)?)
            }
        })
    }

    /// The bytes of a piece that begins with `entries`. Growing would copy it again and again.
    fn room_for_a_piece(&self, entries: &[Entry]) -> usize {
        let mut room = 0;
        for entry in entries {
            if room >= self.piece_bytes {
                break;
            }
            room += entry.length(self.work.equations_in_json()) + BYTES_OF_KEYS;
        }
        room
    }

    fn write_group<E: From<Refusal>>(
        &mut self,
        group: Vec<Entry>,
        solver: Option<&Solver>,
        sink: Sink<E>,
    ) -> Result<(), E> {
        let equations = self.work.equations_in_json();
        let mut entries = group.into_iter();
        while entries.len() > 0 {
            let first = self.results;
            let mut json = Vec::with_capacity(self.room_for_a_piece(entries.as_slice()));
            for entry in entries.by_ref() {
                json.extend_from_slice(if self.results == 0 { OPENING } else { b"," });
                let inside = solver.map_or(Inside::NoRegion, |solver| solver.inside(self.results));
                entry.append(equations, inside, &mut self.tally, &mut json);
                self.results += 1;
                if json.len() >= self.piece_bytes {
                    break;
                }
            }
            sink(self.piece(json, first)?)?;
        }
        Ok(())
    }

    /// `batch` has all that follows the results.
    fn write_ending(&mut self, mut batch: Batch) -> Result<(Piece, Ending), Refusal> {
        let detail = self.work.options.detail;
        batch.warnings.extend(self.work.warnings.iter().cloned());
        if detail != Detail::Full {
            batch.equations = None;
            batch.reading = None;
            batch.evidence.clear();
        }
        let mut json = to_json(&batch);
        if detail != Detail::Full {
            add_fields(&mut json, &serde_json::json!({"detail": detail}));
        }
        json.drain(..if self.results == 0 { 0 } else { OPENING.len() });
        Ok((
            self.piece(json, self.results)?,
            Ending { summary: batch.summary, is_settled: batch.is_settled() },
        ))
    }

    fn piece(&mut self, json: Vec<u8>, first: usize) -> Result<Piece, Refusal> {
        self.bytes += json.len();
        if self.bytes > self.most_bytes {
            return Err(Refusal::invalid(format!(
                "the results are past the limit of {} bytes after {} of them; send fewer points at a time, or set `detail` to `brief`",
                self.most_bytes,
                self.results.max(1)
            )));
        }
        Ok(Piece { json, first })
    }
}

impl Work {
    /// Its diagram as the one piece of an answer, which may have up to `most_bytes`.
    pub fn diagram_json(
        &self,
        most_bytes: usize,
        workers: Option<&dyn Workers>,
        monitor: &dyn Monitor,
    ) -> Result<Piece, Refusal> {
        match to_json(&self.diagram(workers, monitor)?) {
            json if json.len() <= most_bytes => Ok(Piece { json, first: 0 }),
            _ => Err(Refusal::invalid(format!(
                "the diagram is past the limit of {most_bytes} bytes; set `detail` to `brief`"
            ))),
        }
    }
}
