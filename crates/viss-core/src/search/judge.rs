//! Sends the search's candidates to the proof, and chooses among those that pass.
//!
//! The search ends at once on a root of the given system that the start points to. A root of a
//! perturbed system, or a simple root that Newton's method wandered to, is kept as a fallback.

use std::sync::Arc;

use super::findings::{Finding, Findings};
use super::perturbation::{anchors, modulus, relative_perturbation, relative_residual};
use super::policy::{
    BEYOND_A_CURVE, CLEAR_GAP, CURVE_LOOKS, LARGEST_SVD, MUCH_FARTHER, ON_A_CURVE, REACH, SAME_POINT,
    VANISHING, wide_proof_work,
};
use super::trail::Trail;
use crate::problem::Problem;
use crate::refine::{certify, refine};
use crate::{Monitor, Options};
use viss_proof::augmented::{Augmented, Deflation, Layout};
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, PAIR_BITS, Ring, largest};

/// A solution of an essential system, to working precision.
pub(super) struct Candidate {
    pub trail: Trail,
    pub unknowns: Vec<Cx<Float>>,
    pub real: bool,
    pub bits: u32,
    /// Whether Newton's method needed patience to get there.
    pub wandered: bool,
}

pub(super) struct Passed {
    pub certificate: Certificate,
    pub trail: Trail,
    distance: f64,
}

pub(super) struct Judge<'a> {
    system: &'a Problem,
    options: &'a Options,
    start: &'a [Cx<f64>],
    monitor: &'a dyn Monitor,
    exact: Option<Passed>,
    cluster: Option<Passed>,
    simple: Option<Passed>,
    /// The number of steps and the point of each candidate that has had its answer.
    decided: Vec<(usize, Vec<Cx<f64>>)>,
    /// The distance of a curve of roots that was seen, and how often one was looked for.
    curve: Option<f64>,
    curve_looks: usize,
    pub findings: Findings,
    /// Whether the last attempt took something for rounding noise.
    pub noisy: bool,
    pub refused_a_size: bool,
    /// Whether a descent that left no doubt was too large, so that no other attempt can do better.
    pub plainly_too_large: bool,
}

/// What came of testing a candidate.
enum Tested {
    Passed(Certificate),
    /// Its solution is not one that was asked for.
    Unwanted,
    /// More precision may settle it.
    Inconclusive,
}

impl<'a> Judge<'a> {
    pub fn new(
        system: &'a Problem,
        options: &'a Options,
        start: &'a [Cx<f64>],
        monitor: &'a dyn Monitor,
    ) -> Self {
        let (exact, cluster, simple, decided, findings) = Default::default();
        Judge {
            system,
            options,
            start,
            monitor,
            exact,
            cluster,
            simple,
            decided,
            findings,
            curve: None,
            curve_looks: 0,
            noisy: false,
            refused_a_size: false,
            plainly_too_large: false,
        }
    }

