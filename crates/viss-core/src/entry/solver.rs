//! Solving with no start.

use std::cell::Cell;
use std::ops::ControlFlow;

use viss_proof::error::quote;
use viss_proof::meter::Metered;
use viss_proof::threads;

use super::{Request, System};
use crate::completeness::Completeness;
use crate::region::{self, Remote, Survey, Terrain};
use crate::shape::{Answer, fewer_equations_in_a_region, too_few_equations};
use crate::solve::ByPaths;
use crate::{
    Argument, Batch, Contribution, Detail, Done, Error, Inside, Monitor, Options, Paths, RegionReport,
    Report, Tally, Task, Workers,
};

const CUT_SHORT: &str = "Exact elimination was cut short. The option `thorough` gives it some seconds, and it may then prove \
                         that there is no other root.";

/// A solve that is under way, for one whose results are too many to hold. See [`System::solve`].
pub struct Solver<'a> {
    request: &'a Request<'a>,
    stage: Stage<'a>,
}

enum Stage<'a> {
    FollowingPaths(ByPaths<'a>),
    BeforeTheSearch(Option<&'a dyn Workers>),
    Searched(Box<Survey<'a>>),
}

impl System {
    /// Finds the isolated roots, or for a system [`within`](System::within) a region the ones there, and proves what it
    /// can of each as [`System::verify`] does. Equations that are not rational are solved over the reals.
    /// Only `summary.complete` or `region.complete` guarantees that none is missing.
    ///
    /// ```
    /// use viss_core::{Options, System};
    ///
    /// let roots = System::parse(["x^2 + y - 3", "x + y^2/8 - 3/2"])?.solve(&Options::default(), &())?.summary;
    /// assert_eq!((roots.distinct, roots.with_multiplicity, roots.complete), (2, 4, Some(true)));
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn solve(&self, options: &Options, monitor: &dyn Monitor) -> Result<Batch, Error> {
        let request = self.request(options)?;
        request.solver_monitored(monitor)?.batch(monitor)
    }

    /// How often the monitor of a solve hears of a point: for each path, or for each thousandth of a region's work. An
    /// error says why it cannot be solved.
    pub fn paths(&self) -> Result<usize, Error> {
        self.paths_monitored(&())
    }

    /// As [`System::paths`], but `monitor` can stop it.
    pub fn paths_monitored(&self, monitor: &dyn Monitor) -> Result<usize, Error> {
        let imaginary = self.problem.region.iter().flat_map(|region| &region.imaginary);
        if let Some((_, name)) = imaginary.zip(self.variables()).find(|(ends, _)| ends.is_none()) {
            return Err(Error::invalid(format!(
                "within: {} needs a rectangle, since another variable has one",
                quote(name)
            )));
        }
        if self.problem.conditions().is_some() {
            return Ok(region::PROGRESS);
        }
        let system = &self.problem;
        let paths = self.planner.plan(system, monitor)?.paths();
        let has_no_root = || Completeness::new(&system.program, 0, monitor).bound_by(Argument::Elimination);
        if system.equations.len() < system.variables.len()
            && has_no_root().map_err(|_| Error::cancelled())?.is_none()
        {
            return Err(Error::invalid(too_few_equations(system)));
        }
        Ok(paths)
    }
}

impl<'a> Request<'a> {
    /// Begins a solve.
    pub fn solver(&'a self) -> Result<Solver<'a>, Error> {
        self.solver_monitored(&())
    }

    fn solver_monitored(&'a self, monitor: &dyn Monitor) -> Result<Solver<'a>, Error> {
        self.whole.paths_monitored(monitor)?;
        let stage = match self.asked.conditions() {
            Some(_) => Stage::BeforeTheSearch(None),
            None => Stage::FollowingPaths(ByPaths::new(
                &self.asked,
                self.whole.planner.plan(self.asked.system, monitor)?,
            )),
        };
        Ok(Solver { request: self, stage })
    }

    /// Does one task of a solve of this request.
    pub fn perform(&self, task: &Task, monitor: &dyn Monitor) -> Result<Done, Error> {
        let system = self.asked.system;
        if let Some(errand) = task.errand() {
            return match (&errand.search, Terrain::of_a_request(&self.asked)) {
                (None, Some([_, terrain])) => terrain.run_an_errand(errand, monitor),
                _ => Err(Error::invalid("the task is not one of this request's")),
            };
        }
        task.perform(system, self.whole.planner.plan(system, monitor)?, monitor)
    }
}

impl<'a> Solver<'a> {
    /// Lets `workers` follow the paths, with the same results. Their ends are verified here. For a region they search its pieces,
    /// which gives the same roots.
    #[must_use]
    pub fn with_workers(mut self, workers: &'a dyn Workers) -> Solver<'a> {
        match &mut self.stage {
            Stage::FollowingPaths(by_paths) => by_paths.employ(workers),
            Stage::BeforeTheSearch(own) => *own = Some(workers),
            Stage::Searched(_) => {}
        }
        self
    }

    /// Of the results so far. A region has none.
    pub fn paths(&self) -> Paths {
        if let Stage::FollowingPaths(by_paths) = &self.stage { by_paths.paths() } else { Paths::default() }
    }

    /// What `keep` makes of some more results, as in [`Request::verify_each`], or `None` at the end.
    /// Where `keep` breaks makes no difference to the results.
    pub fn next_results<T: Send>(
        &mut self,
        keep: impl Fn(Report) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        self.next_counted_results(|report, _| keep(report), monitor)
    }

    /// As [`Request::verify_each_counted`].
    #[doc(hidden)]
    pub fn next_counted_results<T: Send>(
        &mut self,
        keep: impl Fn(Report, Contribution) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        let request = self.request;
        let keep = |answer: &Answer| request.printed(answer, monitor).map(|(report, own)| keep(report, own));
        match &mut self.stage {
            Stage::FollowingPaths(by_paths) => by_paths.next_results(&|answer| keep(&answer), monitor),
            Stage::BeforeTheSearch(workers) => {
                let remote = workers.map(|workers| Remote { workers, sought: None });
                let survey = Survey::new(&request.asked, remote, monitor)?;
                let kept = threads::map(survey.results.len(), |index| {
                    let (ControlFlow::Continue(kept) | ControlFlow::Break(kept)) =
                        keep(&survey.results[index].0)?;
                    Metered::Ok(kept)
                });
                self.stage = Stage::Searched(survey.into());
                kept.map(Some).map_err(|_| Error::cancelled())
            }
            Stage::Searched(_) => Ok(None),
        }
    }

    /// Where the result of this index lies.
    pub fn inside(&self, index: usize) -> Inside {
        let Stage::Searched(survey) = &self.stage else { return Inside::NoRegion };
        survey.results.get(index).map_or(Inside::NoRegion, |(_, placed)| Inside::of(placed))
    }

    /// The whole batch.
    fn batch(mut self, monitor: &dyn Monitor) -> Result<Batch, Error> {
        let mut results = Vec::new();
        let keep = |report, contribution| ControlFlow::Continue((report, contribution));
        while let Some(group) = self.next_counted_results(keep, monitor)? {
            results.extend(group);
        }
        let inside: Vec<Inside> = (0..results.len()).map(|index| self.inside(index)).collect();
        let mut batch = Batch::of(self.request.tally(), results, |tally| self.conclude(tally, monitor))?;
        batch.results.iter_mut().zip(inside).for_each(|(entry, inside)| entry.inside = inside);
        Ok(batch)
    }

    /// The batch without its results, which `tally` has had.
    pub fn conclude(self, tally: &Tally, monitor: &dyn Monitor) -> Result<Batch, Error> {
        let by_degrees = || tally.batch_by(|completeness| completeness.bound_by(Argument::Bezout), monitor);
        let batch = match &self.stage {
            Stage::FollowingPaths(by_paths) => self.conclude_paths(by_paths, tally, monitor),
            Stage::BeforeTheSearch(_) => by_degrees(),
            Stage::Searched(survey) => {
                by_degrees().and_then(|batch| self.with_region(survey, batch, monitor))
            }
        };
        batch.map_err(|_| Error::cancelled())
    }

    fn conclude_paths(&self, by_paths: &ByPaths, tally: &Tally, monitor: &dyn Monitor) -> Metered<Batch> {
        let (is_thorough, was_cut_short) = (self.request.asked.options.thorough, Cell::new(false));
        let argue = |completeness: Completeness| match is_thorough {
            true => by_paths.bound(completeness.thoroughly()),
            false => by_paths.bound(completeness.of_a_solve(by_paths.paths().total, &was_cut_short)),
        };
        let mut batch = tally.batch_of_all_roots(argue, monitor)?;
        match batch.summary.complete_by {
            None => {
                batch.warnings.extend(by_paths.why_no_paths().map(String::from));
                batch.warnings.extend(was_cut_short.get().then(|| CUT_SHORT.into()));
            }
            Some(Argument::SquarePart) => {
                batch.evidence = self.printed_evidence(by_paths.evidence(), monitor)?
            }
            Some(_) => {}
        }
        let paths = Some(by_paths.paths());
        Ok(Batch { paths, statement: batch.summary.statement(paths), ..batch })
    }

    fn with_region(&self, survey: &Survey, mut batch: Batch, monitor: &dyn Monitor) -> Metered<Batch> {
        let asked = &self.request.asked;
        batch.warnings.extend(survey.warnings.iter().cloned());
        if asked.system.equations.len() < asked.system.variables.len() {
            batch.warnings.insert(0, fewer_equations_in_a_region(asked.system));
        }
        if asked.options.detail == Detail::Full {
            batch.evidence = self.printed_evidence(&survey.evidence, monitor)?;
        }
        let region = RegionReport::new(survey, asked);
        Ok(Batch { statement: region.statement(), region: Some(region), ..batch })
    }

    fn printed_evidence(&self, evidence: &[Answer], monitor: &dyn Monitor) -> Metered<Vec<Report>> {
        threads::map(evidence.len(), |index| self.request.printer(monitor).answer(&evidence[index]))
    }
}
