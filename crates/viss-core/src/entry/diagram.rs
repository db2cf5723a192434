//! Diagrams, and their checks.

use viss_proof::meter::Metered;
use viss_proof::text::Declarations;

use super::System;
use crate::check::Checker;
use crate::diagram::{self, Charter, model_of};
use crate::problem::Problem;
use crate::prover::Asked;
use crate::region::Survey;
use crate::report::Printer;
use crate::{
    Argument, Batch, BatchEntry, Contribution, Diagram, Done, Error, Inside, Limits, Monitor, Options,
    Region, RegionReport, Tally, Task, Verdict, Workers,
};

impl System {
    /// Counts the real roots in its region for every value of the parameter that it [varies](crate::SystemBuilder::vary),
    /// and finds where that count changes. For rates it counts the stable ones too.
    ///
    /// ```
    /// use viss_core::{Options, System, Vary};
    ///
    /// let system = System::builder().vary(Vary::new("r", "-1", "1")).read("x' = r*x - x^3")?;
    /// let diagram = system.diagram(&Options::default(), &())?;
    /// assert_eq!(diagram.events[0].exact.as_deref(), Some("0"));
    /// assert_eq!((diagram.ranges[1].roots, diagram.ranges[1].stable), (3, Some(Some(2))));
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn diagram(&self, options: &Options, monitor: &dyn Monitor) -> Result<Diagram, Error> {
        self.diagram_with(options, None, monitor)
    }

    /// The same, where any `workers` search pieces of its region, as for [`Solver::with_workers`](crate::Solver::with_workers).
    pub fn diagram_with(
        &self,
        options: &Options,
        workers: Option<&dyn Workers>,
        monitor: &dyn Monitor,
    ) -> Result<Diagram, Error> {
        let system = &self.problem;
        let model = &model_of(system, options, monitor)?;
        let options = &Options {
            augmented_system: false,
            detail: options.detail,
            digits: options.digits,
            ..Options::default()
        };
        let keep = &|asked: &Asked, survey: &Survey| printed(asked, survey, monitor);
        Ok(Diagram::new(
            system,
            Charter { system, model, options, keep, monitor, workers, spent: 0.into() }.chart()?,
            options.detail,
        ))
    }

    /// Does one task that the [`Workers`] of a diagram or a solve of this system were given.
    pub fn perform(&self, task: &Task, options: &Options, monitor: &dyn Monitor) -> Result<Done, Error> {
        match task.errand().and_then(|errand| Some((errand.search.as_ref()?, errand))) {
            Some((search, errand)) => diagram::run_an_errand(&self.problem, &search.0, errand, monitor),
            None => self.request(options)?.perform(task, monitor),
        }
    }

    /// How often the monitor of a diagram hears of a point. An error says why there is no diagram.
    pub fn diagram_steps(&self, options: &Options, monitor: &dyn Monitor) -> Result<usize, Error> {
        model_of(&self.problem, options, monitor).map(|_| diagram::PROGRESS)
    }

    /// Proves the ranges, the events and the statement of `diagram` again, of this system.
    pub fn check_diagram(&self, diagram: &Diagram, monitor: &dyn Monitor) -> Result<Verdict, Error> {
        Checker { system: &self.problem, monitor }.diagram_verdict(diagram)
    }
}

impl Diagram {
    /// The system that this diagram names, for [`System::check_diagram`].
    pub fn system(&self, limits: Limits) -> Result<System, Error> {
        let declarations = Declarations {
            variables: self.variables.as_slice().into(),
            parameters: vec![self.parameter.clone()],
            limits,
            ..Declarations::default()
        };
        let vary = crate::Vary::new(&self.parameter, &self.vary[0], &self.vary[1]);
        let problem = Problem::of_canonical(declarations, &self.equations)?.varied(&vary, None)?;
        let system = System::new(problem.within(&Region::as_understood(&self.within, &self.constraints))?);
        if self.rates { system.with_rates() } else { Ok(system) }
    }
}

/// One search of a diagram, as a solve would print it.
fn printed(asked: &Asked, survey: &Survey, monitor: &dyn Monitor) -> Metered<Batch> {
    let printer = Printer { system: asked.system, options: &asked.options, has_errors: false, monitor };
    let mut tally = Tally::of(asked.system, None);
    let mut results = Vec::new();
    for (answer, placed) in &survey.results {
        let overlaps = tally.add(Contribution::of(answer.root(), asked.system, false));
        results.push(BatchEntry { report: printer.answer(answer)?, overlaps, inside: Inside::of(placed) });
    }
    let region = RegionReport::new(survey, asked);
    Ok(Batch {
        results,
        evidence: survey.evidence.iter().map(|answer| printer.answer(answer)).collect::<Metered<_>>()?,
        statement: region.statement(),
        region: Some(region),
        ..tally.batch_by(|completeness| completeness.bound_by(Argument::Bezout), monitor)?
    })
}
