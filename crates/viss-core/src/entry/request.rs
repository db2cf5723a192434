//! Verifying one point, or a list of them.

use std::ops::ControlFlow;

use viss_proof::meter::{Meter, Metered};
use viss_proof::threads;

use super::System;
use crate::prover::{Asked, settled};
use crate::report::Printer;
use crate::search::Look;
use crate::shape::Answer;
use crate::{
    Batch, Contribution, Error, ErrorKind, Monitor, Options, Point, Reason, ReasonCode, Report, Tally,
};

/// A system with options that have been checked, for any number of points.
pub struct Request<'a> {
    pub(super) asked: Asked<'a>,
    pub(super) whole: &'a System,
}

impl System {
    /// Proves what it can about a root near `point`.
    ///
    /// A report that says `singular` or `regular` guarantees its statement. One that says
    /// `not_verified` claims nothing. An error means that the point or the options are invalid.
    ///
    /// ```
    /// use viss_core::{Options, Status, System};
    ///
    /// let system = System::parse(["x^2 + 1"])?;
    /// let report = system.verify([0.0], &Options::default())?;
    /// assert_eq!(report.status, Status::NotVerified);
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn verify(&self, point: impl Into<Point>, options: &Options) -> Result<Report, Error> {
        self.verify_monitored(&point.into(), options, &())
    }

    /// As [`System::verify`], but `monitor` can stop it.
    pub fn verify_monitored(
        &self,
        point: &Point,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Report, Error> {
        self.request(options)?.verify(point, monitor)
    }

    /// Checks `options`, and does the work that all points share.
    pub fn request(&self, options: &Options) -> Result<Request<'_>, Error> {
        if self.is_varied() {
            return Err(Error::invalid("`vary` is for a diagram; use `viss diagram` or /v1/diagram"));
        }
        Ok(Request { asked: Asked::new(&self.problem, options)?, whole: self })
    }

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
        let limit = self.problem.limits.points;
        if points.len() > limit {
            return Err(Error::limit(format!("the batch is past the limit of {limit} points")));
        }
        let keep = |report, contribution| ControlFlow::Continue((report, contribution));
        let results =
            request.verify_each_counted(points.len(), |index| points[index].clone(), keep, monitor)?;
        Batch::of(request.tally(), results, |tally| tally.conclude(monitor))
    }
}

impl<'a> Request<'a> {
    /// As [`System::verify_monitored`].
    pub fn verify(&self, point: &Point, monitor: &dyn Monitor) -> Result<Report, Error> {
        let system = self.asked.system;
        let (mut report, _) = self.verify_point(point, Look::Afar, monitor)?;
        report.reading.clone_from(&system.reading);
        report.warnings.splice(..0, system.warnings.iter().cloned());
        if report.errors_left_out {
            report.warnings.push(
                "The roots could not be counted within the stated errors, so this result is only about the system as \
                 written. Within those errors the root may move far, meet others, or stop being real."
                    .into(),
            );
        }
        if system.program.is_only_real() && report.proved.is_some_and(|proved| proved.real != Some(true)) {
            report.warnings.push("Off the real line `abs`, `cbrt` and the functions in pieces mean their real branch, continued; `abs` is not the modulus.".into());
        }
        Ok(report)
    }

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
        self.verify_each_counted(count, point, |report, _| keep(report), monitor)
    }

    /// The same, where `keep` also gets what each result adds to a tally: from its proof, and not from its text.
    #[doc(hidden)]
    pub fn verify_each_counted<T: Send>(
        &self,
        count: usize,
        point: impl Fn(usize) -> Point + Sync,
        keep: impl Fn(Report, Contribution) -> ControlFlow<T, T> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Vec<T>, Error> {
        threads::map_until(count, |index| {
            let (report, contribution) = match self.verify_point(&point(index), Look::BrieflyAfar, monitor) {
                _ if monitor.cancelled() => return Err(Error::cancelled()),
                Err(error) if error.kind() != ErrorKind::Cancelled => {
                    self.failure(Reason::new(ReasonCode::InvalidPoint, error.to_string()))
                }
                outcome => outcome?,
            };
            monitor.point_done();
            Ok(keep(report, contribution))
        })
    }

    /// A tally for its results, which knows the errors that brief ones leave out.
    pub fn tally(&self) -> Tally<'a> {
        Tally::of(self.asked.system, self.asked.family.as_ref().map(|family| family.errors().clone()))
    }

    /// Without the warnings, which a batch gives once.
    fn verify_point(
        &self,
        point: &Point,
        look: Look,
        monitor: &dyn Monitor,
    ) -> Result<(Report, Contribution), Error> {
        let start = point.values(&self.asked.system.variables)?;
        let printed = match settled(self.asked.prover(monitor).verify_any_shape(&start, look)) {
            Ok(Ok(answer)) => self.printed(&answer, monitor),
            Ok(Err(reason)) => Ok(self.failure(reason)),
            Err(stop) => Err(stop),
        };
        printed.map_err(|_| Error::cancelled())
    }

    pub(super) fn printer<'p>(&'p self, monitor: &'p dyn Monitor) -> Printer<'p> {
        let Asked { system, options, family, .. } = &self.asked;
        Printer { system, options, has_errors: family.is_some(), monitor }
    }

    pub(super) fn printed(&self, answer: &Answer, monitor: &dyn Monitor) -> Metered<(Report, Contribution)> {
        let mut report = self.printer(monitor).answer(answer)?;
        // Only evidence needs the root of a square part that is not the system's.
        report.square_part.take_if(|_| answer.root().is_none());
        let system = self.asked.system;
        if let Some(root) = answer
            .root()
            .filter(|root| system.has_rates && root.is_regular() && root.facts().real == Some(true))
        {
            let stability =
                system.stability().filter(|_| self.asked.family.is_none() && report.square_part.is_none());
            let stable = stability.map(|own| own.of_a_root(root, &Meter::unlimited(monitor))).transpose()?;
            report.stable = Some(stable.flatten());
        }
        let contribution = Contribution::of(answer.root(), self.asked.system, report.errors_left_out);
        Ok((report, contribution))
    }

    fn failure(&self, reason: Reason) -> (Report, Contribution) {
        let Asked { system, options, .. } = &self.asked;
        (Report::not_verified(system, options.method, reason), Contribution::of(None, system, false))
    }
}
