//! Results that were stored: their systems, their totals, and their checks.

use viss_proof::text::Declarations;

use super::System;
use crate::check::Checker;
use crate::problem::Problem;
use crate::{Batch, BatchVerdict, Error, Limits, Monitor, Report, Tally, Verdict};

impl Report {
    /// The system that this result names, for [`System::check`].
    pub fn system(&self, limits: Limits) -> Result<System, Error> {
        let declarations = Declarations {
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            limits,
            ..Declarations::default()
        };
        Problem::of_canonical(declarations, &self.equations).map(System::new)
    }
}

impl System {
    /// Proves every claim of `report` again, of this system.
    ///
    /// A valid verdict guarantees the report's statement, boxes, systems, `cluster` and `proved`. An invalid
    /// one says that the report was changed or could not be confirmed, not that it is false.
    ///
    /// ```
    /// use viss_core::{Options, System};
    ///
    /// let system = System::parse(["(x^2 - 2)^2"])?;
    /// let mut report = system.verify([1.414], &Options::default())?;
    /// assert!(system.check(&report, &())?.valid);
    ///
    /// report.inclusion.as_mut().unwrap().x[0].re[1] = "1.414".into();
    /// assert!(!system.check(&report, &())?.valid);
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn check(&self, report: &Report, monitor: &dyn Monitor) -> Result<Verdict, Error> {
        Checker { system: &self.problem, monitor }.verdict(report)
    }

    /// Proves every result of `batch` again, of this system, and then all that is said of them together.
    pub fn check_batch(&self, batch: &Batch, monitor: &dyn Monitor) -> Result<BatchVerdict, Error> {
        Checker { system: &self.problem, monitor }.batch_verdict(batch)
    }
}

impl Batch {
    /// The batch of these results of `system`. It believes what they say, as a [`Tally`] does.
    pub fn new(system: &System, reports: Vec<Report>) -> Batch {
        let results = reports.into_iter().map(|report| {
            let contribution = (&report).into();
            (report, contribution)
        });
        Batch::of(Tally::new(system), results.collect(), |tally| tally.conclude(&()))
            .expect("nothing can cancel it")
    }

    /// The system that this batch names, for [`System::check_batch`].
    pub fn system(&self, limits: Limits) -> Result<System, Error> {
        match (self.results.first(), self.variables.as_ref().zip(self.equations.as_ref())) {
            (Some(first), _) => first.report.system(limits),
            (None, Some((variables, equations))) => {
                let declarations =
                    Declarations { variables: variables.clone(), limits, ..Declarations::default() };
                Problem::of_canonical(declarations, equations).map(System::new)
            }
            // Before format 3 an empty batch is about no system, so any will do.
            (None, None) => System::parse(["x"]),
        }
    }
}

impl<'a> Tally<'a> {
    /// With no results yet.
    pub fn new(system: &'a System) -> Tally<'a> {
        let given = &system.problem;
        Tally::of(given, None).with_errors_stated(given.has_errors)
    }
}
