//! The solve of a region, from its first piece to its report.

use viss_proof::meter::{Metered, Stop};
use viss_proof::number::Function;
use viss_proof::threads;

use super::account::{Accountant, count_roots, settled_roots};
use super::exclusion::{Candidate, Doubt, Exclusion, Job};
use super::policy::{
    MOST_PERIODIC_ROOTS, SMALL_BESIDE_A_CURVE, SOLVE_AFTER, VERIFYING_WORK, WORK_FOR_A_PATH,
    WORK_ON_A_SURFACE,
};
use super::roots::{Known, Roots, Verifier, entries};
use super::{RegionReport, Unresolved, unresolved};
use crate::prover::{Prover, Purpose};
use crate::solve::Quiet;
use crate::{Argument, Detail, Error, Inside, Monitor, Options, Report, Request};

/// The most candidates that are verified side by side. After a failure it is 2 again.
const MOST_AT_ONCE: usize = 64;

pub(crate) struct Survey {
    /// In the order of their coordinates.
    pub results: Vec<Report>,
    pub inside: Vec<Inside>,
    pub evidence: Vec<Report>,
    pub region: RegionReport,
    pub warnings: Vec<String>,
}

struct Search<'a> {
    request: &'a Request<'a>,
    verifier: &'a Verifier<'a>,
    exclusion: Exclusion<'a>,
    roots: Roots,
    at_once: usize,
    /// The work after which to look into solving for all complex roots, unless that is past.
    solve_after: Option<u64>,
    /// With too few equations, the work after which to look for a surface of roots.
    surface_after: Option<u64>,
}

impl Survey {
    /// How often the monitor hears of a point, if all the work is needed.
    pub const PROGRESS: usize = 1000;

    pub fn new(request: &Request, monitor: &dyn Monitor) -> Result<Survey, Error> {
        let no_region = || {
            Error::invalid("within the stated errors the coefficients are not real, so there is no region")
        };
        let conditions = request.system.conditions().ok_or_else(no_region)?;
        let accountant =
            Accountant { system: request.system, conditions, family: request.family.as_ref(), monitor };
        let square_part = accountant.square_part().map_err(|_| Error::cancelled())?;
        // Nothing can be cut out without a count.
        let options = Options { prove: Options::default().prove, ..request.options.clone() };
        let verifier = Verifier {
            prover: Prover { options: &options, purpose: Purpose::Region, ..request.prover(monitor) },
            accountant,
            square: square_part.as_ref().map(|(square, combinations)| (square, combinations)),
        };
        let exclusion = accountant
            .exclusion(verifier.square.map(|(square, _)| square), accountant.budget())
            .map_err(|_| Error::cancelled())?
            .ok_or_else(no_region)?;
        let mut search = Search {
            request,
            verifier: &verifier,
            exclusion,
            roots: Roots::default(),
            at_once: 2,
            solve_after: None,
            surface_after: (request.system.equations.len() < request.system.variables.len())
                .then_some(WORK_ON_A_SURFACE),
        };
        search.exclusion.setting.is_hunting = true;
        search.solve_after = search.may_solve().then_some(SOLVE_AFTER.0);
        let survey = search.run().map_err(|_| Error::cancelled())?;
        survey.ok_or_else(|| Error::invalid("the pieces of the region do not add up, so nothing is claimed"))
    }
}

