//! One point, from start to result: search, sharpen, further claims, report.

use crate::refine::{DOUBLE_ACCURACY, is_accurate, sharpen};
use crate::report::DOUBLE_DIGITS;
use crate::search::{Found, search};
use crate::{Error, Monitor, Options, Point, Reason, ReasonCode, Report, System, claims};
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Cx, Float};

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
        options.validate(&self.limits)?;
        match self.prove_near(&point.values(&self.variables)?, options, monitor) {
            Ok(Ok(report)) => Ok(report),
            Ok(Err(reason)) => Ok(Report::not_verified(self, options, reason)),
            Err(Stop::OutOfWork) => Ok(Report::not_verified(self, options, short_of_precision())),
            Err(Stop::Cancelled) => Err(Error::cancelled()),
        }
    }

    /// Checks that `point` has a finite coordinate for each variable, as verifying it would.
    pub fn validate(&self, point: &Point) -> Result<(), Error> {
        point.values(&self.variables).map(drop)
    }

    fn prove_near(
        &self,
        start: &[Cx<Float>],
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Metered<Result<Report, Reason>> {
        let Found { certificate, spectra } = match search(self, start, options, monitor)? {
            Ok(found) => found,
            Err(mut findings) => {
                if findings.suspects_a_curve() && claims::all_roots_are_isolated(&self.program, monitor)? {
                    findings.rule_out_a_curve();
                }
                return Ok(Err(Reason::of_search(&findings, options, &self.limits)));
            }
        };
        let meter = Meter::unlimited(monitor);
        let accuracy = match options.digits {
            // Two more bits leave room for rounding the bounds.
            Some(digits) if digits > DOUBLE_DIGITS => {
                (f64::from(digits) * std::f64::consts::LOG2_10) as u32 + 3
            }
            _ => DOUBLE_ACCURACY,
        };
        let certificate = sharpen(&self.program, certificate, accuracy, &meter)?;
        if options.digits.is_some() && !is_accurate(&certificate, accuracy) {
            return Ok(Err(short_of_precision()));
        }
        let proved = claims::establish(&self.program, &certificate, &options.prove, 1, monitor)?.into();
        Ok(Report::verified(self, options, &certificate, proved, spectra, &meter)?
            .ok_or_else(short_of_precision))
    }
}

fn short_of_precision() -> Reason {
    let message =
        "The limit on precision was reached before the boxes were narrow enough. Ask for fewer digits.";
    Reason { code: ReasonCode::LimitReached, message: message.into() }
}
