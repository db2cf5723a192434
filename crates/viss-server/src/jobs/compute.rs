//! One attempt at a job, on a worker of the pool: from the last chunk that was stored to the end.

use std::time::Duration;

use tokio::runtime::Handle;
use viss_core::Monitor;
use viss_request::{Answer, Expect, Overrides, Piece, Submission};

use super::Jobs;
use super::queue::Attempt;
use crate::pool::{Control, count_points};
use crate::problem::{Problem, is_out_of_space};

/// The pause before the database is tried again.
pub(super) const RETRY_AFTER: Duration = Duration::from_millis(500);

pub(super) struct Computation<'a> {
    pub jobs: &'a Jobs,
    pub attempt: &'a Attempt,
    pub control: &'a Control,
}

impl Computation<'_> {
    /// Returns the number of chunks in the result.
    pub fn run(&self, submission: &Submission) -> Result<i64, Problem> {
        let Computation { jobs, attempt, control } = *self;
        let work = submission.prepare(Expect::Anything, &Overrides::default(), jobs.limits, control)?;
        if work.is_a_diagram() {
            self.patiently(|| jobs.database.truncate(attempt, 0))?;
            return self.store(0, &work.diagram_json(jobs.max_result, None, control)?);
        }
        let request = work.request()?;
        let mut answer = Answer::new(&work, &request, jobs.max_result);
        // A solve's results depend on all its paths, so it starts anew.
        let mut position = if work.is_a_list() { self.resume(&mut answer)? } else { 0 };
        self.patiently(|| jobs.database.truncate(attempt, position))?;
        let mut store = |piece: Piece| self.store(position, &piece).map(|next| position = next);
        let (last, ending) = answer.write(control, &mut store)?;
        store(last)?;
        count_points(&ending.summary);
        Ok(position)
    }

    /// Returns the position after the piece.
    fn store(&self, position: i64, piece: &Piece) -> Result<i64, Problem> {
        let next = self.patiently(|| self.jobs.database.append(self.attempt, position, piece))?;
        next.ok_or_else(|| Problem::invalid("the job was cancelled or taken over"))
    }

    /// Gives `answer` each stored piece that it can take, and returns the position after them. It does not take the one with
    /// the summary, which is written again.
    fn resume(&self, answer: &mut Answer) -> Result<i64, Problem> {
        let mut position = 0;
        let mut results = 0;
        loop {
            let (piece, end) = self.piece_at(position)?;
            let Some(count) = answer.resume(&piece) else { break };
            results += count;
            position = end;
        }
        if results > 0 {
            self.control.skip(results);
            tracing::info!(results, "resumed");
        }
        Ok(position)
    }

    /// The piece that starts at this position, and where it ends.
    fn piece_at(&self, start: i64) -> Result<(Vec<u8>, i64), Problem> {
        let mut piece = Vec::new();
        let mut position = start;
        loop {
            let chunk = self.patiently(|| self.jobs.database.chunk(&self.attempt.id, position))?;
            let Some(chunk) = chunk.filter(|chunk| chunk.first_result.is_some() == (position == start))
            else {
                return Ok((piece, position));
            };
            piece.extend(chunk.bytes);
            position += 1;
        }
    }

    /// Tries until the database is back, its disk is full, or the attempt is stopped.
    fn patiently<T, F: Future<Output = sqlx::Result<T>>>(
        &self,
        operation: impl Fn() -> F,
    ) -> Result<T, Problem> {
        let _wait = self.jobs.waits.begin();
        loop {
            match Handle::current().block_on(operation()) {
                Ok(value) if !self.control.cancelled() => return Ok(value),
                Ok(_) => return Err(Problem::invalid("the job was stopped")),
                Err(error) if is_out_of_space(&error) || self.control.cancelled() => return Err(error.into()),
                Err(error) => tracing::warn!(%error, "waiting for the database"),
            }
            std::thread::sleep(RETRY_AFTER);
        }
    }
}
