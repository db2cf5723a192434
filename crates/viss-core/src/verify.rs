//! A request, and one point of it.

use viss_proof::number::Function;

use crate::family::Family;
use crate::prover::{Prover, Purpose, settled};
use crate::search::Look;
use crate::{Claim, Error, Monitor, Options, Point, Reason, Report, System};

/// Errors in the coefficients can take a perturbation of this many times their size to undo.
const PERTURBATION_FOR_AN_ERROR: f64 = 16.0;

/// A system with options that have been checked, for any number of points.
pub struct Request<'a> {
    pub(crate) system: &'a System,
    pub(crate) options: Options,
    pub(crate) family: Option<Family>,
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
        options.validate(&self.limits)?;
        let family = Family::of_request(self, options.uncertainty)?;
        let mut options = options.clone();
        if let Some(family) = &family {
            options.prove.push(Claim::Count);
            if options.max_perturbation == Options::default().max_perturbation {
                options.max_perturbation =
                    options.max_perturbation.max(PERTURBATION_FOR_AN_ERROR * family.largest_error());
            }
        }
        Ok(Request { system: self, options, family })
    }

    /// Checks that `point` has a finite coordinate for each variable, as verifying it would.
    pub fn validate(&self, point: &Point) -> Result<(), Error> {
        point.values(&self.variables).map(drop)
    }
}

impl Request<'_> {
    /// As [`System::verify_monitored`].
    pub fn verify(&self, point: &Point, monitor: &dyn Monitor) -> Result<Report, Error> {
        let mut report = self.verify_point(point, Look::Alone, monitor)?;
        report.reading.clone_from(&self.system.reading);
        report.warnings.splice(..0, self.system.warnings().iter().cloned());
        if report.errors_left_out {
            report.warnings.push(
                "The roots could not be counted within the stated errors, so this result is only about the system as \
                 written. Within those errors the root may move far, meet others, or stop being real."
                    .into(),
            );
        }
        let is_continued = |function| {
            self.system.program.has(function) && report.proved.is_some_and(|proved| proved.real != Some(true))
        };
        if is_continued(Function::Abs) || is_continued(Function::Cbrt) {
            report.warnings.push("Off the real line `abs`, `min`, `max` and `cbrt` mean their real branch, continued; `abs` is not the modulus.".into());
        }
        Ok(report)
    }

    /// Without the warnings, which a batch gives once.
    pub(crate) fn verify_point(
        &self,
        point: &Point,
        look: Look,
        monitor: &dyn Monitor,
    ) -> Result<Report, Error> {
        let start = point.values(&self.system.variables)?;
        let attempt = self.prover(monitor).verify_any_shape(&start, look);
        Ok(settled(attempt)
            .map_err(|_| Error::cancelled())?
            .unwrap_or_else(|reason| self.not_verified(reason)))
    }

    pub(crate) fn not_verified(&self, reason: Reason) -> Report {
        Report::not_verified(self.system, &self.options, reason)
    }

    pub(crate) fn prover<'a>(&'a self, monitor: &'a dyn Monitor) -> Prover<'a> {
        Prover {
            system: self.system,
            options: &self.options,
            family: self.family.as_ref(),
            others: &[],
            purpose: Purpose::Point,
            monitor,
        }
    }
}
