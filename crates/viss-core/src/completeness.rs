//! Chooses the arguments that a system has no root beyond those that were found, and their budgets.

use std::cell::Cell;

use serde::{Deserialize, Serialize};
use viss_proof::facts::Part;
use viss_proof::meter::{Meter, Metered, Stop, within_budget};
use viss_proof::program::Program;
use viss_proof::totals::complete::{self, Numerators, RootBound};
use viss_proof::totals::{Decided, PartList};

use crate::{Monitor, elimination};

/// The work allowed for a list's mixed volume: a few milliseconds,
const VOLUME_WORK: u64 = 8_000_000;
/// and a third of what verifying each root took.
const VOLUME_WORK_FOR_A_ROOT: u64 = 40_000;
/// It is seldom found in less than this much for each root and each term, so with less it is not begun.
const LEAST_VOLUME_WORK: u64 = 100;
/// That for elimination on a square system, which is enough for a few equations of low degree.
const ELIMINATION_WORK: u64 = 4_000_000;
/// A system that is not square has few other arguments, and gets this many times as much.
const NOT_SQUARE_SHARE: u64 = 60;
/// A solve gives elimination about a quarter of what following a path takes, for each of its paths,
const SOLVE_WORK_FOR_A_PATH: u64 = 280_000;
/// and at least a time that nobody notices.
const LEAST_SOLVE_WORK: u64 = 35_000_000;
/// That of a thorough solve, and of a check: a few seconds, and more for each root.
const THOROUGH_WORK: u64 = 3_000_000_000;
const THOROUGH_WORK_FOR_A_ROOT: u64 = 20_000_000;

/// Why there is no other root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Argument {
    /// The roots reach the product of the degrees.
    Bezout,
    /// They reach the mixed volume of the supports, with 0 added.
    MixedVolume,
    /// They reach a bound that exact elimination gives.
    Elimination,
    /// A square part of the system has no other root, and each of its roots is decided.
    SquarePart,
}

impl From<complete::Argument> for Argument {
    fn from(argument: complete::Argument) -> Argument {
        match argument {
            complete::Argument::Bezout => Argument::Bezout,
            complete::Argument::MixedVolume => Argument::MixedVolume,
            complete::Argument::Elimination => Argument::Elimination,
            complete::Argument::SquarePart => Argument::SquarePart,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Completeness<'a> {
    program: &'a Program,
    /// Isolated roots, with multiplicity.
    pub found: usize,
    /// Multiplies the budgets.
    effort: u64,
    /// Elimination gets this work, if it is more than that of a list.
    elimination_work: u64,
    /// Set if elimination has used up its work.
    was_cut_short: Option<&'a Cell<bool>>,
    monitor: &'a dyn Monitor,
}

impl<'a> Completeness<'a> {
    pub fn new(program: &'a Program, found: usize, monitor: &'a dyn Monitor) -> Completeness<'a> {
        Completeness { program, found, effort: 1, elimination_work: 0, was_cut_short: None, monitor }
    }

    pub fn with_effort(self, effort: u64) -> Completeness<'a> {
        Completeness { effort, ..self }
    }

    pub fn of_a_solve(self, paths: usize, was_cut_short: &'a Cell<bool>) -> Completeness<'a> {
        // A check is thorough, and must never have less.
        let elimination_work = (SOLVE_WORK_FOR_A_PATH * paths as u64).clamp(LEAST_SOLVE_WORK, THOROUGH_WORK);
        Completeness { elimination_work, was_cut_short: Some(was_cut_short), ..self }
    }

    pub fn thoroughly(self) -> Completeness<'a> {
        let for_the_roots = THOROUGH_WORK + THOROUGH_WORK_FOR_A_ROOT * self.found as u64;
        Completeness { elimination_work: for_the_roots, ..self }
    }

    /// A bound by this argument that the roots reach, if one is found.
    pub fn bound_by(&self, argument: Argument) -> Metered<Option<RootBound>> {
        let Completeness { program, found, effort, elimination_work, was_cut_short, monitor } = *self;
        let is_reached = |bound: &RootBound| bound.count() == found;
        let work = match argument {
            Argument::Bezout if found > 0 => return Ok(RootBound::of_bezout(program).filter(is_reached)),
            Argument::MixedVolume if found > 0 => VOLUME_WORK + VOLUME_WORK_FOR_A_ROOT * found as u64,
            Argument::Elimination if program.size() == program.inputs() => ELIMINATION_WORK,
            Argument::Elimination => NOT_SQUARE_SHARE * ELIMINATION_WORK,
            _ => return Ok(None),
        };
        let work = effort.saturating_mul(work);
        let is_hopeless = |numerators: &Numerators| {
            let terms: usize = numerators.equations.iter().map(|equation| equation.terms.len()).sum();
            LEAST_VOLUME_WORK * (terms * found) as u64 > work
        };
        let meter = Meter::new(monitor, work);
        let bound = Numerators::new(program, &meter).and_then(|numerators| match argument {
            Argument::MixedVolume if is_hopeless(&numerators) => Ok(None),
            Argument::MixedVolume => numerators.bound_by_mixed_volume(found, &meter),
            _ => {
                let work = work.max(effort.saturating_mul(elimination_work));
                let outcome = elimination::bound(&numerators, found, &Meter::new(monitor, work));
                if let (Some(Err(Stop::OutOfWork)), Some(was_cut_short)) = (&outcome, was_cut_short) {
                    was_cut_short.set(true);
                }
                match outcome {
                    // Whole Macaulay matrices have no limit on the variables, and need no luck with a prime.
                    None | Some(Err(Stop::OutOfWork) | Ok(None)) => {
                        numerators.bound_by_elimination(found, &meter)
                    }
                    Some(outcome) => outcome,
                }
            }
        });
        Ok(within_budget(bound)?.filter(is_reached))
    }

    /// By the first of `arguments` that gives one.
    pub fn bound_by_any(&self, arguments: &[Argument]) -> Metered<Option<RootBound>> {
        arguments.iter().find_map(|&argument| self.bound_by(argument).transpose()).transpose()
    }

    /// By the clusters of `part` that are decided, if those have all its roots.
    pub fn bound_by_a_part(&self, part: &Part, decided: &[Decided]) -> Metered<Option<RootBound>> {
        let list = PartList::new(part, decided);
        let of_the_part = Completeness { program: &part.square().program, found: list.roots(), ..*self };
        let bound = of_the_part.bound_by_any(&[Argument::Bezout, Argument::MixedVolume])?;
        Ok(bound.and_then(|bound| list.bound_for_the_whole(&bound)))
    }
}
