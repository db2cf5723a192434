//! One root of a square system: search, sharpen, further claims, count, report.

mod split;

pub(crate) use split::roots_in;
use viss_proof::claims::Root;
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Cx, Float};
use viss_proof::program::Program;

use crate::claims::{Arguments, Evidence};
use crate::family::Family;
use crate::refine::{DOUBLE_ACCURACY, is_accurate, sharpen, with_even_room, with_room_for_boxes};
use crate::report::{Count, DOUBLE_DIGITS, Proof};
use crate::search::Look;
use crate::search::policy::ROUNDING_OF_COEFFICIENTS;
use crate::search::{Finding, Findings, Found, Spectrum, search};

use crate::units::Units;
use crate::{Claim, Detail, Method, Monitor, Options, Reason, ReasonCode, Report, RetryWith, System, count};

/// One verification on a square system, with what may differ from its request.
#[derive(Clone, Copy)]
pub(crate) struct Prover<'a> {
    pub system: &'a System,
    pub options: &'a Options,
    pub family: Option<&'a Family>,
    /// If there are any, the root is wanted in algebraic numbers, so that these can be evaluated there.
    pub others: &'a [&'a Program],
    pub purpose: Purpose,
    pub monitor: &'a dyn Monitor,
}

/// What a root is verified for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The user's own start, whose distances are in the user's own units.
    Point,
    Solve,
    /// Its outer box is to be cut out.
    Region,
}

/// A report, or why there is none.
pub(crate) type Attempt = Result<Report, Reason>;

/// Turns every stop but a cancellation into a reason.
pub(crate) fn settled(attempt: Metered<Attempt>) -> Metered<Attempt> {
    match attempt {
        Err(Stop::OutOfWork) => Ok(Err(short_of_precision())),
        Err(Stop::Undefined(function)) => Ok(Err(Reason::of_function(function))),
        other => other,
    }
}

