//! The paths of a solve in pieces that need nothing but the request, so that other processes can follow them.

use serde::{Deserialize, Serialize};

use super::plan::{Manner, Plan};
use crate::errand::{Errand, Leftovers, Sides};
use crate::paths::ends::End;
use crate::problem::Problem;
use crate::{Error, Monitor};

/// Has [`Request::perform`](crate::Request::perform) done elsewhere, for the same request and in the same release.
pub trait Workers: Sync {
    /// The outcome of each task, in order. `None` cancels the solve.
    fn run(&self, tasks: Vec<Task>) -> Option<Vec<Done>>;
}

/// Some paths to follow, or some pieces of a region to examine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task(Job);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Job {
    Paths(Manner, Vec<usize>),
    Pieces(Box<Errand>),
}

/// The outcome of a [`Task`]. That of paths is only a guess at some roots, so no worker can make such a result false. Where a
/// worker says that part of a region has no root, it is believed, and only a check of the result does without that.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Done {
    pub(super) ends: Vec<End>,
    leftovers: Vec<Leftovers<Sides>>,
}

impl Done {
    pub(crate) fn of_an_errand(leftovers: Vec<Leftovers<Sides>>) -> Done {
        Done { leftovers, ..Done::default() }
    }

    pub(crate) fn leftovers(self) -> Vec<Leftovers<Sides>> {
        self.leftovers
    }
}

impl Task {
    pub(super) fn of_paths(manner: Manner, paths: Vec<usize>) -> Task {
        Task(Job::Paths(manner, paths))
    }

    pub(crate) fn of_an_errand(errand: Errand) -> Task {
        Task(Job::Pieces(errand.into()))
    }

    pub(crate) fn errand(&self) -> Option<&Errand> {
        if let Job::Pieces(errand) = &self.0 { Some(errand) } else { None }
    }

    pub(crate) fn perform(
        &self,
        system: &Problem,
        plan: &Plan,
        monitor: &dyn Monitor,
    ) -> Result<Done, Error> {
        let foreign = || Error::invalid("the task is not one of this request's");
        let Plan::Paths { square, starts } = plan else { return Err(foreign()) };
        let square = square.as_ref().map_or(system, |square| &square.system);
        let Job::Paths(manner, ref paths) = self.0 else { return Err(foreign()) };
        let total = if manner.by_total_degree { square.program.bezout_bound() } else { starts.total };
        if paths.iter().any(|&path| path >= total)
            || manner.by_total_degree && !square.program.is_polynomial()
        {
            return Err(foreign());
        }
        starts
            .follow(square, manner, paths, monitor)
            .map(|ends| Done { ends, ..Done::default() })
            .map_err(|_| Error::cancelled())
    }
}
