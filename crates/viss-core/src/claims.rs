//! Chooses the arguments to try beyond the Krawczyk test, and their budgets.

use viss_proof::claims::exact::Identification;
use viss_proof::claims::{self, Root};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::program::Program;

use crate::linear::Numerics;
use crate::{Claim, Monitor, exact};

/// The work allowed for each argument: a few tenths of a second.
const ARGUMENT_WORK: u64 = 400_000_000;
/// A dual space that takes more than this in exact arithmetic is found sooner by primes.
const SMALL_DUAL_SPACE_WORK: u64 = 40_000_000;
/// The dual space of a root that is known to be isolated is sure to end, so it gets this many budgets.
const ISOLATED_SHARE: u64 = 16;
/// An argument that serves only to word a failure gets this part of a budget.
const DOUBTFUL_PART: u64 = 4;

/// The argument that proved isolation without an exact root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Isolation {
    AtInfinity,
    AtOrder(usize),
}

/// What a check needs of the arguments that succeeded.
#[derive(Default)]
pub(crate) struct Evidence {
    pub exact: Option<Identification>,
    pub isolation: Option<Isolation>,
}

#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a> {
    pub program: &'a Program,
    /// Multiplies the budgets.
    pub effort: u64,
    pub monitor: &'a dyn Monitor,
}

impl Arguments<'_> {
    /// Runs an argument that may fail, or run out of its work.
    pub fn run<T>(&self, work: u64, argument: impl FnOnce(&Meter) -> Metered<T>) -> Metered<Option<T>> {
        within_budget(argument(&Meter::new(self.monitor, self.effort * work)).map(Some))
    }

    /// Proves what it can of `root`, with extra work only on `wanted`.
    /// With `exact_for`, the root is wanted exactly in any case, for evaluating those.
    pub fn establish(&self, root: &mut Root, wanted: &[Claim], exact_for: &[&Program]) -> Metered<Evidence> {
        self.establish_from(None, root, wanted, exact_for)
    }

    /// The same, where `exact` is likely to be the root.
    pub fn establish_from(
        &self,
        exact: Option<Identification>,
        root: &mut Root,
        wanted: &[Claim],
        exact_for: &[&Program],
    ) -> Metered<Evidence> {
        let mut evidence = Evidence::default();
        if let Some(exact) = exact
            && self.identify(root, &exact)?
        {
            evidence.exact = Some(exact);
        }
        let open = |root: &Root| {
            let facts = root.facts();
            let count = wanted.contains(&Claim::Multiplicity) && facts.at_most != Some(facts.at_least);
            facts.isolated != Some(false)
                && (count || wanted.contains(&Claim::Isolated) && facts.isolated.is_none())
        };
        let unperturbed = root.facts().unperturbed;
        let undecided = unperturbed.is_none() && wanted.contains(&Claim::Unperturbed);
        if unperturbed != Some(false)
            && evidence.exact.is_none()
            && (undecided || open(root) || !exact_for.is_empty())
            && self.program.inputs() == self.program.size()
        {
            evidence.exact = self
                .run(ARGUMENT_WORK, |meter| exact::identify(self.program, exact_for, root, meter))?
                .flatten();
        }
        let past_bezout = self.program.bezout_bound().saturating_add(1);
        if open(root) {
            self.small_dual_space(root, past_bezout)?;
        }
        if open(root) && self.confirm_isolation(root, Isolation::AtInfinity)? {
            evidence.isolation = Some(Isolation::AtInfinity);
        }
        if open(root) {
            self.large_dual_space(root, past_bezout)?;
        }
        // At an exact root, the dual space has already reached every order that this could.
        if open(root) && evidence.exact.is_none() {
            evidence.isolation = self.isolate_locally(root)?.or(evidence.isolation);
        }
        Ok(evidence)
    }

    pub fn isolate_locally(&self, root: &mut Root) -> Metered<Option<Isolation>> {
        Ok(self.run(ARGUMENT_WORK, |meter| isolating_order(root, meter))?.flatten().map(Isolation::AtOrder))
    }

    pub fn identify(&self, root: &mut Root, evidence: &Identification) -> Metered<bool> {
        Ok(self.run(ARGUMENT_WORK, |meter| root.identify(evidence, meter))? == Some(true))
    }

    pub fn confirm_isolation(&self, root: &mut Root, isolation: Isolation) -> Metered<bool> {
        let confirmed = self.run(ARGUMENT_WORK, |meter| match isolation {
            Isolation::AtInfinity => root.bound_at_infinity::<Numerics>(meter),
            Isolation::AtOrder(order) => {
                Ok(root.bound_at_order::<Numerics>(order, meter)?.is_some_and(|nullity| nullity <= order))
            }
        });
        Ok(confirmed? == Some(true))
    }

    /// Both this and the next stop once the multiplicity is known to be `enough`.
    pub fn small_dual_space(&self, root: &mut Root, enough: usize) -> Metered<()> {
        self.run(SMALL_DUAL_SPACE_WORK, |meter| root.bound_by_dual_space(enough, meter))?;
        if root.facts().isolated.is_none() {
            self.run(SMALL_DUAL_SPACE_WORK, |meter| root.look_along_axes(meter))?;
        }
        Ok(())
    }

    pub fn large_dual_space(&self, root: &mut Root, enough: usize) -> Metered<()> {
        let share = |root: &Root| {
            if root.facts().isolated == Some(true) { ISOLATED_SHARE * ARGUMENT_WORK } else { ARGUMENT_WORK }
        };
        let first = share(root);
        // The first prime may prove isolation, and leave too little for the others.
        if self.run(first, |meter| exact::bound_by_primes(root, enough, meter))?.is_none()
            && share(root) > first
        {
            self.run(share(root), |meter| exact::bound_by_primes(root, enough, meter))?;
        }
        Ok(())
    }

    /// `true` guarantees that every root of the given system is isolated.
    pub fn all_roots_are_isolated(&self) -> Metered<bool> {
        Ok(self.run(ARGUMENT_WORK / DOUBTFUL_PART, |meter| {
            claims::all_roots_are_isolated::<Numerics>(self.program, meter)
        })? == Some(true))
    }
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
