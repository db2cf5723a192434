//! The paths of a solve in pieces that need nothing but the request, so that other processes can follow them.

use serde::{Deserialize, Serialize};

use super::plan::{Manner, Plan};
use crate::paths::ends::End;
use crate::problem::Problem;
use crate::{Error, Monitor};

/// Has [`Request::perform`](crate::Request::perform) done elsewhere, for the same request and in the same release.
pub trait Workers: Sync {
    /// The outcome of each task, in order. `None` cancels the solve.
    fn run(&self, tasks: Vec<Task>) -> Option<Vec<Done>>;
}

/// Some paths to follow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    pub(super) manner: Manner,
    pub(super) paths: Vec<usize>,
}

/// The outcome of a [`Task`]. It is only a guess at some roots, so no worker can make a result false.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Done {
    pub(super) ends: Vec<End>,
}

impl Task {
    pub(crate) fn perform(
        &self,
        system: &Problem,
        plan: &Plan,
        monitor: &dyn Monitor,
    ) -> Result<Done, Error> {
        let foreign = || Error::invalid("the task is not one of this request's");
        let Plan::Paths { square, starts } = plan else { return Err(foreign()) };
        let square = square.as_ref().map_or(system, |square| &square.system);
        let Task { manner, ref paths } = *self;
        let total = if manner.by_total_degree { square.program.bezout_bound() } else { starts.total };
        if paths.iter().any(|&path| path >= total)
            || manner.by_total_degree && !square.program.is_polynomial()
        {
            return Err(foreign());
        }
        starts
            .follow(square, manner, paths, monitor)
            .map(|ends| Done { ends })
            .map_err(|_| Error::cancelled())
    }
}
