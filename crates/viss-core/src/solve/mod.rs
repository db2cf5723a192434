//! All isolated roots of a polynomial system, with no start: follow every path, verify at its end, and
//! merge. Where the proved roots leave paths unaccounted for, follow them again with another constant.

mod ends;
mod homotopy;
mod track;

use std::ops::ControlFlow;

use ends::{Roots, Start};
use homotopy::{Homotopy, Z};
use track::{End, Tracker};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, PAIR_BITS, Pair};
use viss_proof::totals::{Holding, Place, Places, Totals};

use crate::batch::on_own_threads;
use crate::{
    Batch, Contribution, Coordinate, Error, Monitor, Options, Paths, Point, Report, Request, System,
};

/// For each round, the precision and how much error a step may have. Each has its own constants.
const ROUNDS: [(u32, f64); 3] = [(DOUBLE_BITS, 1.0), (PAIR_BITS, 0.3), (PAIR_BITS, 0.03)];
/// Each end's error is taken to be within these.
const ERRORS: (f64, f64) = (1e-14, 1e-2);
/// An end with a larger error is rough, and only this many of those are verified in a round.
const ROUGH: (f64, usize) = (1e-6, 400);
/// The end of a lost path counts as this many rough ones, since a search that fails costs the most.
const LOST_WEIGHT: usize = 40;

/// A solve that is under way, for one whose results are too many to hold. See [`System::solve`].
pub struct Solver<'a> {
    request: &'a Request<'a>,
    degrees: Vec<usize>,
    total: usize,
    round: usize,
    at_infinity: usize,
    /// The ends that are still to be verified, the last first.
    waiting: Vec<Start>,
    /// What has been found: the boxes of the results, their roots, and where each is.
    boxes: Places<Place>,
    holdings: Vec<Holding>,
    held: Places<Place>,
    found: Roots,
}

impl System {
    /// Finds the isolated roots of a polynomial system, and proves what it can of each as
    /// [`System::verify`] does. Only `summary.complete` guarantees that none is missing.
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
        let (mut solver, mut reports) = (request.solver()?, Vec::new());
        while let Some(group) = solver.next_results(ControlFlow::Continue, monitor)? {
            reports.extend(group);
        }
        let (batch, paths) = (Batch::new(self, reports), Some(solver.paths()));
        Ok(Batch { paths, statement: batch.summary.statement(paths), ..batch })
    }

    /// How many paths solving it follows, which is how often the monitor hears of a point. An error
    /// says why it cannot be solved.
    pub fn paths(&self) -> Result<usize, Error> {
        let (paths, limit) = (self.program.bezout_bound(), self.limits.paths);
        if !self.parameters.is_empty() {
            return Err(Error::invalid(
                "solving takes no `parameters`; give their values as `constants`, or give a start",
            ));
        }
        let Some(degrees) = self.program.degrees() else {
            return Err(Error::invalid(
                "only polynomial systems can be solved with no start; multiply out the denominators, or give a rough root to verify",
            ));
        };
        if let Some(row) = degrees.iter().position(|&degree| degree == 0) {
            return Err(Error::invalid(format!(
                "equation {} has no variable, so the system has no isolated root",
                row + 1
            )));
        }
        if paths > limit {
            let paths: f64 = degrees.iter().map(|&degree| (degree as f64).log10()).sum();
            return Err(Error::limit(format!(
                "the degrees multiply to about 10^{paths:.1} paths, which is past the limit of {limit}; find rough roots with a solver that uses sparsity, and verify its list"
            )));
        }
        Ok(paths)
    }
}

impl<'a> Request<'a> {
    /// Begins a solve.
    pub fn solver(&'a self) -> Result<Solver<'a>, Error> {
        let (program, total) = (&self.system.program, self.system.paths()?);
        let degrees = program.degrees().unwrap_or_default();
        let (waiting, holdings, found) = Default::default();
        Ok(Solver {
            request: self,
            degrees,
            total,
            round: 0,
            at_infinity: 0,
            waiting,
            boxes: Places::new(),
            holdings,
            held: Places::new(),
            found,
        })
    }
}

/// Hears of no points, since a solve counts its paths.
struct Quiet<'a>(&'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

impl Solver<'_> {
    /// Of the results so far.
    pub fn paths(&self) -> Paths {
        let left = self.total - Totals::new(&self.request.system.program, &self.holdings).with_multiplicity;
        Paths {
            total: self.total,
            at_infinity: self.at_infinity.min(left),
            unresolved: left.saturating_sub(self.at_infinity),
        }
    }

    /// What `keep` makes of some more results, as in [`Request::verify_each`], or `None` at the end.
    /// Where `keep` breaks makes no difference to the results.
    pub fn next_results<T: Send>(
        &mut self,
        keep: impl Fn(Report) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        while self.waiting.is_empty() {
            if self.round == ROUNDS.len() || self.round > 0 && self.paths().unresolved == 0 {
                return Ok(None);
            }
            self.follow_all(monitor)?;
        }
        let point = |index: usize| {
            let start = &self.waiting[self.waiting.len() - 1 - index];
            Point::from(start.point.iter().map(|z| Coordinate::new(z.re, z.im)))
        };
        let keep = |report: Report| {
            let (contribution, root) = (Contribution::from(&report), place_of(&report));
            let with = |kept| (kept, contribution.clone(), root.clone());
            keep(report).map_continue(with).map_break(with)
        };
        let group = self.request.verify_each(self.waiting.len(), point, keep, &Quiet(monitor))?;
        self.waiting.truncate(self.waiting.len() - group.len());
        let kept = group
            .into_iter()
            .filter_map(|(kept, contribution, root)| self.merge(contribution, root?).then_some(kept));
        Ok(Some(kept.collect()))
    }