impl Search<'_> {
    fn run(mut self) -> Metered<Option<Survey>> {
        let Accountant { system, conditions, monitor, .. } = self.verifier.accountant;
        let step = (self.verifier.accountant.budget() / Survey::PROGRESS as u64).max(1);
        let mut progress = 0;
        while self.exclusion.goes_on() && !self.has_enough_roots() {
            let parked = self.exclusion.round()?;
            self.verify(parked)?;
            self.stop_on_a_surface()?;
            if let Some((roots, argument)) = self.by_solving(self.exclusion.goes_on())? {
                return self.report(roots, Vec::new(), Some(argument)).map(Some);
            }
            while progress < (self.exclusion.work / step).min(Survey::PROGRESS as u64) {
                monitor.point_done();
                progress += 1;
            }
        }
        if (self.exclusion.is_stuck() || self.exclusion.has_pieces_waiting())
            && let Some((roots, argument)) = self.by_solving_at_last()?
        {
            return self.report(roots, Vec::new(), Some(argument)).map(Some);
        }
        let roots = std::mem::take(&mut self.roots);
        let troubles = std::mem::take(&mut self.exclusion.setting.troubles);
        let program = self.exclusion.setting.program;
        let Search { request, verifier, exclusion, .. } = self;
        let boxes = |left| unresolved::boxes(left, program, &system.variables, &conditions.hull, &troubles);
        exclusion
            .close()
            .map(|left| report(request, verifier.accountant, roots, boxes(left), None))
            .transpose()
    }

    /// It looks each time that the work has doubled.
    fn stop_on_a_surface(&mut self) -> Metered<()> {
        let accountant = self.verifier.accountant;
        if self.surface_after.is_none_or(|work| self.exclusion.work < work) {
            return Ok(());
        }
        self.surface_after = Some(2 * self.exclusion.work);
        let found = self
            .exclusion
            .next_pieces()
            .map(|sides| accountant.meets_a_surface(sides))
            .find(|met| *met != Ok(false));
        if found.transpose()?.is_some() {
            self.exclusion.give_up(Doubt::Curve);
        }
        Ok(())
    }

    fn has_enough_roots(&self) -> bool {
        let found = self.roots.results.len();
        found >= self.request.system.limits.points
            || found >= MOST_PERIODIC_ROOTS && self.exclusion.is_endless()
    }

    /// Verifies the candidates that are still new when their turn comes, and queues their pieces again.
    fn verify(&mut self, parked: Vec<(Candidate, Job)>) -> Metered<()> {
        let mut waiting = std::collections::VecDeque::from(parked);
        while !waiting.is_empty() {
            let mut chosen: Vec<(Candidate, Job)> = Vec::new();
            let mut later = Vec::new();
            while chosen.len() < self.at_once
                && let Some((candidate, job)) = waiting.pop_front()
            {
                let setting = &self.exclusion.setting;
                let is_beside = |(other, _): &(Candidate, Job)| {
                    let is_near = |((a, b), side): ((&f64, &f64), &viss_proof::number::Span)| {
                        (a - b).abs() <= side.width().max(1e-9 * a.abs())
                    };
                    candidate.point.iter().zip(&other.point).zip(job.piece.sides()).all(is_near)
                };
                if setting.is_covered(&candidate.point)
                    || setting.doubt_of(&candidate, job.piece.sides()).is_some()
                {
                    self.exclusion.queue(job);
                } else if chosen.iter().any(is_beside) {
                    later.push((candidate, job));
                } else {
                    chosen.push((candidate, job));
                }
            }
            waiting.extend(later);
            let verifier = self.verifier;
            let outcomes = threads::map(chosen.len(), |index| verifier.at(&chosen[index].0))?;
            self.at_once = (2 * self.at_once).min(MOST_AT_ONCE);
            for ((candidate, job), outcome) in chosen.into_iter().zip(outcomes) {
                let why = outcome
                    .map(|verified| self.exclusion.setting.covers.extend(self.roots.add_all(verified)))
                    .err();
                self.note(candidate, why);
                self.exclusion.queue(job);
            }
        }
        Ok(())
    }

    /// Charges for a candidate, and remembers it if it has got no cover.
    fn note(&mut self, candidate: Candidate, why: Option<String>) {
        let setting = &mut self.exclusion.setting;
        self.exclusion.work += if why.is_some() { VERIFYING_WORK.1 } else { VERIFYING_WORK.0 };
        if setting.is_covered(&candidate.point) {
            return;
        }
        if candidate.is_on_a_curve {
            setting.small = SMALL_BESIDE_A_CURVE;
        }
        setting.troubles.push((
            candidate,
            why.unwrap_or_else(|| "The equations cannot be told from zero here, beside a root.".into()),
        ));
        self.at_once = 2;
    }

    fn may_solve(&self) -> bool {
        let system = self.request.system;
        let is_small = match system.program.degrees() {
            Some(_) => system.program.bezout_bound() <= SOLVE_AFTER.1,
            None => system.variables.len() <= SOLVE_AFTER.2 && system.program.has(Function::Recip),
        };
        is_small && system.is_square() && self.request.family.is_none()
    }

    /// Every complex root, once the search has cost about as much as those would.
    fn by_solving(&mut self, goes_on: bool) -> Metered<Option<(Roots, Argument)>> {
        if !goes_on || self.solve_after.is_none_or(|work| self.exclusion.work < work) {
            return Ok(None);
        }
        let paths = self.paths()?;
        self.solve_after = paths.map(|paths| WORK_FOR_A_PATH.saturating_mul(paths as u64));
        if self.solve_after.is_some_and(|work| self.exclusion.work >= work) {
            self.by_solving_at_last()
        } else {
            Ok(None)
        }
    }

    fn paths(&self) -> Metered<Option<usize>> {
        let monitor = self.verifier.accountant.monitor;
        let paths = self.request.solver_by_paths(monitor).ok().map(|solver| solver.paths().total);
        if monitor.cancelled() {
            Err(Stop::Cancelled)
        } else {
            Ok(paths.filter(|&paths| paths <= SOLVE_AFTER.1))
        }
    }

    /// The same at once, unless it has been tried.
    fn by_solving_at_last(&mut self) -> Metered<Option<(Roots, Argument)>> {
        if self.solve_after.take().is_none() || self.paths()?.is_none() {
            return Ok(None);
        }
        let quiet = Quiet(self.verifier.accountant.monitor);
        let request = Request {
            system: self.request.system,
            options: self.verifier.prover.options.clone(),
            family: None,
        };
        let batch = request
            .solver_by_paths(&quiet)
            .and_then(|solver| solver.batch(&quiet))
            .map_err(|_| Stop::Cancelled)?;
        let Some(argument) = batch.summary.complete_by else { return Ok(None) };
        let verifier = self.verifier;
        let placed =
            threads::map(batch.results.len(), |index| verifier.place(batch.results[index].report.clone()))?;
        let mut roots = Roots::default();
        placed.into_iter().flatten().for_each(|known| drop(roots.add(known)));
        let has_all = settled_roots(entries(&roots.results), entries(&roots.evidence))
            == batch.summary.with_multiplicity;
        Ok(has_all.then_some((roots, argument)))
    }

    fn report(
        &self,
        roots: Roots,
        unresolved: Vec<Unresolved>,
        complete_by: Option<Argument>,
    ) -> Metered<Survey> {
        report(self.request, self.verifier.accountant, roots, unresolved, complete_by)
    }
}

