//! One root of a square system: search, sharpen, further claims, count.

mod asked;
mod proof;
mod split;

pub(crate) use asked::Asked;
use proof::Count;
pub(crate) use proof::{Proof, centre_of, fits_doubles};
use viss_proof::boxes;
use viss_proof::claims::Root;
use viss_proof::facts::{Cluster, Family, RootFact};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Cx, Float, Span};
use viss_proof::program::Program;

use crate::claims::{Arguments, Evidence};
use crate::naming::{self, Thoroughness};
use crate::problem::{Problem, Units};
use crate::refine::{DOUBLE_ACCURACY, is_accurate, sharpen, with_even_room, with_room_for_boxes};
use crate::search::policy::ROUNDING_OF_COEFFICIENTS;
use crate::search::{Finding, Findings, Found, Look, search};
use crate::{Claim, Method, Monitor, Options, Reason, ReasonCode, RetryWith, count, exact};

/// Boxes of doubles meet any request for this many digits.
const DOUBLE_DIGITS: u32 = 15;

/// The work allowed for an exact value that only names a root: enough for a low degree.
const NAMING_WORK: u64 = 80_000_000;
/// The work allowed for the guesses at a closed form that a claim needs.
pub(crate) const CLOSED_FORM_WORK: u64 = 300_000_000;

/// One verification on a square system, with what may differ from its request.
#[derive(Clone, Copy)]
pub(crate) struct Prover<'a> {
    pub system: &'a Problem,
    pub options: &'a Options,
    pub family: Option<&'a Family>,
    /// If there are any, the root is wanted in algebraic numbers, so that these can be evaluated there.
    pub exact_for: &'a [&'a Program],
    pub wants: Wants,
    pub monitor: &'a dyn Monitor,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Wants {
    /// A search in the system's natural units first. Distances from a user's own start are in the user's units.
    pub natural_units: bool,
    /// An outer box that is wide in every variable, as one that is to be cut out must be.
    pub even_room: bool,
    /// The closed form of a root of quotients of polynomials. Any other is named unless this is `Some(false)`.
    pub names: Option<bool>,
}

/// What was proved, or why nothing was.
pub(crate) type Attempt<T = Proof> = Result<T, Reason>;

