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
//!   Jacobian. So it is μ, and the root is isolated.
//! - **Real.** A test over ℝ finds a real root.

mod exact;
mod global;
mod local;
mod macaulay;
mod polynomial;

use polynomial::Perturbed;

use crate::meter::{Meter, Metered, within_budget};
use crate::number::{Ball, Ring};
use crate::program::Program;
use crate::proof::Certificate;
use crate::report::{Multiplicity, Proved};
use crate::{Claim, Monitor};

/// The work allowed for each argument: a few tenths of a second.
const ARGUMENT_WORK: u64 = 400_000_000;
/// The largest multiplicity that is stated, which JSON readers all hold exactly.
const LARGEST_STATED: usize = 1 << 30;

/// Everything that can be proved of the certificate's root, with extra work only on `wanted`.
/// `effort` multiplies the budgets.
pub(crate) fn establish(
    program: &Program,
    certificate: &Certificate,
    wanted: &[Claim],
    effort: u64,
    monitor: &dyn Monitor,
) -> Metered<Proved> {
    let mut proved = from_the_certificate(certificate);
    let meter = || Meter::new(monitor, effort * ARGUMENT_WORK);
    let open = |proved: &Proved| {
        let bounds = proved.multiplicity;
        let count = wanted.contains(&Claim::Multiplicity) && bounds.max != Some(bounds.min);
        proved.isolated != Some(false)
            && (count || wanted.contains(&Claim::Isolated) && proved.isolated.is_none())
    };
    let bound = |proved: &mut Proved, at_most: Option<usize>| {
        if let Some(at_most) = at_most {
            proved.isolated = Some(true);
            let bounds = [proved.multiplicity.max, (at_most <= LARGEST_STATED).then_some(at_most)];
            proved.multiplicity.max = bounds.into_iter().flatten().min();
        }
    };

    let undecided = proved.unperturbed.is_none() && wanted.contains(&Claim::Unperturbed);
    if proved.unperturbed != Some(false)
        && (undecided || open(&proved))
        && let Some(root) = within_budget(exact::identify(program, certificate, &meter()))?
    {
        proved.unperturbed = Some(true);
        proved.real = proved.real.or(root.is_rational().then_some(true));
        let mut found = exact::Dimension::default();
        if open(&proved) {
            within_budget(root.dual_space(program, &mut found, &meter()).map(Some))?;
        }
        // With corank d the reduced equations all vanish to second order, so μ ≥ 2^d.
        let at_least = found.at_least.max(1 << found.breadth.min(LARGEST_STATED.ilog2() as usize));
        proved.multiplicity.min = proved.multiplicity.min.max(at_least);
        bound(&mut proved, found.complete.then_some(found.at_least));
        if found.at_least > program.bezout_bound() {
            proved.isolated = Some(false);
        }
    }
    let system =
        Perturbed { program, certificate: Some(certificate).filter(|_| proved.unperturbed != Some(true)) };
    if open(&proved) {
        bound(&mut proved, within_budget(global::multiplicity_at_most(&system, &meter()))?);
    }
    if open(&proved) {
        bound(&mut proved, within_budget(local::multiplicity_at_most(&system, certificate, &meter()))?);
    }
    Ok(proved)
}

/// `true` guarantees that every root of the given system is isolated.
pub(crate) fn all_roots_are_isolated(program: &Program, monitor: &dyn Monitor) -> Metered<bool> {
    let meter = Meter::new(monitor, ARGUMENT_WORK / 4);
    Ok(within_budget(global::multiplicity_at_most(&Perturbed { program, certificate: None }, &meter))?
        .is_some())
}

fn from_the_certificate(certificate: &Certificate) -> Proved {
    let (deflation, layout) = (certificate.system().deflation(), certificate.system().layout());
    let all_zero = |values: Vec<Ball>| match values.iter().all(Ring::is_zero) {
        true => Some(true),
        false => values.iter().any(|value| !value.contains_zero()).then_some(false),
    };
    let b = (layout.variables()..layout.components()).map(|l| certificate.component(l));
    let known = (deflation.factors.is_empty() || deflation.is_breadth_one()).then(|| deflation.dimension());
    Proved {
        real: all_zero((0..layout.variables()).map(|i| certificate.component(i).im).collect()),
        isolated: known.map(|_| true),
        multiplicity: Multiplicity { min: known.unwrap_or(2), max: known },
        unperturbed: all_zero(b.flat_map(|z| [z.re, z.im]).collect()),
    }
}
