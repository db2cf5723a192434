//! The work of a solve in pieces that need nothing but the request, so that other processes can do them.

use serde::{Deserialize, Serialize};
use viss_proof::meter::Metered;
use viss_proof::number::{Approx, Cx, Float};
use viss_proof::threads;

use super::plan::{Manner, Plan, Starts};
use crate::paths::ends::{End, Spot};
use crate::prover::{Prover, Purpose};
use crate::search::Look;
use crate::{Error, Monitor, Report, Request, System};

/// Has [`Request::perform`] done elsewhere, for the same request and in the same release.
pub trait Workers: Sync {
    /// The outcome of each task, in order. `None` cancels the solve.
    fn run(&self, tasks: Vec<Task>) -> Option<Vec<Done>>;
}

/// Some paths to follow, or some of their ends to verify.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task(pub(super) Order);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Order {
    Follow(Manner, Vec<usize>),
    Verify(Vec<(Spot, Look)>),
}

/// The outcome of a [`Task`]. A solve believes it, as it does its own threads.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Done {
    pub(super) ends: Vec<End>,
    /// For each end, the results at it.
    pub(super) results: Vec<Vec<Report>>,
}

impl System {
    /// The square system whose paths are followed, and those paths.
    pub(super) fn starts(&self, monitor: &dyn Monitor) -> Result<Option<(&System, &Starts)>, Error> {
        match self.plan(monitor)? {
            Plan::Paths(starts) => Ok(Some((self, starts))),
            Plan::Extra(square, _) => square.starts(monitor),
            Plan::Nothing(_) => Ok(None),
        }
    }
}

impl Request<'_> {
    /// Does one task of a solve of this request.
    pub fn perform(&self, task: &Task, monitor: &dyn Monitor) -> Result<Done, Error> {
        let foreign = || Error::invalid("the task is not one of this request's");
        let (square, starts) = self.system.starts(monitor)?.ok_or_else(foreign)?;
        let done = match &task.0 {
            Order::Follow(manner, paths) => {
                let total = if manner.by_total_degree { square.program.bezout_bound() } else { starts.total };
                if paths.iter().any(|&path| path >= total)
                    || manner.by_total_degree && !square.program.is_polynomial()
                {
                    return Err(foreign());
                }
                starts.follow(square, *manner, paths, monitor).map(|ends| Done { ends, ..Done::default() })
            }
            Order::Verify(ends)
                if ends.iter().any(|(spot, _)| spot.point().len() != square.variables.len()) =>
            {
                return Err(foreign());
            }
            Order::Verify(ends) => {
                threads::map(ends.len(), |index| self.results_at(&ends[index].0, ends[index].1, monitor))
                    .map(|results| Done { results, ..Done::default() })
            }
        };
        done.map_err(|_| Error::cancelled())
    }

    /// The root at an end, or the roots of the cluster there.
    pub(super) fn results_at(&self, spot: &Spot, look: Look, monitor: &dyn Monitor) -> Metered<Vec<Report>> {
        let start: Vec<Cx<Float>> = spot.point().iter().filter_map(Approx::to_point).collect();
        let whole = Prover { purpose: Purpose::Solve, ..self.prover(monitor) };
        let extra = self.system.plan.get().and_then(|plan| match plan {
            Ok(Plan::Extra(square, combinations)) => Some((square, combinations)),
            _ => None,
        });
        let prover = extra.map_or(whole, |(square, _)| whole.on(square, &self.options));
        let Ok(report) = prover.verify(&start, look)? else { return Ok(Vec::new()) };
        let reports = prover.split(&report)?.unwrap_or_else(|| vec![report]);
        let Some((square, combinations)) = extra else { return Ok(reports) };
        let isolated = reports.into_iter().filter(|report| crate::prover::roots_in(report).0 > 0);
        isolated.map(|report| whole.decide(square, combinations, report)).collect()
    }
}
