//! All isolated roots of polynomials and their quotients, with no start. `plan` chooses the paths, `rounds` follows them and
//! verifies their ends, and a bound on the roots says if that is all.

mod found;
mod plan;
mod rounds;
mod tasks;

use std::ops::ControlFlow;

pub(crate) use plan::{Plan, Planner};
use rounds::Rounds;
use serde::{Deserialize, Serialize};
pub use tasks::{Done, Task, Workers};
use viss_proof::meter::Metered;
use viss_proof::totals::complete::RootBound;

use crate::completeness::Completeness;
use crate::prover::Asked;
use crate::shape::Answer;
use crate::{Argument, Error, Monitor};

/// A solve has done far more work than a list, so its totals may take this many times as much.
const EFFORT: u64 = 8;

/// What became of the paths of a solve. Beyond their total, this is a diagnosis and not a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Paths {
    /// About the mixed volume, or the product of the degrees.
    pub total: usize,
    /// Those that seemed to go to infinity, or to a pole.
    pub at_infinity: usize,
    /// Those that neither did, nor are accounted for by an isolated root that was proved.
    pub unresolved: usize,
    /// Those among the unresolved that seemed to end on a curve or surface of roots.
    #[serde(default)]
    pub on_curves: usize,
}

/// What the caller makes of a result. Once it breaks, no further end is begun.
pub(crate) type Keep<'k, T> = &'k (dyn Fn(Answer) -> Metered<ControlFlow<T, T>> + Sync);

/// A solve that is under way.
pub(crate) enum ByPaths<'a> {
    Rounds(Box<Rounds<'a>>),
    /// There are no paths, for this reason.
    Nothing(&'a str),
}

impl<'a> ByPaths<'a> {
    pub fn new(asked: &'a Asked<'a>, plan: &'a Plan) -> ByPaths<'a> {
        match plan {
            Plan::Paths { square, starts } => {
                ByPaths::Rounds(Rounds::new(asked, square.as_deref(), starts).into())
            }
            Plan::Nothing(reason) => ByPaths::Nothing(reason),
        }
    }

    pub fn employ(&mut self, workers: &'a dyn Workers) {
        if let ByPaths::Rounds(rounds) = self {
            rounds.workers = Some(workers);
        }
    }

    pub fn paths(&self) -> Paths {
        if let ByPaths::Rounds(rounds) = self { rounds.paths() } else { Paths::default() }
    }

    /// The isolated roots so far of the system whose paths are followed, with multiplicity.
    pub fn found(&self) -> usize {
        if let ByPaths::Rounds(rounds) = self { rounds.found.count() } else { 0 }
    }

    pub fn why_no_paths(&self) -> Option<&str> {
        if let ByPaths::Nothing(reason) = self { Some(reason) } else { None }
    }

    /// The roots of a square part that were refuted.
    pub fn evidence(&self) -> &[Answer] {
        if let ByPaths::Rounds(rounds) = self { &rounds.evidence } else { &[] }
    }

    /// Some more results, or `None` at the end.
    pub fn next_results<T: Send>(
        &mut self,
        keep: Keep<T>,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        if let ByPaths::Rounds(rounds) = self { rounds.next_results(keep, monitor) } else { Ok(None) }
    }

    /// A bound that the roots reach, by the arguments that are worth a try.
    pub fn bound(&self, completeness: Completeness) -> Metered<Option<RootBound>> {
        let by_elimination = || completeness.bound_by(Argument::Elimination);
        let ByPaths::Rounds(rounds) = self else { return by_elimination() };
        let Paths { total, unresolved, on_curves, .. } = rounds.paths();
        let thorough = completeness.with_effort(EFFORT);
        let bound =
            match (completeness.bound_by(Argument::Bezout)?, rounds.square, rounds.starts.mixed_volume()) {
                (Some(bezout), ..) => return Ok(Some(bezout)),
                (_, None, _) if on_curves > 0 => return Ok(None),
                (_, None, _) if unresolved > 0 || completeness.found < total => None,
                (_, None, Some(volume)) if completeness.found == total => Some(volume),
                _ => thorough.bound_by(Argument::MixedVolume)?,
            };
        match (bound.map_or_else(by_elimination, |bound| Ok(Some(bound)))?, rounds.square) {
            (None, Some(square)) => thorough.bound_by_a_part(&square.part, &rounds.decided),
            (bound, _) => Ok(bound),
        }
    }
}
