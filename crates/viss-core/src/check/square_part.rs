//! Proves again a result that rests on a square part of its system.

use std::sync::Arc;

use viss_proof::facts::{Given, RootFact};
use viss_proof::meter::{Meter, within_budget};

use super::verdict::{Refusal, require};
use super::{Checked, Checker, EFFORT};
use crate::problem::Problem;
use crate::report::{MadeFrom, statement};
use crate::{Cluster, ReasonCode, Report, SquarePart, shape};

impl Checker<'_> {
    fn root_of_the_part(&self, square: &Arc<Given>, result: &Report) -> Result<RootFact, Refusal> {
        let is_plain = result.square_part.is_none()
            && result.statement.is_empty()
            && !result.errors_left_out
            && !result.cluster.as_ref().is_some_and(Cluster::has_errors);
        require(is_plain && result.format >= 3, "the square part's result is not a plain one")?;
        let result = Report { statement: statement(result), ..result.clone() };
        match (Checker { system: &Problem::from(square.clone()), ..*self }).prove_again(&result) {
            Ok(checked) => checked.root.ok_or_else(|| Refusal::Invalid("the square part has no root".into())),
            Err(Refusal::Invalid(reason)) => Err(Refusal::Invalid(format!("in the square part, {reason}"))),
            Err(stopped) => Err(stopped),
        }
    }

    fn lift_again(&self, stored: &SquarePart) -> Result<Checked, Refusal> {
        let made = stored.made_from(&self.system.given);
        let meter = Meter::new(self.monitor, EFFORT * shape::WORK);
        Ok(
            match made
                .map_err(|error| Refusal::Invalid(format!("the square part cannot be read: {error}")))?
            {
                MadeFrom::Sums(part) => {
                    let lifted = part.lift(&self.root_of_the_part(part.square(), &stored.result)?, &meter)?;
                    Checked { root: lifted.root().cloned(), lifted: Some(lifted) }
                }
                MadeFrom::HeldVariables(slice) => {
                    let root = self.root_of_the_part(slice.square(), &stored.result)?;
                    Checked { root: within_budget(slice.smooth_point(&root, &meter))?, lifted: None }
                }
            },
        )
    }

    pub(super) fn prove_by_square_part(
        &self,
        report: &Report,
        part: &SquarePart,
    ) -> Result<Checked, Refusal> {
        let checked = self.lift_again(part)?;
        let root = checked.root.as_ref().ok_or_else(|| {
            Refusal::Invalid(
                "not every equation is proved to vanish at the square part's root, and to be analytic there"
                    .into(),
            )
        })?;
        let printed = Report {
            format: report.format,
            stable: report.stable.filter(Option::is_none),
            warnings: report.warnings.clone(),
            reading: report.reading.clone(),
            ..Report::by_a_square_part(self.system, root, part.clone(), report.errors_left_out)
        };
        require(printed == *report, "the result does not say what follows from its square part")?;
        Ok(checked)
    }

    /// For evidence that a cluster of a square part has no root of the system.
    pub(super) fn prove_refuted(&self, report: &Report) -> Result<Checked, Refusal> {
        let part =
            report.square_part.as_ref().ok_or_else(|| Refusal::Invalid("it has no `square_part`".into()))?;
        self.claims_nothing(&Report { square_part: None, ..report.clone() })?;
        require(part.held.is_empty(), "a square part that holds a variable does not have every root")?;
        let checked = self.lift_again(part)?;
        let is_refuted = checked.lifted.as_ref().is_some_and(|lifted| lifted.refutes_a_cluster());
        let is_so_called =
            report.reason.as_ref().is_some_and(|reason| reason.code == ReasonCode::EquationRefuted);
        require(is_refuted && is_so_called, "no equation is proved to miss 0 on the square part's cluster")?;
        Ok(checked)
    }
}
