//! Many points of one system, in parallel, and which of them are the same root.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use crate::{
    Enclosure, Error, ErrorKind, Monitor, Options, Point, Reason, ReasonCode, Report, Status, System,
};
use viss_proof::number::{Interval, Ring};

/// The results for a list of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Batch {
    /// One for each point, in order.
    pub results: Vec<BatchEntry>,
    /// Counts of them.
    pub summary: Summary,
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

/// Counts of a batch's results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Summary {
    /// All of them.
    pub points: usize,
    /// Those that are `singular`.
    pub singular: usize,
    /// Those that are `regular`.
    pub regular: usize,
    /// Those that are `not_verified`.
    pub not_verified: usize,
    /// Verified results that overlap no earlier one, so that their boxes are pairwise disjoint.
    pub distinct: usize,
    /// Those of the distinct that are proved real.
    pub real: usize,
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
        options.validate(&self.limits)?;
        if points.len() > self.limits.points {
            return Err(Error::limit(format!(
                "the batch is past the limit of {} points",
                self.limits.points
            )));
        }
        let verify = |point: &Point| {
            let report = match self.verify_monitored(point, options, monitor) {
                Err(error) if error.kind() != ErrorKind::Cancelled => Report::not_verified(
                    self,
                    options,
                    Reason { code: ReasonCode::InvalidPoint, message: error.to_string() },
                ),
                outcome => outcome?,
            };
            monitor.point_done();
            Ok((shadow(&report), BatchEntry { report, overlaps: None }))
        };
        let (shadows, mut results): (Vec<_>, Vec<_>) =
            on_own_threads(points, verify).collect::<Result<_, Error>>()?;
        mark_overlaps(&mut results, &shadows, monitor)?;

        let count =
            |wanted: &dyn Fn(&BatchEntry) -> bool| results.iter().filter(|entry| wanted(entry)).count();
        let is_distinct =
            |entry: &BatchEntry| entry.report.status != Status::NotVerified && entry.overlaps.is_none();
        let summary = Summary {
            points: results.len(),
            singular: count(&|entry| entry.report.status == Status::Singular),
            regular: count(&|entry| entry.report.status == Status::Regular),
            not_verified: count(&|entry| entry.report.status == Status::NotVerified),
            distinct: count(&is_distinct),
            real: count(&|entry| {
                is_distinct(entry) && entry.report.proved.is_some_and(|proved| proved.real == Some(true))
            }),
        };
        Ok(Batch { results, summary })
    }
}

/// `work` on each item, in order, up to the first error. On rayon's shared threads a long batch
/// would keep all other work waiting; threads of its own get only their share of the processor.
fn on_own_threads<T: Sync, U: Send + Sync>(
    items: &[T],
    work: impl Fn(&T) -> Result<U, Error> + Sync,
) -> impl Iterator<Item = Result<U, Error>> {
    let outcomes: Vec<OnceLock<_>> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&i| i < items.len());
        for index in turns {
            if outcomes[index].get_or_init(|| work(&items[index])).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(items.len()) {
            // If no thread can be had, this one does the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    outcomes.into_iter().map_while(OnceLock::into_inner)
}

fn root_boxes(report: &Report) -> &[Enclosure] {
    report.inclusion.as_ref().map_or(&[], |inclusion| &inclusion.x)
}

/// Encloses the projection of the box of x on a line of no special direction. Boxes that meet
/// have shadows that meet.
fn shadow(report: &Report) -> Option<[f64; 2]> {
    let mut sum = Interval::zero();
    for (index, [lo, hi]) in report.inclusion.as_ref()?.x.iter().flat_map(|z| [&z.re, &z.im]).enumerate() {
        let bound = |text: &String| text.parse().unwrap_or(f64::NAN);
        let weight = (index as f64 + 1.0).sin();
        sum.add_product(
            &Interval::new(weight, weight),
            &Interval::new(bound(lo).next_down(), bound(hi).next_up()),
        );
    }
    Some(sum.ends())
}

/// Compares only within runs of shadows that meet, so that the work grows with the points and
/// not with their square.
fn mark_overlaps(
    results: &mut [BatchEntry],
    shadows: &[Option<[f64; 2]>],
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let mut order: Vec<(usize, [f64; 2])> =
        shadows.iter().enumerate().filter_map(|(i, shadow)| Some((i, (*shadow)?))).collect();
    order.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let mut reach = f64::NEG_INFINITY;
    let same_run = |before: &(usize, [f64; 2]), next: &(usize, [f64; 2])| {
        reach = reach.max(before.1[1]);
        next.1[0] <= reach
    };
    for run in order.chunk_by_mut(same_run) {
        run.sort_by_key(|&(index, _)| index);
        for (place, &(index, _)) in run.iter().enumerate() {
            if monitor.cancelled() {
                return Err(Error::cancelled());
            }
            let own = root_boxes(&results[index].report);
            let meets = |&earlier: &usize| {
                root_boxes(&results[earlier].report).iter().zip(own).all(|(a, b)| meet(a, b))
            };
            results[index].overlaps = run[..place].iter().map(|&(earlier, _)| earlier).find(meets);
        }
    }
    Ok(())
}

fn meet(a: &Enclosure, b: &Enclosure) -> bool {
    let overlap = |a: &[RBig; 2], b: &[RBig; 2]| a[0] <= b[1] && b[0] <= a[1];
    a == b || a.read().zip(b.read()).is_none_or(|(a, b)| overlap(&a.re, &b.re) && overlap(&a.im, &b.im))
}
