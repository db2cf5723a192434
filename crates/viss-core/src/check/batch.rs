//! Proves a stored batch again: each result, and all that is said of them together.

use viss_proof::text::Declarations;
use viss_proof::threads;

use super::verdict::{Refusal, Verdict, judge, require};
use super::{EFFORT, format2};
use crate::batch::{Completeness, Tally};
use crate::report::NOTHING_PROVED;
use crate::{Argument, Batch, Error, FORMAT, Inside, Limits, Monitor, Report, Status, System};

/// A solve has its mixed volume already, where a list must find that quickly. So a check allows for the solve's.
pub(super) const EFFORT_ON_TOTALS: u64 = 2000;

/// The outcome of [`System::check_batch`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchVerdict {
    /// For each result. One that is `not_verified` is valid if it claims nothing.
    pub results: Vec<Verdict>,
    /// Whether the overlaps, the summary, any region and the statement follow from the results.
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

impl Batch {
    /// The system that this batch names, for [`System::check_batch`].
    pub fn system(&self, limits: Limits) -> Result<System, Error> {
        match (self.results.first(), self.variables.as_ref().zip(self.equations.as_ref())) {
            (Some(first), _) => first.report.system(limits),
            (None, Some((variables, equations))) => System::of_canonical(
                Declarations { variables: variables.clone(), limits, ..Declarations::default() },
                equations,
            ),
            // Before format 3 an empty batch is about no system, so any will do.
            (None, None) => System::parse(["x"]),
        }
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
            verdict
        };
        let results: Vec<Verdict> = threads::map(batch.results.len(), check)?;
        let all_valid =
            require(results.iter().all(|verdict| verdict.valid), "they rest on an invalid result");
        Ok(BatchVerdict { results, totals: judge(all_valid.and_then(|()| self.adds_up(batch, monitor)))? })
    }

    pub(super) fn claims_nothing(&self, report: &Report) -> Result<(), Refusal> {
        self.is_named_by(report)?;
        let Report { format, ref reason, ref warnings, ref reading, method, .. } = *report;
        let silent = Report {
            format,
            statement: NOTHING_PROVED.into(),
            reason: reason.clone(),
            warnings: warnings.clone(),
            reading: reading.clone(),
            ..Report::claiming_nothing(self, method)
        };
        require(*report == silent, "it is `not_verified`, but has a claim")
    }

    fn format_of(&self, batch: &Batch) -> Result<u32, Refusal> {
        let of_first = batch.results.first().map(|first| first.report.format);
        let format = batch.format.or(of_first).unwrap_or(if batch.statement.is_empty() { 1 } else { 2 });
        require(
            batch.results.iter().all(|entry| entry.report.format == format),
            "the results are in different formats",
        )?;
        if format >= 3 {
            require(
                batch.format == Some(format) && format <= FORMAT,
                "the batch is in a format that this release does not know",
            )?;
            require(batch.variables.as_ref() == Some(&self.variables), "the batch is about other variables")?;
            require(batch.equations.as_ref() == Some(&self.equations), "the batch is about another system")?;
        } else {
            let Batch { format: None, variables: None, equations: None, region: None, .. } = batch else {
                return Err(Refusal::Invalid("the batch has fields of a later format".into()));
            };
            require(batch.evidence.is_empty(), "the batch has fields of a later format")?;
        }
        self.is_read_from(batch.reading.as_ref(), format).map(|()| format)
    }

    fn prove_evidence(&self, evidence: &[Report], monitor: &dyn Monitor) -> Result<(), Refusal> {
        let check = |index: usize| {
            let verdict = match evidence[index].status {
                Status::NotVerified => judge(self.prove_refuted(&evidence[index], monitor)),
                _ => self.check(&evidence[index], monitor),
            };
            let reason = verdict.map_err(|_| viss_proof::meter::Stop::Cancelled)?.reason;
            reason.map_or(Ok(()), |reason| Err(Refusal::Invalid(format!("evidence {index}: {reason}"))))
        };
        threads::map(evidence.len(), check).map(drop)
    }

    fn adds_up(&self, batch: &Batch, monitor: &dyn Monitor) -> Result<(), Refusal> {
        let format = self.format_of(batch)?;
        let mut tally = Tally::new(self);
        for (index, entry) in batch.results.iter().enumerate() {
            let is_right = tally.add(&entry.report) == entry.overlaps;
            require(is_right, &format!("result {index}: `overlaps` is not what the boxes give"))?;
        }
        self.prove_evidence(&batch.evidence, monitor)?;
        let claimed = if format < 3 { Some(Argument::Bezout) } else { batch.summary.complete_by };
        let argue = |completeness: Completeness| {
            let holds = match claimed {
                Some(Argument::SquarePart) => {
                    self.is_complete_by_its_square_part(batch, EFFORT_ON_TOTALS, monitor)?
                }
                Some(Argument::MixedVolume) => Completeness { effort: EFFORT_ON_TOTALS, ..completeness }
                    .holds_by(Argument::MixedVolume)?,
                Some(argument) => completeness.holds_by(argument)?,
                None => false,
            };
            Ok(claimed.filter(|_| holds))
        };
        let summary = tally.summary_by(argue, EFFORT, monitor)?;
        let summary = if format < 3 { format2::summary(format, batch, summary) } else { summary };
        if let Some(paths) = batch.paths {
            let rest = paths
                .total
                .checked_sub(paths.at_infinity)
                .and_then(|rest| rest.checked_sub(paths.unresolved));
            let adds_up = match format {
                1 => false,
                2 => {
                    rest == Some(summary.with_multiplicity)
                        && (batch.results.is_empty() || paths.total == self.program.bezout_bound())
                }
                // Others may end at roots of only some of the equations.
                _ => {
                    rest.is_some_and(|rest| rest >= summary.with_multiplicity)
                        && paths.on_curves <= paths.unresolved
                }
            };
            require(adds_up, "the paths do not add up")?;
        }
        require(batch.summary == summary, "the summary is not what the results give")?;
        let statement = match (format, &batch.region) {
            (1, _) => String::new(),
            (2, _) => format2::statement(&summary, batch.paths),
            (_, None) => summary.statement(batch.paths),
            (_, Some(region)) => self.prove_region(region, batch, monitor).map(|()| region.statement())?,
        };
        let has_no_region = batch.region.is_none() && self.region.is_none();
        require(
            batch.region.is_some()
                || has_no_region && batch.results.iter().all(|entry| entry.inside == Inside::NoRegion),
            "the batch has no `region`",
        )?;
        require(batch.statement == statement, "the statement does not say what the summary says")
    }
}