impl Prover<'_> {
    fn arguments(&self) -> Arguments<'_> {
        Arguments { program: &self.system.program, effort: 1, monitor: self.monitor }
    }

    pub fn verify(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let in_units = match self.units()? {
            Some(units) => settled(self.search_in(units, start, look))?.ok(),
            None => None,
        };
        let is_one_root = |report: &Report| matches!(roots_in(report), (1.., true));
        if let Some(report) = in_units.as_ref().filter(|report| is_one_root(report)) {
            return Ok(Ok(report.clone()));
        }
        Ok(match (settled(self.search_and_prove(start, look))?, in_units) {
            (Ok(report), _) if is_one_root(&report) => Ok(report),
            (_, Some(report)) if report.cluster.is_some() => Ok(report),
            (attempt, _) => attempt,
        })
    }

    /// Those in which to search first.
    pub fn units(&self) -> Metered<Option<&Units>> {
        if self.purpose == Purpose::Point { Ok(None) } else { self.system.units(self.monitor) }
    }

    fn search_in(&self, units: &Units, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        match search(&units.system, &units.inward(start), self.options, look, self.monitor)? {
            Ok(found) => self.prove_from(units, found.certificate),
            Err(_) => Ok(Err(short_of_precision())),
        }
    }

    /// As [`Prover::prove`], for a certificate of the system in `units`.
    pub fn prove_from(&self, units: &Units, own: Certificate) -> Metered<Attempt> {
        let Prover { system, options, family, others, monitor, .. } = *self;
        let meter = Meter::unlimited(monitor);
        let scaled = Prover { system: &units.system, ..*self };
        let own = scaled.with_boxes(own, &meter)?;
        let Some(certificate) = units.certificate(system, &own, &meter)? else {
            return Ok(Err(short_of_precision()));
        };
        let mut own_root = Root::new(&units.system.program, &own);
        let itself = [&units.system.program];
        let own_evidence =
            scaled.arguments().establish(&mut own_root, &options.prove, &itself[..others.len().min(1)])?;
        let own_count = if family.is_none() {
            scaled.count(&own_root, own_evidence.exact.is_some())?
        } else {
            Count::None
        };

        let certificate = Prover { purpose: Purpose::Solve, ..*self }.with_boxes(certificate, &meter)?;
        let mut root = Root::new(&system.program, &certificate);
        let exact = own_evidence.exact.map(|exact| units.exact_root(exact, own.system().layout()));
        let evidence = self.arguments().establish_from(exact, &mut root, &options.prove, others)?;
        let carried = match own_count {
            Count::Regions(counted) if options.digits.is_none() => {
                units.count(system, *counted, &root, monitor)?
            }
            _ => None,
        };
        let count = match carried {
            Some(counted) => Count::Regions(counted.into()),
            None => self.count(&root, evidence.exact.is_some())?,
        };
        self.report(&root, evidence, count, Vec::new())
    }

    fn search_and_prove(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let Prover { system, options, monitor, .. } = *self;
        let mut findings = match search(system, start, options, look, monitor)? {
            Ok(found) => return self.prove(found),
            Err(findings) => findings,
        };
        let mut retry_with = None;
        if look >= Look::Listed {
            if findings.suspects_a_curve() && self.arguments().all_roots_are_isolated()? {
                findings.rule_out_a_curve();
            }
            retry_with = self.retry_with(start, look, &mut findings)?;
        }
        Ok(Err(Reason { retry_with, ..Reason::of_search(&findings, options, system) }))
    }

    /// All that follows the search.
    pub fn prove(&self, Found { certificate, spectra }: Found) -> Metered<Attempt> {
        let certificate = self.with_boxes(certificate, &Meter::unlimited(self.monitor))?;
        if !self.has_the_digits(&certificate) {
            return Ok(Err(short_of_precision()));
        }
        let mut root = Root::new(&self.system.program, &certificate);
        let evidence = self.arguments().establish(&mut root, &self.options.prove, self.others)?;
        let count = self.count(&root, evidence.exact.is_some())?;
        self.report(&root, evidence, count, spectra)
    }

    /// In bits.
    fn accuracy(&self) -> u32 {
        match self.options.digits {
            // Two more bits leave room for rounding the bounds.
            Some(digits) if digits > DOUBLE_DIGITS => {
                (f64::from(digits) * std::f64::consts::LOG2_10) as u32 + 3
            }
            _ => DOUBLE_ACCURACY,
        }
    }

    fn has_the_digits(&self, certificate: &Certificate) -> bool {
        self.options.digits.is_none() || is_accurate(certificate, self.accuracy())
    }

    /// The same solution, with narrow boxes and room around them.
    fn with_boxes(&self, certificate: Certificate, meter: &Meter) -> Metered<Certificate> {
        let program = &self.system.program;
        let mut certificate = sharpen(program, certificate, self.accuracy(), meter)?;
        if self.purpose == Purpose::Region {
            certificate = with_even_room(program, certificate, meter)?;
        }
        with_room_for_boxes(program, certificate, meter)
    }

    fn report(
        &self,
        root: &Root,
        evidence: Evidence,
        count: Count,
        spectra: Vec<Spectrum>,
    ) -> Metered<Attempt> {
        let Prover { system, options, family, others, monitor, .. } = *self;
        // A region's account reads the exact root from the evidence.
        let detail = if others.is_empty() { options.detail } else { Detail::Full };
        let proof = Proof { root, evidence, count, family, spectra, detail };
        let report = Report::verified(system, options, proof, &Meter::unlimited(monitor))?;
        Ok(report.filter(|_| self.has_the_digits(root.certificate())).ok_or_else(short_of_precision))
    }

    fn count(&self, root: &Root, is_exact: bool) -> Metered<Count> {
        let Prover { system, options, family, monitor, .. } = *self;
        // An exact root whose dual space did not end is on a curve, or past what a count can do.
        let facts = root.facts();
        let is_hopeless = facts.isolated == Some(false)
            || is_exact
                && options.prove.contains(&Claim::Multiplicity)
                && facts.at_most != Some(facts.at_least);
        if !options.prove.contains(&Claim::Count) || !system.parameters.is_empty() || is_hopeless {
            return Ok(Count::None);
        }
        if family.is_none() && root.certificate().system().deflation().factors.is_empty() {
            return Ok(Count::Simple);
        }
        let program = family.map_or(&system.program, |family| &family.program);
        let counted = count::count(program, root, options.digits, monitor)?;
        Ok(counted.map_or(Count::None, |counted| Count::Regions(counted.into())))
    }

    /// Options that admit a root which these ruled out, and the finding that the message should then be about.
    fn retry_with(
        &self,
        start: &[Cx<Float>],
        look: Look,
        findings: &mut Findings,
    ) -> Metered<Option<RetryWith>> {
        // Two digits, with room to spare.
        let above = |size: f64| format!("{:.1e}", 1.1 * size).parse().ok();
        let far = findings.far_root.as_ref().map(|far| far.distance);
        for finding in findings.in_order().collect::<Vec<_>>() {
            let retry = match finding {
                Finding::NeedsCorank(_) => RetryWith { method: Some(Method::Auto), ..RetryWith::default() },
                // A root of the user's own system comes before a large change of it.
                Finding::Perturbation(share) if far.is_none() || share.size <= ROUNDING_OF_COEFFICIENTS => {
                    RetryWith { max_perturbation: above(share.size), ..RetryWith::default() }
                }
                Finding::TooFar(distance) if far.is_none_or(|far| distance < far / 2.0) => {
                    RetryWith { max_distance: above(distance), ..RetryWith::default() }
                }
                _ => continue,
            };
            let mut options = self.options.clone();
            options.method = retry.method.unwrap_or(options.method);
            options.max_perturbation = retry.max_perturbation.unwrap_or(options.max_perturbation);
            options.max_distance = retry.max_distance.unwrap_or(options.max_distance);
            // The search is run with them to be sure.
            if options.validate(&self.system.limits).is_ok()
                && search(self.system, start, &options, look, self.monitor)?.is_ok()
            {
                findings.far_root = None;
                return Ok(Some(retry));
            }
        }
        Ok(far
            .and_then(above)
            .map(|distance| RetryWith { max_distance: Some(distance), ..RetryWith::default() }))
    }
}

fn short_of_precision() -> Reason {
    Reason::new(
        ReasonCode::LimitReached,
        "The limit on precision was reached before the boxes were narrow enough. Ask for fewer digits.",
    )
}
