//! All isolated roots with no start: of polynomials and their quotients by paths, or the real ones of any system in a
//! region. `plan` chooses the paths, `rounds` follows them and verifies their ends, and the totals say if that is all.

mod found;
mod plan;
mod rounds;
mod tasks;

use std::ops::ControlFlow;

pub(crate) use plan::Plan;
pub(crate) use rounds::Quiet;
use rounds::Rounds;
pub use tasks::{Done, Task, Workers};
use viss_proof::meter::Metered;
use viss_proof::totals::{Holding, Totals};

use crate::batch::Completeness;
use crate::region::Survey;
use crate::{
    Argument, Batch, Contribution, Error, Inside, Monitor, Options, Paths, ReasonCode, Report, Request,
    System, Tally,
};

/// A solve has done far more work than a list, so its totals may take this many times as much.
const EFFORT: u64 = 8;

/// A solve that is under way, for one whose results are too many to hold. See [`System::solve`].
pub struct Solver<'a> {
    request: &'a Request<'a>,
    way: Way<'a>,
}

enum Way<'a> {
    Paths(Box<Rounds<'a>>),
    /// There are no paths, for this reason.
    Nothing(&'a str),
    /// `None` until it has been searched.
    Region(Option<Box<Survey>>),
}

impl System {
    /// Finds the isolated roots, or for a system [`within`](System::within) a region the real ones there, and proves what it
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
        if self.is_solved_over_the_reals() {
            return Ok(Survey::PROGRESS);
        }
        let starts = self.starts(monitor)?;
        let completeness = Completeness { program: &self.program, found: 0, effort: 1, monitor };
        if self.equations.len() < self.variables.len()
            && !completeness.holds_by(Argument::Elimination).map_err(|_| Error::cancelled())?
        {
            return Err(Error::invalid(crate::shape::too_few_equations(self)));
        }
        Ok(starts.map_or(0, |(_, starts)| starts.total))
    }

    /// `true` guarantees that the results of `batch` have every root. They and its evidence must be true.
    pub(crate) fn is_complete_by_its_square_part(
        &self,
        batch: &Batch,
        effort: u64,
        monitor: &dyn Monitor,
    ) -> Metered<bool> {
        let reports = || batch.results.iter().map(|entry| &entry.report).chain(&batch.evidence);
        let Some(first) = reports().find_map(|report| report.square_part.as_ref()) else { return Ok(false) };
        let Ok(square) = self.square(&first.combinations, &[]) else { return Ok(false) };
        let is_alike = |report: &&Report| {
            report.square_part.as_ref().is_some_and(|part| part.combinations == first.combinations)
        };
        let decided: Vec<Decided> = reports().filter(is_alike).filter_map(Decided::of).collect();
        square.has_only(&decided, batch.summary.with_multiplicity, effort, monitor)
    }

    /// For a square part: `true` guarantees that it has only these roots, and that `counted` of them are the whole system's.
    fn has_only(
        &self,
        decided: &[Decided],
        counted: usize,
        effort: u64,
        monitor: &dyn Monitor,
    ) -> Metered<bool> {
        let found = Totals::new(decided.iter().map(|decided| &decided.holding)).with_multiplicity;
        let completeness = Completeness { program: &self.program, found, effort, monitor };
        let are_all_counted = decided.iter().map(|decided| decided.of_the_whole).sum::<usize>() == counted;
        Ok(are_all_counted && completeness.first(&[Argument::Bezout, Argument::MixedVolume])?.is_some())
    }
}

/// A cluster of a square part, and how many of its roots are those of the whole system.
#[derive(Clone)]
struct Decided {
    holding: Holding,
    of_the_whole: usize,
}

impl Decided {
    fn of(report: &Report) -> Option<Decided> {
        let part = report
            .square_part
            .as_ref()
            .filter(|part| part.held.is_empty() && part.result.cluster.is_some())?;
        let is_refuted =
            report.reason.as_ref().is_some_and(|reason| reason.code == ReasonCode::EquationRefuted);
        let of_the_whole = report.cluster.as_ref().map(|cluster| cluster.count).or(is_refuted.then_some(0))?;
        Some(Decided { holding: Contribution::from(&part.result).holdings.pop()?, of_the_whole })
    }
}