fn report(
    request: &Request,
    accountant: Accountant,
    roots: Roots,
    unresolved: Vec<Unresolved>,
    complete_by: Option<Argument>,
) -> Metered<Survey> {
    let Accountant { system, conditions, family, .. } = accountant;
    let Roots { mut results, evidence, .. } = roots;
    // Coordinates that agree to within their boxes count as equal.
    let key = |(_, entry): &Known| -> Vec<i64> {
        let rough = |z: &viss_proof::boxes::Rectangle| {
            if z.re[0] <= 0.into() && z.re[1] >= 0.into() { 0.0 } else { z.re[0].to_f32().value() }
        };
        entry.cluster.inner.iter().map(|z| viss_proof::totals::rank(rough(z).into())).collect()
    };
    results.sort_by_cached_key(|known| (key(known), known.1.cluster.inner[0].re[0].clone()));
    let mut region = RegionReport {
        complete: unresolved.is_empty().then_some(true),
        roots: count_roots(entries(&results), unresolved.is_empty()),
        unresolved,
        within: conditions.within(&system.variables),
        constraints: conditions.constraints.clone(),
        uncertainty: family.and_then(|family| family.relative.clone()),
        equations: family.and_then(|family| family.equations.clone()),
        complete_by,
        checksum: String::new(),
    };
    region.checksum = region.own_checksum();
    let only_real = "No region is given, and the equations are not polynomials or their quotients, so they are solved over the reals.";
    let mut warnings = Vec::from_iter(system.region.is_none().then(|| only_real.into()));
    warnings.extend(accountant.warning_of_a_negative_base()?);
    Ok(Survey {
        inside: entries(&results)
            .map(|entry| if entry.inside.is_some() { Inside::Proved } else { Inside::Undecided })
            .collect(),
        results: results.into_iter().map(|(report, _)| report).collect(),
        evidence: evidence
            .into_iter()
            .map(|(report, _)| report)
            .filter(|_| request.options.detail == Detail::Full)
            .collect(),
        region,
        warnings,
    })
}
