//! Running a request, and writing its JSON piece by piece so that no more than one piece is held.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use memchr::memmem;
use serde::Serialize;
use viss_core::{BatchEntry, Contribution, Monitor, Paths, Report, Summary, Tally};

use crate::Refusal;
use crate::work::{Points, Work};

/// A piece ends once it has this many bytes, or has taken this long.
const PIECE: (usize, Duration) = (2 << 20, Duration::from_secs(1));
const OPENING: &[u8] = br#"{"results":["#;
/// Stands for the system's equations until they are spliced in. No string can hold it, for its quotes.
const NO_EQUATIONS: &[u8] = br#""equations":[]"#;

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
}

/// A result's JSON without the system's equations, and the places where those go.
struct Written {
    json: Vec<u8>,
    gaps: Vec<usize>,
    contribution: Contribution,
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

fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = Vec::with_capacity(8192);
    serde_json::to_writer(&mut json, value).expect("results are plain data");
    json
}

impl<'w> Answer<'w> {
    /// An answer of more than `most_bytes` is refused when it gets there.
    pub fn new(work: &'w Work, most_bytes: usize) -> Answer<'w> {
        let equations = to_json(&work.system.equations());
        Answer { work, tally: Tally::new(&work.system), equations, results: 0, bytes: 0, most_bytes }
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
                let written = self.written(report);
                let length = written.json.len() + written.gaps.len() * self.equations.len();
                let is_full =
                    bytes.fetch_add(length, Relaxed) + length >= PIECE.0 || began.elapsed() >= PIECE.1;
                if is_full { ControlFlow::Break(written) } else { ControlFlow::Continue(written) }
            };
            let (first, left) = (self.results, work.points().saturating_sub(self.results));
            let group = match &mut solver {
                Some(solver) => solver.next_results(keep, monitor),
                None if left == 0 => Ok(None),
                None => request.verify_each(left, |index| work.point(first + index), keep, monitor).map(Some),
            };
            let Some(group) = group.map_err(Refusal::from)? else { break };
            let mut json = Vec::with_capacity(bytes.into_inner() + 32 * (group.len() + 1));
            for Written { json: text, gaps, contribution } in group {
                json.extend_from_slice(if self.results == 0 { OPENING } else { b"," });
                let mut copied = 0;
                for gap in gaps {
                    json.extend_from_slice(&text[copied..gap - b"[]".len()]);
                    json.extend_from_slice(&self.equations);
                    copied = gap;
                }
                json.extend_from_slice(&text[copied..text.len() - 1]);
                json.extend_from_slice(br#","overlaps":"#);
                serde_json::to_writer(&mut json, &self.tally.add(contribution)).expect("it is a number");
                json.push(b'}');
                self.results += 1;
            }
            if !json.is_empty() {
                sink(self.piece(json, first)?)?;
            }
        }
        let (summary, paths) = (self.tally.summary(), solver.map(|solver| solver.paths()));
        let warnings = [work.system.warnings(), &work.warnings].concat();
        let ending = Ending { summary, statement: summary.statement(paths), paths, warnings };
        let json = [if self.results == 0 { OPENING } else { b"" }, b"],", &to_json(&ending)[1..]].concat();
        Ok((self.piece(json, self.results)?, ending))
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

    fn written(&self, mut report: Report) -> Written {
        let contribution = Contribution::from(&report);
        report.equations = Arc::default();
        if let Some(unchanged) =
            report.perturbed_system.as_mut().filter(|system| system.parameters.is_empty())
        {
            unchanged.equations.clear();
        }
        let json = to_json(&report);
        let gaps = memmem::find_iter(&json, NO_EQUATIONS).map(|start| start + NO_EQUATIONS.len()).collect();
        Written { json, gaps, contribution }
    }
}