impl<'a> Request<'a> {
    /// Begins a solve.
    pub fn solver(&'a self) -> Result<Solver<'a>, Error> {
        self.solver_monitored(&())
    }

    fn solver_monitored(&'a self, monitor: &dyn Monitor) -> Result<Solver<'a>, Error> {
        self.system.paths_monitored(monitor)?;
        match self.system.conditions() {
            Some(_) => Ok(Solver { request: self, way: Way::Region(None) }),
            None => self.solver_by_paths(monitor),
        }
    }

    pub(crate) fn solver_by_paths(&'a self, monitor: &dyn Monitor) -> Result<Solver<'a>, Error> {
        let way = match (self.system.starts(monitor)?, self.system.plan(monitor)?) {
            (Some((square, starts)), _) => Way::Paths(Rounds::new(self, square, starts).into()),
            (None, Plan::Nothing(reason)) => Way::Nothing(reason),
            (None, _) => Way::Nothing("No root of the equations is isolated."),
        };
        Ok(Solver { request: self, way })
    }
}

impl<'a> Solver<'a> {
    /// Lets `workers` follow the paths and verify their ends, with the same results. A region is searched here.
    #[must_use]
    pub fn with_workers(mut self, workers: &'a dyn Workers) -> Solver<'a> {
        if let Way::Paths(rounds) = &mut self.way {
            rounds.workers = Some(workers);
        }
        self
    }

    /// Of the results so far. A region has none.
    pub fn paths(&self) -> Paths {
        if let Way::Paths(rounds) = &self.way { rounds.paths() } else { Paths::default() }
    }

    /// What `keep` makes of some more results, as in [`Request::verify_each`], or `None` at the end.
    /// Where `keep` breaks makes no difference to the results.
    pub fn next_results<T: Send>(
        &mut self,
        keep: impl Fn(Report) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        match &mut self.way {
            Way::Paths(rounds) => rounds.next_results(&keep, monitor),
            Way::Region(survey @ None) => {
                let survey = survey.insert(Survey::new(self.request, monitor)?.into());
                let kept = std::mem::take(&mut survey.results).into_iter().map(keep);
                Ok(Some(kept.map(|(ControlFlow::Continue(kept) | ControlFlow::Break(kept))| kept).collect()))
            }
            Way::Region(Some(_)) | Way::Nothing(_) => Ok(None),
        }
    }

    /// Where the result of this index lies.
    pub fn inside(&self, index: usize) -> Inside {
        if let Way::Region(Some(survey)) = &self.way {
            survey.inside.get(index).copied().unwrap_or_default()
        } else {
            Inside::NoRegion
        }
    }

    /// The whole batch.
    pub(crate) fn batch(mut self, monitor: &dyn Monitor) -> Result<Batch, Error> {
        let mut reports = Vec::new();
        while let Some(group) = self.next_results(ControlFlow::Continue, monitor)? {
            reports.extend(group);
        }
        let inside: Vec<Inside> = (0..reports.len()).map(|index| self.inside(index)).collect();
        let mut batch = Batch::of(self.request.system, reports, |tally| self.conclude(tally, monitor))?;
        batch.results.iter_mut().zip(inside).for_each(|(entry, inside)| entry.inside = inside);
        Ok(batch)
    }

    /// The batch without its results, which `tally` has had.
    pub fn conclude(self, tally: &Tally, monitor: &dyn Monitor) -> Result<Batch, Error> {
        self.conclude_metered(tally, monitor).map_err(|_| Error::cancelled())
    }

    /// An argument that holds, of those that are worth a try.
    fn argue(&self, completeness: Completeness) -> Metered<Option<Argument>> {
        let Paths { total, unresolved, .. } = self.paths();
        let Completeness { found, effort, monitor, .. } = completeness;
        let by_elimination = || Completeness { effort: 1, ..completeness }.first(&[Argument::Elimination]);
        let rounds = match &self.way {
            Way::Paths(rounds) => rounds,
            Way::Nothing(_) => return by_elimination(),
            Way::Region(_) => return completeness.first(&[Argument::Bezout]),
        };
        let is_square = self.request.system.is_square();
        Ok(match completeness.first(&[Argument::Bezout])? {
            Some(bezout) => Some(bezout),
            None if is_square && unresolved > 0 => None,
            None if is_square && found < total => by_elimination()?,
            // The trusted enumeration has already given every cell.
            None if is_square && rounds.has_mixed_cells() && found == total => Some(Argument::MixedVolume),
            None if completeness.holds_by(Argument::MixedVolume)? => Some(Argument::MixedVolume),
            None => match by_elimination()? {
                None => rounds
                    .square
                    .has_only(&rounds.decided, found, effort, monitor)?
                    .then_some(Argument::SquarePart),
                argument => argument,
            },
        })
    }

    fn conclude_metered(self, tally: &Tally, monitor: &dyn Monitor) -> Metered<Batch> {
        let paths = Some(self.paths());
        let mut batch =
            tally.batch(tally.summary_by(|completeness| self.argue(completeness), EFFORT, monitor)?);
        // With no result to carry the errors, the totals would say nothing of them.
        let has_lost_errors = self.request.family.is_some() && batch.summary.within_errors.is_none();
        if has_lost_errors && !matches!(self.way, Way::Region(_)) {
            batch.warnings.push(
                "This is only about the system as written. A system within the stated errors may have roots that it lacks."
                    .into(),
            );
        }
        match self.way {
            Way::Region(None) => return Ok(batch),
            Way::Region(Some(survey)) => {
                batch.warnings.extend(survey.warnings);
                let system = self.request.system;
                if system.equations.len() < system.variables.len() {
                    batch.warnings.insert(0, crate::shape::fewer_equations_in_a_region(system));
                }
                return Ok(Batch {
                    statement: survey.region.statement(),
                    region: Some(survey.region),
                    evidence: survey.evidence,
                    ..batch
                });
            }
            Way::Nothing(reason) => {
                batch.warnings.extend(batch.summary.complete.is_none().then(|| reason.into()))
            }
            Way::Paths(rounds) if batch.summary.complete_by == Some(Argument::SquarePart) => {
                batch.evidence = rounds.evidence
            }
            Way::Paths(_) => {}
        }
        Ok(Batch { paths, statement: batch.summary.statement(paths), ..batch })
    }
}