    pub fn options(&self) -> &'a Options {
        self.options
    }

    /// The length that `max_distance` is relative to.
    pub fn scale(&self) -> f64 {
        largest(self.start.iter().map(modulus)).max(1.0)
    }

    pub fn is_content(&self) -> bool {
        self.exact.is_some()
    }

    pub fn has_fallback(&self) -> bool {
        self.cluster.is_some() || self.simple.is_some()
    }

    pub fn verdict(self) -> Result<Passed, Findings> {
        let beyond = [&self.exact, &self.cluster, &self.simple]
            .map(|kept| kept.as_ref().is_some_and(|kept| self.is_beyond_a_curve(kept.distance)));
        let first = self.exact.filter(|_| !beyond[0]).or(self.cluster.filter(|_| !beyond[1]));
        match (first, self.simple.filter(|_| !beyond[2])) {
            (Some(first), Some(simple)) if first.distance > MUCH_FARTHER * simple.distance => Ok(simple),
            (first, simple) => first.or(simple).ok_or(self.findings),
        }
    }

    pub fn admits_size(&mut self, deflation: &Deflation) -> bool {
        let fits = deflation.fits(&self.system.program, &self.system.limits);
        if !fits {
            self.refused_a_size = true;
            let size = deflation.dimension().saturating_mul(self.start.len());
            self.findings.note(Finding::TooLarge { size, dense: size <= self.system.limits.augmented_size });
        }
        fits
    }

    pub fn corank_by_tolerance(&mut self, trail: &Trail, tolerance: f64) -> Metered<Option<usize>> {
        if trail.size() > LARGEST_SVD {
            self.findings.note(Finding::TooLargeForSvd);
            return Ok(None);
        }
        let values = trail.last_spectrum(&self.system.program, &Meter::unlimited(self.monitor))?;
        let corank = values.map(|values| values.iter().filter(|&&value| value <= tolerance).count());
        self.findings.coranks.extend(corank);
        Ok(corank)
    }

    /// A deflation that does not end is the mark of a curve of roots only if `x` is a root, which this tells.
    pub fn note_long_run(&mut self, corank: usize, steps: usize, x: &[Cx<f64>]) -> Metered<bool> {
        let meter = Meter::unlimited(self.monitor);
        let tolerable = VANISHING.max(self.options.max_perturbation);
        match relative_residual(&self.system.program, x, &meter)?.filter(|_| self.is_near(x)) {
            Some(share) if share.size <= tolerable => {
                self.findings.note(Finding::Endless { corank, steps });
                return Ok(true);
            }
            Some(share) => self.findings.note(Finding::Residual(share)),
            None => {}
        }
        Ok(false)
    }

    /// Each call that says yes uses up a look.
    pub fn may_look_for_a_curve(&mut self, x: &[Cx<f64>]) -> bool {
        let may = x.len() > 1 && self.curve_looks < CURVE_LOOKS && !self.has_seen_a_curve_at(x);
        self.curve_looks += usize::from(may);
        may
    }

    pub fn note_curve(&mut self, x: &[Cx<f64>]) {
        self.curve = Some(self.curve.map_or(self.distance(x), |known| known.min(self.distance(x))));
    }

    pub fn has_seen_a_curve(&self) -> bool {
        self.curve.is_some()
    }

    /// Whether a curve is known that is about as near to the start as `x`, or nearer.
    pub fn has_seen_a_curve_at(&self, x: &[Cx<f64>]) -> bool {
        self.curve.is_some_and(|curve| curve <= (MUCH_FARTHER * self.distance(x)).max(ON_A_CURVE))
    }

    /// Whether the attempt of this index could only find the curve again.
    pub fn is_settled_on_a_curve(&self, attempt: usize) -> bool {
        self.curve.is_some_and(|curve| curve <= ON_A_CURVE || attempt > 1)
    }

    /// Judges a candidate, and returns the work that this took.
    pub fn consider(
        &mut self,
        deflation: &Deflation,
        essential: &Layout,
        candidate: Candidate,
    ) -> Metered<u64> {
        let program = &self.system.program;
        let x: Vec<Cx<f64>> =
            (0..program.size()).map(|i| candidate.unknowns[essential.constant_of(i)].to_complex()).collect();
        let steps = deflation.steps();
        let same = |other: &[Cx<f64>]| {
            x.iter().zip(other).all(|(a, b)| a.sub(b).size() <= SAME_POINT * a.size().max(1.0))
        };
        if self.decided.iter().any(|(depth, other)| *depth == steps && same(other)) || !self.is_near(&x) {
            return Ok(0);
        }
        let deflation = Deflation { anchors: anchors(deflation, &x), ..deflation.clone() };
        let Some(system) = Augmented::new(deflation, program.size()).map(Arc::new) else { return Ok(0) };
        let centre = system.layout().adopt(essential, &candidate.unknowns, Cx::zero());
        let narrow = Guess {
            system,
            centre,
            real: candidate.real,
            residual_bits: PAIR_BITS,
            jacobian_bits: DOUBLE_BITS,
            jacobian_order: 0,
        };

        let meter = Meter::unlimited(self.monitor);
        let bits = candidate.bits.max(PAIR_BITS);
        let wide = (candidate.bits > DOUBLE_BITS).then(|| Guess {
            residual_bits: 2 * bits,
            jacobian_bits: bits + 22,
            ..narrow.clone()
        });
        let mut outcome = self
            .test(Guess { residual_bits: if wide.is_some() { 2 * bits } else { bits }, ..narrow }, &meter)?;
        let wide_meter = Meter::new(self.monitor, wide_proof_work(program.size()));
        if let (Tested::Inconclusive, Some(wide)) = (&outcome, wide) {
            outcome = within_budget(self.test(wide, &wide_meter).map(Some))?.unwrap_or(Tested::Inconclusive);
        }
        if !matches!(outcome, Tested::Inconclusive) {
            self.decided.push((steps, x));
        }
        if let Tested::Passed(certificate) = outcome {
            self.keep(self.made_real(certificate, &meter)?, candidate);
        }
        Ok(meter.spent() + wide_meter.spent())
    }

    fn test(&mut self, mut guess: Guess, meter: &Meter) -> Metered<Tested> {
        let program = &self.system.program;
        if !refine(program, &mut guess, meter)? {
            return Ok(Tested::Inconclusive);
        }
        if !self.is_near(&point_of(&guess)) {
            return Ok(Tested::Unwanted);
        }
        let share = relative_perturbation(program, &guess, self.start, meter)?;
        let Some(certificate) = certify(program, &guess, meter)? else {
            self.findings.note(Finding::Unproved);
            return Ok(Tested::Inconclusive);
        };
        if share.size > self.options.max_perturbation && is_perturbed(&certificate) {
            self.findings.note(Finding::Perturbation(share));
            return Ok(Tested::Unwanted);
        }
        Ok(Tested::Passed(certificate))
    }

    /// A real certificate in place of a complex one, if the root turns out to be real.
    fn made_real(&self, certificate: Certificate, meter: &Meter) -> Metered<Certificate> {
        let program = &self.system.program;
        let may_be_real = |i| certificate.component(i).im.contains_zero();
        if certificate.guess().real || !program.constants.are_real() || !(0..program.size()).all(may_be_real)
        {
            return Ok(certificate);
        }
        let centre = certificate.guess().centre.iter().map(|z| Cx::real(z.re.clone())).collect();
        let mut guess = Guess { centre, real: true, ..certificate.guess().clone() };
        let real = if refine(program, &mut guess, meter)? { certify(program, &guess, meter)? } else { None };
        Ok(real.unwrap_or(certificate))
    }

    fn keep(&mut self, certificate: Certificate, candidate: Candidate) {
        let distance = self.distance(&point_of(certificate.guess()));
        let simple = certificate.system().deflation().factors.is_empty();
        // From the middle of a cluster, Newton's method can hit one of its roots by chance.
        let by_chance = self.cluster.as_ref().is_some_and(|cluster| CLEAR_GAP * cluster.distance < distance);
        let place = match (simple && (candidate.wandered || by_chance), is_perturbed(&certificate)) {
            (true, _) => &mut self.simple,
            (_, true) => &mut self.cluster,
            _ => &mut self.exact,
        };
        // Among clusters the deeper is the fuller description; among simple roots the nearer.
        let steps = |certificate: &Certificate| certificate.system().deflation().steps();
        let better = |kept: &Passed| {
            if simple { distance < kept.distance } else { steps(&certificate) > steps(&kept.certificate) }
        };
        if place.as_ref().is_none_or(better) {
            *place = Some(Passed { certificate, trail: candidate.trail, distance });
        }
    }

    fn distance(&self, x: &[Cx<f64>]) -> f64 {
        distance(x, self.start)
    }

    fn is_near(&mut self, x: &[Cx<f64>]) -> bool {
        let distance = self.distance(x);
        // A start in doubles cannot be nearer than its own rounding.
        let near = distance <= self.options.max_distance.clamp(f64::EPSILON, REACH);
        if !near {
            self.findings.note(Finding::TooFar(distance));
        }
        near && !self.is_beyond_a_curve(distance)
    }

    fn is_beyond_a_curve(&self, distance: f64) -> bool {
        self.curve.is_some_and(|curve| distance > BEYOND_A_CURVE * curve.max(ON_A_CURVE))
    }
}

/// Relative to the larger of 1 and the start's size.
pub(crate) fn distance(x: &[Cx<f64>], start: &[Cx<f64>]) -> f64 {
    largest(x.iter().zip(start).map(|(a, b)| modulus(&a.sub(b))))
        / largest(start.iter().map(modulus)).max(1.0)
}

pub(super) fn point_of(guess: &Guess) -> Vec<Cx<f64>> {
    let layout = guess.system.layout();
    (0..layout.variables()).map(|i| guess.centre[layout.constant_of(i)].to_complex()).collect()
}

fn is_perturbed(certificate: &Certificate) -> bool {
    let layout = certificate.system().layout();
    (layout.variables()..layout.components()).any(|b| !certificate.component(b).contains_zero())
}