    /// Whether a result says anything new of the given system.
    fn merge(&mut self, result: Contribution, (point, count): (Vec<Z>, usize)) -> bool {
        let (Some(place), Some(fullest)) =
            (result.place, result.holdings.iter().max_by_key(|holding| holding.isolated))
        else {
            return false;
        };
        // A point that is not proved isolated is no answer to a solve.
        let known: usize =
            self.held.meeting(&fullest.place).into_iter().map(|index| self.holdings[index].isolated).sum();
        let is_a_first_root = fullest.is_root && self.boxes.meeting(&place).is_empty();
        if fullest.isolated == 0 || fullest.isolated <= known && !is_a_first_root {
            return false;
        }
        let index =
            result.holdings.iter().position(|holding| holding.isolated == fullest.isolated).unwrap_or(0);
        self.held.add(self.holdings.len() + index, fullest.place.clone(), false);
        self.boxes.add(self.holdings.len(), place, false);
        self.holdings.extend(result.holdings);
        self.found.add(Start { point, error: 0.0 }, count);
        true
    }

    /// Follows every path, and queues the ends that no root so far accounts for.
    fn follow_all(&mut self, monitor: &dyn Monitor) -> Result<(), Error> {
        let quiet = Quiet(monitor);
        let all: Vec<usize> = (0..self.total).collect();
        let ends = match ROUNDS[self.round] {
            (DOUBLE_BITS, care) => {
                let mut ends = self.follow::<Z>(&all, (DOUBLE_BITS, care), monitor)?;
                // More precision on the few that were lost mostly spares a whole further round.
                let lost: Vec<usize> =
                    all.into_iter().filter(|&path| matches!(ends[path], End::Lost(..))).collect();
                let again = self.follow::<Cx<Pair>>(&lost, ROUNDS[1], &quiet)?;
                lost.into_iter().zip(again).for_each(|(path, end)| ends[path] = end);
                ends
            }
            round => self.follow::<Cx<Pair>>(&all, round, &quiet)?,
        };
        let lost = ends.iter().filter(|end| matches!(end, End::Lost(..))).count();
        let at_infinity = ends.iter().filter(|end| matches!(end, End::Infinite)).count();
        // A round that loses no path knows best.
        self.at_infinity = if lost == 0 { at_infinity } else { at_infinity.max(self.at_infinity) };
        let mut starts: Vec<Start> = ends
            .into_iter()
            .filter_map(|end| match end {
                End::Near(point, error) | End::Lost(point, error) => {
                    Some(Start { point, error: error.clamp(ERRORS.0, ERRORS.1) })
                }
                End::Infinite => None,
            })
            .filter(|start| start.scale().is_finite())
            .collect();
        starts.sort_by(|a, b| a.error.total_cmp(&b.error));

        // The paths to one singular root end side by side, and the first stands for all.
        let (mut known, mut queued, mut rough) = (self.found.clone(), Roots::default(), 0);
        for start in starts {
            if known.absorb(&start) || queued.absorb(&start) {
                continue;
            }
            rough += if start.error >= ERRORS.1 { LOST_WEIGHT } else { usize::from(start.error >= ROUGH.0) };
            if rough <= ROUGH.1 {
                queued.add(start.clone(), usize::MAX);
                self.waiting.push(start);
            }
        }
        self.waiting.reverse();
        self.round += 1;
        Ok(())
    }

    fn follow<K: Approx>(
        &self,
        paths: &[usize],
        (bits, care): (u32, f64),
        monitor: &dyn Monitor,
    ) -> Result<Vec<End>, Error> {
        let stopped = |_| Error::cancelled();
        let homotopy = Homotopy::<K>::new(
            &self.request.system.program,
            &self.degrees,
            self.round as u64,
            bits,
            &Meter::unlimited(monitor),
        )
        .map_err(stopped)?;
        on_own_threads(paths.len(), |index| {
            let end: Metered<End> = Tracker {
                homotopy: &homotopy,
                care,
                noise: (-0.75 * f64::from(bits)).exp2(),
                meter: &Meter::unlimited(monitor),
            }
            .track(paths[index]);
            monitor.point_done();
            end.map(ControlFlow::Continue).map_err(stopped)
        })
    }
}

/// About where a result's roots are, and how many they are.
fn place_of(report: &Report) -> Option<(Vec<Z>, usize)> {
    let lower = |bounds: &[String; 2]| bounds[0].parse().unwrap_or(f64::NAN);
    let point =
        report.inclusion.as_ref()?.x.iter().map(|z| Cx { re: lower(&z.re), im: lower(&z.im) }).collect();
    Some((point, report.cluster.as_ref().map_or(report.proved?.multiplicity.min, |cluster| cluster.count)))
}