/// Turns every stop but a cancellation into a reason.
pub(crate) fn settled<T>(attempt: Metered<Attempt<T>>) -> Metered<Attempt<T>> {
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
        let own = self.wants.natural_units.then(|| Units::of_a_point(self.system, start)).flatten();
        let in_units = match self.units()?.or(own.as_ref()) {
            Some(units) => settled(self.search_in(units, start, look))?.ok(),
            None => None,
        };
        let in_units = match in_units {
            Some(proof) if proof.is_one_point() => return Ok(Ok(proof)),
            other => other,
        };
        Ok(match (settled(self.search_and_prove(start, look))?, in_units) {
            (Ok(proof), _) if proof.is_one_point() => Ok(proof),
            (_, Some(proof)) if proof.root.cluster().is_some() => Ok(proof),
            (attempt, _) => attempt,
        })
    }

    /// Those in which to search first.
    pub fn units(&self) -> Metered<Option<&Units>> {
        if self.wants.natural_units { Units::of(self.system, self.monitor) } else { Ok(None) }
    }

    fn search_in(&self, units: &Units, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        match search(&units.system, &units.inward(start), self.options, look, self.monitor)? {
            Ok(found) => self.prove_from(units, found.certificate),
            Err(_) => Ok(Err(short_of_precision())),
        }
    }

    /// As [`Prover::prove`], for a certificate of the system in `units`.
    pub fn prove_from(&self, units: &Units, own: Certificate) -> Metered<Attempt> {
        let Prover { system, options, family, exact_for, monitor, .. } = *self;
        let meter = Meter::unlimited(monitor);
        let scaled = Prover { system: &units.system, ..*self };
        let own = scaled.with_boxes(own, &meter)?;
        let Some(certificate) = units.certificate(system, &own, &meter)? else {
            return Ok(Err(short_of_precision()));
        };
        let mut own_root = Root::new(&units.system.program, &own);
        let itself = [&units.system.program];
        let own_evidence =
            scaled.arguments().establish(&mut own_root, &options.prove, &itself[..exact_for.len().min(1)])?;
        let own_count = if family.is_none() {
            scaled.count(&own_root, own_evidence.exact.is_some())?
        } else {
            Count::None
        };

        let wants = Wants { even_room: false, ..self.wants };
        let certificate = Prover { wants, ..*self }.with_boxes(certificate, &meter)?;
        let mut root = Root::new(&system.program, &certificate);
        let exact = own_evidence.exact.map(|exact| units.exact_root(exact, own.system().layout()));
        let evidence = self.arguments().establish_from(exact, &mut root, &options.prove, exact_for)?;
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
        self.proof(&root, evidence, count)
    }

    fn search_and_prove(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let Prover { system, options, monitor, .. } = *self;
        let mut findings = match search(system, start, options, look, monitor)? {
            Ok(found) => return self.prove(found),
            Err(findings) => findings,
        };
        let mut retry_with = None;
        if look.goes_afar() {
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
        let evidence = self.arguments().establish(&mut root, &self.options.prove, self.exact_for)?;
        let count = self.count(&root, evidence.exact.is_some())?;
        Ok(self.proof(&root, evidence, count)?.map(|proof| Proof { spectra, ..proof }))
    }

    /// Adds the exact value of a simple root, if that is quickly found.
    pub fn identify(&self, proof: &mut Proof) -> Metered<()> {
        let program = &self.system.program;
        if proof.evidence.exact.is_none() && proof.root.is_regular() && program.is_rational() {
            let mut root = Root::new(program, &proof.certificate);
            let found =
                self.arguments().run(NAMING_WORK, |meter| exact::identify(program, &[], &mut root, meter))?;
            proof.evidence.exact = found.flatten();
            proof.root.identify(self.system, &root);
        }
        Ok(())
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
        if self.wants.even_room {
            certificate = with_even_room(program, certificate, meter)?;
        }
        with_room_for_boxes(program, certificate, meter)
    }

    fn proof(&self, root: &Root, evidence: Evidence, count: Count) -> Metered<Attempt> {
        let proof =
            Proof::new(self, root, evidence, count).filter(|_| self.has_the_digits(root.certificate()));
        let Some(mut proof) = proof else { return Ok(Err(short_of_precision())) };
        if self.wants.names.unwrap_or(!self.system.program.is_rational()) {
            let thoroughness =
                if proof.root.is_one_root() { Thoroughness::Quick } else { Thoroughness::Full };
            self.name(&mut proof.root, &[], thoroughness)?;
        }
        Ok(Ok(proof))
    }

    /// Shows that a cluster is one point, by its closed form or else by the equations' factors. `known` are constants to try.
    pub fn name(
        &self,
        root: &mut RootFact,
        known: &[(String, Span)],
        thoroughness: Thoroughness,
    ) -> Metered<()> {
        let is_open = |cluster: &Cluster| {
            cluster.errors().is_none() && cluster.one_root().is_none_or(|own| own.exact.is_none())
        };
        let Some(x) = boxes::read_all(root.x(), boxes::read).filter(|_| root.cluster().is_some_and(is_open))
        else {
            return Ok(());
        };
        let x: Vec<Cx<Span>> = x.iter().map(|z| z.map(boxes::outward)).collect();
        let meter = Meter::new(
            self.monitor,
            if thoroughness == Thoroughness::Full { CLOSED_FORM_WORK } else { CLOSED_FORM_WORK / 20 },
        );
        for point in naming::points(&x, known, thoroughness) {
            if root.name(self.system, &point, &meter)? {
                return Ok(());
            }
        }
        if !root.is_one_root() {
            root.unite_by_factors(self.system, &Meter::new(self.monitor, CLOSED_FORM_WORK))?;
        }
        Ok(())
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
        let program = family.map_or(&system.program, |family| family.program());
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
