//! Chooses the arguments to try beyond the Krawczyk test, and their budgets.

use viss_proof::claims::{self, Facts, Root};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::program::Program;

use crate::linear::Numerics;
use crate::{Claim, Monitor, exact};

/// The work allowed for each argument: a few tenths of a second.
const ARGUMENT_WORK: u64 = 400_000_000;

/// Everything that can be proved of the certificate's root, with extra work only on `wanted`.
/// `effort` multiplies the budgets.
pub(crate) fn establish(
    program: &Program,
    certificate: &Certificate,
    wanted: &[Claim],
    effort: u64,
    monitor: &dyn Monitor,
) -> Metered<Facts> {
    let mut root = Root::new(program, certificate);
    let meter = || Meter::new(monitor, effort * ARGUMENT_WORK);
    let open = |root: &Root| {
        let facts = root.facts();
        let count = wanted.contains(&Claim::Multiplicity) && facts.at_most != Some(facts.at_least);
        facts.isolated != Some(false)
            && (count || wanted.contains(&Claim::Isolated) && facts.isolated.is_none())
    };

    let unperturbed = root.facts().unperturbed;
    let undecided = unperturbed.is_none() && wanted.contains(&Claim::Unperturbed);
    if unperturbed != Some(false)
        && (undecided || open(&root))
        && within_budget(exact::identify(program, certificate, &mut root, &meter()))?.is_some()
        && open(&root)
    {
        within_budget(root.bound_by_dual_space(&meter()).map(Some))?;
    }
    if open(&root) {
        within_budget(root.bound_at_infinity::<Numerics>(&meter()).map(Some))?;
    }
    if open(&root) {
        within_budget(isolating_order(&mut root, &meter()))?;
    }
    Ok(root.facts())
}

/// The order of a Macaulay matrix that has proved `root` isolated.
fn isolating_order(root: &mut Root, meter: &Meter) -> Metered<Option<usize>> {
    let mut order = 2;
    loop {
        match root.bound_at_order::<Numerics>(order, meter)? {
            // The nullity does not fall as the order rises, so no order below it can do.
            Some(nullity) if nullity > order => order = nullity,
            nullity => return Ok(nullity.map(|_| order)),
        }
    }
}

/// `true` guarantees that every root of the given system is isolated.
pub(crate) fn all_roots_are_isolated(program: &Program, monitor: &dyn Monitor) -> Metered<bool> {
    let meter = Meter::new(monitor, ARGUMENT_WORK / 4);
    Ok(within_budget(claims::all_roots_are_isolated::<Numerics>(program, &meter).map(Some))? == Some(true))
}
