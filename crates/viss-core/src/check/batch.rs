//! Proves a stored batch again: each result, and all that is said of them together.

use viss_proof::meter::{Metered, Stop};
use viss_proof::threads;
use viss_proof::totals::Decided;
use viss_proof::totals::complete::RootBound;

use super::region::KeepRegion;
use super::verdict::{Refusal, Verdict, judge, require};
use super::{Checked, Checker, EFFORT, format2};
use crate::completeness::Completeness;
use crate::report::MadeFrom;
use crate::{Argument, Batch, Contribution, Error, FORMAT, Inside, Report, Status, Tally};

/// A solve has its mixed volume already, where a list must find that quickly. So a check allows for the solve's.
const EFFORT_ON_TOTALS: u64 = 2000;

/// The outcome of [`System::check_batch`](crate::System::check_batch).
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

/// A bound by the `argument` that a batch names, unless that is a square part.
pub(super) fn bound_again(completeness: Completeness, argument: Argument) -> Metered<Option<RootBound>> {
    let effort = if argument == Argument::MixedVolume { EFFORT_ON_TOTALS } else { EFFORT };
    completeness.with_effort(effort).thoroughly().bound_by(argument)
}

/// The verdict, and the facts if it is valid.
fn judged(outcome: Result<Checked, Refusal>) -> Result<(Verdict, Checked), Error> {
    match outcome {
        Ok(checked) => Ok((judge(Ok(()))?, checked)),
        Err(refusal) => Ok((judge(Err(refusal))?, Checked::default())),
    }
}

impl Checker<'_> {
    pub fn batch_verdict(&self, batch: &Batch) -> Result<BatchVerdict, Error> {
        self.batch_verdict_with(batch, &mut |_| Ok(()))
    }

    /// `keep` gets what is shown of any region.
    pub(super) fn batch_verdict_with(&self, batch: &Batch, keep: KeepRegion) -> Result<BatchVerdict, Error> {
        let check = |index: usize| {
            let report = &batch.results[index].report;
            let outcome = match report.status {
                Status::NotVerified => self.claims_nothing(report).map(|()| Checked::default()),
                _ => self.check(report),
            };
            self.monitor.point_done();
            judged(outcome)
        };
        let (results, checked): (Vec<Verdict>, Vec<Checked>) =
            threads::map(batch.results.len(), check)?.into_iter().unzip();
        let all_valid =
            require(results.iter().all(|verdict| verdict.valid), "they rest on an invalid result");
        Ok(BatchVerdict {
            results,
            totals: judge(all_valid.and_then(|()| self.adds_up(batch, &checked, keep)))?,
        })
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
            require(
                batch.variables.as_ref() == Some(&self.system.variables),
                "the batch is about other variables",
            )?;
            require(
                batch.equations.as_ref() == Some(&self.system.equations),
                "the batch is about another system",
            )?;
        } else {
            let Batch { format: None, variables: None, equations: None, region: None, .. } = batch else {
                return Err(Refusal::Invalid("the batch has fields of a later format".into()));
            };
            require(batch.evidence.is_empty(), "the batch has fields of a later format")?;
        }
        self.is_read_from(batch.reading.as_ref(), format).map(|()| format)
    }

    fn prove_evidence(&self, evidence: &[Report]) -> Result<Vec<Checked>, Refusal> {
        threads::map(evidence.len(), |index| {
            let outcome = match evidence[index].status {
                Status::NotVerified => self.prove_refuted(&evidence[index]),
                _ => self.check(&evidence[index]),
            };
            let (verdict, checked) = judged(outcome).map_err(|_| Stop::Cancelled)?;
            verdict
                .reason
                .map_or(Ok(checked), |reason| Err(Refusal::Invalid(format!("evidence {index}: {reason}"))))
        })
    }

    /// By the first square part that the batch has.
    fn bound_by_its_square_part<'c>(
        &self,
        batch: &Batch,
        checked: impl Iterator<Item = &'c Checked>,
        completeness: Completeness,
    ) -> Metered<Option<RootBound>> {
        let mut reports = batch.results.iter().map(|entry| &entry.report).chain(&batch.evidence);
        let first = reports.find_map(|report| report.square_part.as_ref());
        let Some(Ok(MadeFrom::Sums(part))) = first.map(|first| first.made_from(&self.system.given)) else {
            return Ok(None);
        };
        let decided: Vec<Decided> = checked.filter_map(|own| Decided::of(own.lifted.as_ref()?)).collect();
        completeness.with_effort(EFFORT_ON_TOTALS).bound_by_a_part(&part, &decided)
    }

    fn adds_up(&self, batch: &Batch, results: &[Checked], keep: KeepRegion) -> Result<(), Refusal> {
        let system = self.system;
        let format = self.format_of(batch)?;
        // From format 4 a batch says that errors were stated, even with no result to carry them.
        let has_errors = format >= 4 && (system.has_errors || batch.summary.within_errors.is_some());
        let mut tally = Tally::of(system, None).with_errors_stated(has_errors);
        for (index, (entry, own)) in batch.results.iter().zip(results).enumerate() {
            let overlaps =
                tally.add(Contribution::of(own.root.as_ref(), system, entry.report.errors_left_out));
            require(
                overlaps == entry.overlaps,
                &format!("result {index}: `overlaps` is not what the boxes give"),
            )?;
        }
        let evidence = self.prove_evidence(&batch.evidence)?;
        let claimed = if format < 3 { Some(Argument::Bezout) } else { batch.summary.complete_by };
        let argue = |completeness: Completeness| match claimed {
            Some(Argument::SquarePart) => {
                self.bound_by_its_square_part(batch, results.iter().chain(&evidence), completeness)
            }
            Some(argument) => bound_again(completeness, argument),
            None => Ok(None),
        };
        let summary = tally.batch_by(argue, self.monitor)?.summary;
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
                        && (batch.results.is_empty() || paths.total == system.program.bezout_bound())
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
            (_, Some(region)) => {
                self.prove_region(region, batch, results, &evidence, keep).map(|()| region.statement())?
            }
        };
        let has_no_region = batch.region.is_none() && system.region.is_none();
        require(
            batch.region.is_some()
                || has_no_region && batch.results.iter().all(|entry| entry.inside == Inside::NoRegion),
            "the batch has no `region`",
        )?;
        require(batch.statement == statement, "the statement does not say what the summary says")
    }
}
