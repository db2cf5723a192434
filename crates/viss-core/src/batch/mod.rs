//! Many points of one system, in parallel.

mod tally;
mod threads;

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
pub use tally::{Contribution, Paths, Summary, Tally};
pub(crate) use threads::on_own_threads;

use crate::verify::Request;
use crate::{Error, ErrorKind, Monitor, Options, Point, Reason, ReasonCode, Report, System};

/// The results for a list of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Batch {
    /// One for each point, in order.
    pub results: Vec<BatchEntry>,
    /// Counts of them.
    pub summary: Summary,
    /// The summary in words. Format 1 lacks it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub statement: String,
    /// For a solve, what became of the paths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paths: Option<Paths>,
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
}

impl System {
    /// Verifies each point, on as many threads as rayon has. A bad point gets a `not_verified` result and does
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
        Ok(Batch::new(
            self,
            request.verify_each(
                points.len(),
                |index| points[index].clone(),
                ControlFlow::Continue,
                monitor,
            )?,
        ))
    }
}

impl Batch {
    /// The batch of these results of `system`.
    pub fn new(system: &System, reports: Vec<Report>) -> Batch {
        let mut tally = Tally::new(system);
        let results =
            reports.into_iter().map(|report| BatchEntry { overlaps: tally.add(&report), report }).collect();
        let summary = tally.summary();
        Batch {
            results,
            statement: summary.statement(None),
            summary,
            paths: None,
            warnings: system.warnings().to_vec(),
        }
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
        on_own_threads(count, |index| {
            let report = match self.verify_listed(&point(index), monitor) {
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
