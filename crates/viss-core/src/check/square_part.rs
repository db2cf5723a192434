//! Proves again a result that rests on a square part of its system.

use super::verdict::{Refusal, require};
use crate::shape::Lifted;
use crate::{Monitor, Report, SquarePart, System};

impl System {
    fn lift_again(&self, part: &SquarePart, monitor: &dyn Monitor) -> Result<Lifted, Refusal> {
        let square = self.square(&part.combinations, &part.held);
        let square =
            square.map_err(|error| Refusal::Invalid(format!("the square part cannot be read: {error}")))?;
        let is_plain = part.result.square_part.is_none()
            && part.result.statement.is_empty()
            && !part.result.errors_left_out
            && !part.result.cluster.as_ref().is_some_and(crate::Cluster::has_errors);
        require(is_plain && part.result.format >= 3, "the square part's result is not a plain one")?;
        let result = Report { statement: crate::report::statement(&part.result), ..part.result.clone() };
        square.prove_again(&result, monitor).map_err(|refusal| match refusal {
            Refusal::Invalid(reason) => Refusal::Invalid(format!("in the square part, {reason}")),
            stopped => stopped,
        })?;
        Ok(self.lift(part, super::EFFORT, monitor)?)
    }

    pub(super) fn prove_by_square_part(
        &self,
        report: &Report,
        part: &SquarePart,
        monitor: &dyn Monitor,
    ) -> Result<(), Refusal> {
        let Lifted::Root(mut derived) = self.lift_again(part, monitor)? else {
            return require(false, "not every equation is proved to vanish at the square part's root");
        };
        derived.format = report.format;
        derived.warnings.clone_from(&report.warnings);
        derived.reading.clone_from(&report.reading);
        derived.errors_left_out = report.errors_left_out;
        derived.statement = crate::report::statement(&derived);
        require(*derived == *report, "the result does not say what follows from its square part")
    }

    /// Success guarantees that no root of the system is in the outer box of the square part's cluster.
    pub(super) fn prove_refuted(&self, report: &Report, monitor: &dyn Monitor) -> Result<(), Refusal> {
        let Some(part) = &report.square_part else { return require(false, "it has no `square_part`") };
        self.claims_nothing(&Report { square_part: None, ..report.clone() })?;
        let is_refuted =
            part.result.cluster.is_some() && matches!(self.lift_again(part, monitor)?, Lifted::Refuted(_));
        let is_so_called =
            report.reason.as_ref().is_some_and(|reason| reason.code == crate::ReasonCode::EquationRefuted);
        require(is_refuted && is_so_called, "no equation is proved to miss 0 on the square part's cluster")
    }
}
