//! What can be proved beyond the Krawczyk test. Each argument has a module that states its theorem.
//!
//! Three follow from the certificate alone:
//!
//! - **Singular.** The coefficients of 1 and t₁ say F̃(x) = 0 and F̃′(x) v = 0, where v has a fixed
//!   entry other than zero and no B depends on t₁. So the multiplicity is at least 2.
//! - **Breadth one.** With one factor of order μ and one column c, the last n − 1 unknowns occur
//!   only in F̃′(x) without column c. The augmented Jacobian is regular, so the corank is exactly 1.
//!   The multiplicity is then the longest length of a curve X(t) with X_c = x_c + t on which F̃
//!   vanishes, so at least μ. Were it more, X′(t) would be a null vector of the augmented
//!   Jacobian. So it is μ, and the root is isolated. Nothing here depends on how the b enter, so they
//!   may be the system's own parameters.
//! - **Real.** A real centre and real constants give a real root.

pub mod exact;
mod global;
mod local;
mod macaulay;
pub mod polynomial;

use std::sync::Arc;

use exact::{Coordinates, Dimension, ExactRoot, Functional, Identification, Residue};
use local::Reduction;
use polynomial::Perturbed;

use crate::Hints;
use crate::krawczyk::Certificate;
use crate::meter::{Meter, Metered};
use crate::number::{Ball, Ring};
use crate::program::Program;

/// The largest multiplicity that is stated, which JSON readers all hold exactly.
const LARGEST_STATED: usize = 1 << 30;

/// What is proved of a root of the perturbed system. `None` is not decided.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    pub real: Option<bool>,
    pub isolated: Option<bool>,
    /// Bounds on the multiplicity.
    pub at_least: usize,
    pub at_most: Option<usize>,
    /// Whether b = 0.
    pub unperturbed: Option<bool>,
}

/// One of the [`Facts`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Unperturbed,
    Real,
    Isolated,
    Multiplicity,
}

impl Facts {
    /// Those of these claims that do not follow from `proved`.
    pub fn beyond(self, proved: Facts) -> impl Iterator<Item = Property> {
        let follows = |claimed: Option<bool>, found| claimed.is_none() || claimed == found;
        let is_bounded = self.at_least <= proved.at_least
            && self.at_most.is_none_or(|most| proved.at_most.is_some_and(|known| known <= most));
        let claims = [
            (follows(self.unperturbed, proved.unperturbed), Property::Unperturbed),
            (follows(self.real, proved.real), Property::Real),
            (follows(self.isolated, proved.isolated), Property::Isolated),
            (is_bounded, Property::Multiplicity),
        ];
        claims.into_iter().filter(|(holds, _)| !holds).map(|(_, property)| property)
    }

    pub fn first_beyond(self, proved: Facts) -> Option<Property> {
        self.beyond(proved).next()
    }
}

/// A certificate's root. Its facts change only by the arguments here, each of which leaves them as
/// they were if it fails.
pub struct Root<'a> {
    program: &'a Program,
    certificate: &'a Certificate,
    facts: Facts,
    exact: Option<Arc<ExactRoot>>,
    reduction: Option<Reduction<'a>>,
    /// The least order at which the dual space seemed to gain nothing. It claims nothing.
    pub ending_order: Option<usize>,
}

