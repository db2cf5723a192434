//! One point, from start to result: search, sharpen, further claims, count, report.

use viss_proof::claims::Root;
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Cx, Float};

use crate::claims::Arguments;
use crate::family::Family;
use crate::refine::{DOUBLE_ACCURACY, is_accurate, sharpen, with_room_for_boxes};
use crate::report::{Count, DOUBLE_DIGITS, Proof};
use crate::search::{Finding, Findings, Found, search};
use crate::{
    Claim, Error, Method, Monitor, Options, Point, Reason, ReasonCode, Report, RetryWith, System, count,
};

/// Errors in the coefficients can take a perturbation of this many times their size to undo.
const PERTURBATION_FOR_AN_ERROR: f64 = 16.0;

/// A system with options that have been checked, for any number of points.
pub struct Request<'a> {
    pub(crate) system: &'a System,
    pub(crate) options: Options,
    family: Option<Family>,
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
        let relative = options.uncertainty.filter(|&error| error > 0.0).map(|error| format!("{error:e}"));
        let (family, mut options) =
            (Family::new(self, relative, self.equations_with_errors.clone())?, options.clone());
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
        Ok(Report { warnings: self.system.warnings().to_vec(), ..self.verify_listed(point, monitor)? })
    }

    /// Without the system's warnings, which a batch gives once.
    pub(crate) fn verify_listed(&self, point: &Point, monitor: &dyn Monitor) -> Result<Report, Error> {
        match self.prove_near(&point.values(&self.system.variables)?, monitor) {
            Ok(Ok(report)) => Ok(report),
            Ok(Err(reason)) => Ok(self.not_verified(reason)),
            Err(Stop::OutOfWork) => Ok(self.not_verified(short_of_precision())),
            Err(Stop::Undefined(function)) => Ok(self.not_verified(Reason::of_function(function))),
            Err(Stop::Cancelled) => Err(Error::cancelled()),
        }
    }

    pub(crate) fn not_verified(&self, reason: Reason) -> Report {
        Report::not_verified(self.system, &self.options, reason)
    }

    fn prove_near(&self, start: &[Cx<Float>], monitor: &dyn Monitor) -> Metered<Result<Report, Reason>> {
        let Request { system, options, family } = self;
        let arguments = Arguments { program: &system.program, effort: 1, monitor };
        let Found { certificate, spectra } = match search(system, start, options, monitor)? {
            Ok(found) => found,
            Err(mut findings) => {
                if findings.suspects_a_curve() && arguments.all_roots_are_isolated()? {
                    findings.rule_out_a_curve();
                }
                let retry_with = self.retry_with(start, &findings, monitor)?;
                return Ok(Err(Reason {
                    retry_with,
                    ..Reason::of_search(&findings, options, &system.limits)
                }));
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
        let certificate = sharpen(&system.program, certificate, accuracy, &meter)?;
        let certificate = with_room_for_boxes(&system.program, certificate, &meter)?;
        if options.digits.is_some() && !is_accurate(&certificate, accuracy) {
            return Ok(Err(short_of_precision()));
        }
        let mut root = Root::new(&system.program, &certificate);
        let evidence = arguments.establish(&mut root, &options.prove)?;
        // An exact root whose dual space did not end is on a curve, or past what a count can do.
        let facts = root.facts();
        let is_hopeless = facts.isolated == Some(false)
            || evidence.exact.is_some()
                && options.prove.contains(&Claim::Multiplicity)
                && facts.at_most != Some(facts.at_least);
        let count = match family {
            _ if !options.prove.contains(&Claim::Count) || !system.parameters.is_empty() || is_hopeless => {
                Count::None
            }
            None if certificate.system().deflation().factors.is_empty() => Count::Simple,
            _ => {
                let program = family.as_ref().map_or(&system.program, |family| &family.program);
                count::count(program, &root, options.digits, monitor)?
                    .map_or(Count::None, |counted| Count::Regions(counted.into()))
            }
        };
        let proof = Proof { root: &root, evidence, count, family: family.as_ref(), spectra };
        Ok(Report::verified(system, options, proof, &meter)?.ok_or_else(short_of_precision))
    }

    /// Options that admit a root which these ruled out. The search is run with them to be sure.
    fn retry_with(
        &self,
        start: &[Cx<Float>],
        findings: &Findings,
        monitor: &dyn Monitor,
    ) -> Metered<Option<RetryWith>> {
        // Two digits, with room to spare.
        let above = |size: f64| format!("{:.1e}", 1.1 * size).parse().ok();
        for finding in findings.in_order() {
            let retry = match finding {
                Finding::NeedsCorank(_) => RetryWith { method: Some(Method::Auto), ..RetryWith::default() },
                Finding::Perturbation(share) => {
                    RetryWith { max_perturbation: above(share.size), ..RetryWith::default() }
                }
                Finding::TooFar(distance) => {
                    RetryWith { max_distance: above(distance), ..RetryWith::default() }
                }
                _ => continue,
            };
            let mut options = self.options.clone();
            options.method = retry.method.unwrap_or(options.method);
            options.max_perturbation = retry.max_perturbation.unwrap_or(options.max_perturbation);
            options.max_distance = retry.max_distance.unwrap_or(options.max_distance);
            if options.validate(&self.system.limits).is_ok()
                && search(self.system, start, &options, monitor)?.is_ok()
            {
                return Ok(Some(retry));
            }
        }
        Ok(None)
    }
}

fn short_of_precision() -> Reason {
    Reason::new(
        ReasonCode::LimitReached,
        "The limit on precision was reached before the boxes were narrow enough. Ask for fewer digits.",
    )
}
