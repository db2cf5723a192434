//! Proves a stored batch again: each result, and all that is said of them together.

use std::ops::ControlFlow;

use super::verdict::{Refusal, Verdict, judge, require};
use crate::batch::{Tally, on_own_threads};
use crate::report::NOTHING_PROVED;
use crate::{Batch, Error, Monitor, Report, Status, Summary, System};

/// The outcome of [`System::check_batch`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchVerdict {
    /// For each result. One that is `not_verified` is valid if it claims nothing.
    pub results: Vec<Verdict>,
    /// Whether the overlaps, the summary and the statement follow from the results.
    pub totals: Verdict,
}

impl From<BatchVerdict> for Verdict {
    /// The reason names the first result that is wrong, from 0.
    fn from(verdict: BatchVerdict) -> Verdict {
        let mut reasons = verdict.results.into_iter().map(|verdict| verdict.reason).enumerate();
        reasons
            .find_map(|(index, reason)| Some(Verdict::invalid(format!("result {index}: {}", reason?))))
            .unwrap_or(verdict.totals)
    }
}

impl System {
    /// Proves every result of `batch` again, of this system, and then all that is said of them together.
    pub fn check_batch(&self, batch: &Batch, monitor: &dyn Monitor) -> Result<BatchVerdict, Error> {
        let check = |index: usize| {
            let report = &batch.results[index].report;
            let verdict = if report.status == Status::NotVerified {
                judge(self.claims_nothing(report))
            } else {
                self.check(report, monitor)
            };
            monitor.point_done();
            verdict.map(ControlFlow::Continue)
        };
        let results: Vec<Verdict> = on_own_threads(batch.results.len(), check)?;
        let all_valid =
            require(results.iter().all(|verdict| verdict.valid), "they rest on an invalid result");
        Ok(BatchVerdict { results, totals: judge(all_valid.and_then(|()| self.adds_up(batch)))? })
    }

    fn claims_nothing(&self, report: &Report) -> Result<(), Refusal> {
        self.is_named_by(report)?;
        let Report {
            cluster,
            proved,
            perturbed_system,
            augmented_system,
            inclusion,
            dual_basis,
            witness,
            ..
        } = report;
        let absent = matches!(
            (cluster, proved, perturbed_system, augmented_system, inclusion, dual_basis, witness),
            (None, None, None, None, None, None, None)
        );
        let silent =
            report.statement == NOTHING_PROVED && report.steps.is_empty() && report.corank_trace.is_empty();
        require(absent && silent, "it is `not_verified`, but has a claim")
    }

    fn adds_up(&self, batch: &Batch) -> Result<(), Refusal> {
        let mut tally = Tally::new(self);
        for (index, entry) in batch.results.iter().enumerate() {
            require(
                tally.add(&entry.report) == entry.overlaps,
                &format!("result {index}: `overlaps` is not what the boxes give"),
            )?;
        }
        let format = batch
            .results
            .first()
            .map_or(if batch.statement.is_empty() { 1 } else { crate::FORMAT }, |first| first.report.format);
        require(
            batch.results.iter().all(|entry| entry.report.format == format),
            "the results are in different formats",
        )?;
        let mut summary = tally.summary();
        if format == 1 {
            // There `distinct` counted the verified results that overlap no earlier one, of whichever system.
            let apart = || {
                batch
                    .results
                    .iter()
                    .filter(|entry| entry.overlaps.is_none())
                    .filter_map(|entry| entry.report.proved)
            };
            let Summary { points, singular, regular, not_verified, .. } = summary;
            let (distinct, real) =
                (apart().count(), apart().filter(|proved| proved.real == Some(true)).count());
            summary =
                Summary { points, singular, regular, not_verified, distinct, real, ..Summary::default() };
        }
        if let Some(paths) = batch.paths {
            let rest = paths
                .total
                .checked_sub(paths.at_infinity)
                .and_then(|rest| rest.checked_sub(paths.unresolved));
            let is_total = batch.results.is_empty() || paths.total == self.program.bezout_bound();
            require(
                format > 1 && is_total && rest == Some(summary.with_multiplicity),
                "the paths do not add up",
            )?;
        }
        require(batch.summary == summary, "the summary is not what the results give")?;
        require(
            batch.statement == if format == 1 { String::new() } else { summary.statement(batch.paths) },
            "the statement does not say what the summary says",
        )
    }
}