impl<'a> Root<'a> {
    /// With what follows from the certificate alone, which must be one for `program`.
    pub fn new(program: &'a Program, certificate: &'a Certificate) -> Root<'a> {
        assert!(certificate.is_of(program), "the certificate is one of another system");
        let deflation = certificate.system().deflation();
        let layout = certificate.system().layout();
        let all_zero = |values: Vec<Ball>| match values.iter().all(Ring::is_zero) {
            true => Some(true),
            false => values.iter().any(|value| !value.contains_zero()).then_some(false),
        };
        let b = (layout.variables()..layout.components()).map(|l| certificate.component(l));
        let known =
            (deflation.factors.is_empty() || deflation.is_breadth_one()).then(|| deflation.dimension());
        let facts = Facts {
            real: all_zero((0..layout.variables()).map(|i| certificate.component(i).im).collect()),
            isolated: known.map(|_| true),
            at_least: known.unwrap_or(2),
            at_most: known,
            unperturbed: all_zero(b.flat_map(|z| [z.re, z.im]).collect())
                .filter(|_| deflation.parameters == 0),
        };
        Root { program, certificate, facts, exact: None, reduction: None, ending_order: None }
    }

    pub fn certificate(&self) -> &Certificate {
        self.certificate
    }

    pub fn facts(&self) -> Facts {
        self.facts
    }

    pub(crate) fn exact(&self) -> Option<Arc<ExactRoot>> {
        self.exact.clone()
    }

    /// `true` guarantees that the root is the one that `evidence` gives, with b = 0.
    pub fn identify(&mut self, evidence: &Identification, meter: &Meter) -> Metered<bool> {
        let Some(exact) = exact::confirm(self.program, self.certificate, evidence, meter)? else {
            return Ok(false);
        };
        self.facts.unperturbed = Some(true);
        self.facts.real = self.facts.real.or(exact.is_rational().then_some(true));
        self.exact = Some(exact.into());
        Ok(true)
    }

    /// Proves an identified root not isolated, if a line of roots runs through it along an axis.
    pub fn look_along_axes(&mut self, meter: &Meter) -> Metered<()> {
        let (Some(root), Some(first)) = (&self.exact, self.certificate.system().deflation().factors.first())
        else {
            return Ok(());
        };
        for &variable in &first.columns {
            if root.lies_on_a_line(self.program, variable, meter)? {
                self.facts.isolated = Some(false);
                break;
            }
        }
        Ok(())
    }

    /// Bounds the multiplicity of an identified root by its dual space, for as long as the work lasts
    /// or until it is known to be `enough`.
    pub fn bound_by_dual_space(&mut self, enough: usize, meter: &Meter) -> Metered<()> {
        let mut found = Dimension::default();
        let outcome = self
            .exact
            .as_ref()
            .map_or(Ok(()), |root| root.dual_space(self.program, enough, &mut found, meter));
        // With corank d the reduced equations all vanish to second order, so μ ≥ 2^d.
        self.raise(found.at_least.max(1 << found.breadth.min(LARGEST_STATED.ilog2() as usize)));
        self.end(found);
        outcome
    }

    /// Bounds it from above by the dual space modulo a number, unless that is `enough` before it ends.
    /// The functionals that are returned claim nothing.
    pub fn bound_modulo(
        &mut self,
        modulus: i64,
        enough: usize,
        meter: &Meter,
    ) -> Metered<Vec<Functional<Vec<Residue>>>> {
        let Some(root) = &self.exact else { return Ok(Vec::new()) };
        let mut found = Dimension::default();
        let functionals = root.dual_space_modulo(self.program, modulus, enough, &mut found, meter)?;
        self.end(found);
        Ok(functionals)
    }

    /// `true` guarantees that the multiplicity is more than their number.
    pub fn bound_by_functionals(
        &mut self,
        functionals: &[Functional<Coordinates>],
        meter: &Meter,
    ) -> Metered<bool> {
        let confirmed = self
            .exact
            .as_ref()
            .map_or(Ok(false), |root| root.confirm_functionals(self.program, functionals, meter))?;
        self.raise(if confirmed { functionals.len() + 1 } else { 0 });
        Ok(confirmed)
    }

    fn end(&mut self, found: Dimension) {
        if found.complete {
            self.bound(Some(found.at_least));
            self.ending_order = Some(found.order);
        }
    }

    fn raise(&mut self, at_least: usize) {
        self.facts.at_least = self.facts.at_least.max(at_least);
        if at_least > self.program.bezout_bound() {
            self.facts.isolated = Some(false);
        }
    }

    /// `true` guarantees that the root is isolated, by the forms of top degree.
    pub fn bound_at_infinity<H: Hints>(&mut self, meter: &Meter) -> Metered<bool> {
        if self.program.inputs() > self.program.size() {
            return Ok(false);
        }
        let at_most = global::multiplicity_at_most::<H>(&self.system(), meter)?;
        self.bound(at_most);
        Ok(at_most.is_some())
    }

    /// An upper bound on the nullity of the Macaulay matrix of this order. One that is at most the
    /// order guarantees that the root is isolated.
    pub fn bound_at_order<H: Hints>(&mut self, order: usize, meter: &Meter) -> Metered<Option<usize>> {
        if self.reduction.is_none() && self.program.inputs() == self.program.size() {
            self.reduction = Reduction::new::<H>(self.system(), self.certificate, meter)?;
        }
        let Some(reduction) = &mut self.reduction else { return Ok(None) };
        let nullity = reduction.nullity_at_most::<H>(order, meter)?;
        self.bound(nullity.filter(|&nullity| nullity <= order));
        Ok(nullity)
    }

    fn system(&self) -> Perturbed<'a> {
        let certificate = Some(self.certificate).filter(|_| self.facts.unperturbed != Some(true));
        Perturbed { program: self.program, certificate }
    }

    fn bound(&mut self, at_most: Option<usize>) {
        if let Some(at_most) = at_most {
            self.facts.isolated = Some(true);
            let bounds = [self.facts.at_most, (at_most <= LARGEST_STATED).then_some(at_most)];
            self.facts.at_most = bounds.into_iter().flatten().min();
        }
    }
}

/// `true` guarantees that every root of the given system is isolated.
pub fn all_roots_are_isolated<H: Hints>(program: &Program, meter: &Meter) -> Metered<bool> {
    Ok(global::multiplicity_at_most::<H>(&Perturbed { program, certificate: None }, meter)?.is_some())
}
