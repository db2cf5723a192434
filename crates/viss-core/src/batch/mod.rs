//! Many points of one system, in parallel.

mod tally;

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
pub(crate) use tally::Completeness;
pub use tally::{Contribution, Tally};
use viss_proof::threads;

use crate::search::Look;
use crate::verify::Request;
use crate::{
    Error, ErrorKind, Monitor, Options, Point, Reading, Reason, ReasonCode, RegionReport, Report, System,
};
use crate::{Paths, Summary};

/// The results for a list of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Batch {
    /// One for each point, in order.
    pub results: Vec<BatchEntry>,
    /// The version of the format. Those before 3 lack it, and the next two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<u32>,
    /// The variables, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub variables: Option<Arc<[String]>>,
    /// The given system as it was understood.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub equations: Option<Arc<[String]>>,
    /// The same with the user's own names, if that says more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// Counts of them.
    pub summary: Summary,
    /// The summary in words. Format 1 lacks it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub statement: String,
    /// For a solve, what became of the paths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paths: Option<Paths>,
    /// For a solve in a region, what is proved of that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub region: Option<RegionReport>,
    /// Results that only a check needs: roots outside the region, clusters that were split, and roots of some of
    /// the equations at which another does not vanish.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<Report>,
    /// Input that had two meanings, or was left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The result for one point of a batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BatchEntry {
    /// The result.
    #[serde(flatten)]
    pub report: Report,
    /// The index of the first earlier result whose box of x meets this one's.
    pub overlaps: Option<usize>,
    /// For a solve in a region, whether its real roots are in that.
    #[serde(default, skip_serializing_if = "Inside::has_no_region")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<bool>))]
    pub inside: Inside,
}

/// Where a result lies. In JSON it is absent, `true` or `null`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Option<bool>", try_from = "Option<bool>")]
#[non_exhaustive]
pub enum Inside {
    /// There is no region.
    #[default]
    NoRegion,
    /// Whatever real roots it has are in the region.
    Proved,
    /// Its box meets the region's edge.
    Undecided,
}

impl Inside {
    /// Whether JSON leaves it out.
    pub fn has_no_region(&self) -> bool {
        *self == Inside::NoRegion
    }
}

impl From<Inside> for Option<bool> {
    fn from(inside: Inside) -> Option<bool> {
        (inside == Inside::Proved).then_some(true)
    }
}

impl TryFrom<Option<bool>> for Inside {
    type Error = &'static str;

    fn try_from(inside: Option<bool>) -> Result<Inside, Self::Error> {
        inside.map_or(Ok(Inside::Undecided), |inside| {
            inside.then_some(Inside::Proved).ok_or("`inside` is never false")
        })
    }
}

impl System {
    /// Verifies each point, on as many threads as rayon would use. A bad point gets a `not_verified` result and does
    /// not fail the others.
    ///
    /// ```
    /// use viss_core::{Options, Point, System};
    ///
    /// let system = System::parse(["x^3 - x^2"])?;
    /// let points = [[1e-5], [1.0], [-2e-5]].map(Point::from);
    /// let batch = system.verify_batch(&points, &Options::default(), &())?;
    /// assert_eq!((batch.summary.distinct, batch.results[2].overlaps), (2, Some(0)));
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn verify_batch(
        &self,
        points: &[Point],
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Batch, Error> {
        let request = self.request(options)?;
        if points.len() > self.limits.points {
            return Err(Error::limit(format!(
                "the batch is past the limit of {} points",
                self.limits.points
            )));
        }
        let reports = request.verify_each(
            points.len(),
            |index| points[index].clone(),
            ControlFlow::Continue,
            monitor,
        )?;
        Batch::of(self, reports, |tally| tally.conclude(monitor))
    }
}

impl Batch {
    /// The batch of these results of `system`.
    pub fn new(system: &System, reports: Vec<Report>) -> Batch {
        Batch::of(system, reports, |tally| tally.conclude(&())).expect("nothing can cancel it")
    }

    pub(crate) fn of(
        system: &System,
        reports: Vec<Report>,
        conclude: impl FnOnce(&Tally) -> Result<Batch, Error>,
    ) -> Result<Batch, Error> {
        let mut tally = Tally::new(system);
        let entry = |report| BatchEntry { overlaps: tally.add(&report), report, inside: Inside::NoRegion };
        let results = reports.into_iter().map(entry).collect();
        Ok(Batch { results, ..conclude(&tally)? })
    }

    /// Whether nothing is left open: every point is verified, every path resolved, or the region complete.
    pub fn is_settled(&self) -> bool {
        let has_all_paths =
            |paths: Paths| self.summary.complete.is_some() || paths.total > 0 && paths.unresolved == 0;
        self.summary.not_verified == 0
            && self.paths.is_none_or(has_all_paths)
            && self.region.as_ref().is_none_or(|region| region.complete.is_some())
    }
}

impl Request<'_> {
    /// For a list too long to hold the results of. Verifies `point` of each index below `count` as
    /// [`System::verify_batch`] does, and returns in order what `keep` makes of each result. Once
    /// `keep` breaks, no further point is begun. A [`Tally`] gives the overlaps and the summary.
    pub fn verify_each<T: Send>(
        &self,
        count: usize,
        point: impl Fn(usize) -> Point + Sync,
        keep: impl Fn(Report) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Vec<T>, Error> {
        threads::map_until(count, |index| {
            let report = match self.verify_point(&point(index), Look::Listed, monitor) {
                _ if monitor.cancelled() => return Err(Error::cancelled()),
                Err(error) if error.kind() != ErrorKind::Cancelled => {
                    self.not_verified(Reason::new(ReasonCode::InvalidPoint, error.to_string()))
                }
                outcome => outcome?,
            };
            monitor.point_done();
            Ok(keep(report))
        })
    }
}
