//! Proves a region again: where each cluster lies, the count, and that the rest has no root.

use dashu_ratio::RBig;
use viss_proof::boxes::LONGEST_BOUND;
use viss_proof::facts::Family;
use viss_proof::meter::Metered;
use viss_proof::number::{Span, decimal};
use viss_proof::region::{Account, Searched, inward};

use super::batch::bound_again;
use super::verdict::{Refusal, require};
use super::{Checked, Checker};
use crate::completeness::Completeness;
use crate::problem::{Conditions, Problem};
use crate::region::Terrain;
use crate::{Batch, Error, Inside, Region, RegionReport, RootCount, Unresolved};

/// The exclusion takes other turns than the search did, and gets this many times its work.
pub(super) const EFFORT: u64 = 3;

/// The doubles within it.
pub(super) fn cover(unresolved: &Unresolved, variables: &[String]) -> Option<Vec<Span>> {
    unresolved.sides.iter().map(|side| &side.name).eq(variables).then_some(())?;
    let side = |[lower, upper]: &[Option<String>; 2]| {
        let end = |text: &Option<String>| {
            text.as_ref().map_or(Some(RBig::ZERO), |text| decimal::read(text, LONGEST_BOUND))
        };
        let Span { lo, hi } = inward(&[end(lower)?, end(upper)?]);
        Some(Span {
            lo: lower.as_ref().map_or(f64::NEG_INFINITY, |_| lo),
            hi: upper.as_ref().map_or(f64::INFINITY, |_| hi),
        })
    };
    unresolved.sides.iter().map(|stored| side(&stored.re)).collect()
}

pub(super) type KeepRegion<'k> = &'k mut dyn FnMut(&Searched) -> Metered<()>;

fn unreadable(error: Error) -> Refusal {
    Refusal::Invalid(format!("the region cannot be read: {error}"))
}

impl Checker<'_> {
    pub(super) fn prove_region(
        &self,
        stored: &RegionReport,
        batch: &Batch,
        results: &[Checked],
        evidence: &[Checked],
        keep: KeepRegion,
    ) -> Result<(), Refusal> {
        let Checker { system, monitor } = *self;
        let region = Region::as_understood(&stored.within, &stored.constraints);
        // A system that has a region of its own is checked in that.
        let named = system.region.is_none().then(|| Problem::from(system.given.clone()).within(&region));
        let named = named.transpose().map_err(unreadable)?;
        let plain = named.as_ref().unwrap_or(system).region.as_ref();
        let uncertain = system.region_within_errors(stored.uncertainty.as_ref()).map_err(unreadable)?;
        let is_stored = |own: &Conditions| {
            own.within(&system.variables) == stored.within && own.constraints() == stored.constraints
        };
        // Format 3 names a region without the relative errors of its constants, and must hold with them all the same.
        let asked = uncertain.as_ref().filter(|_| batch.format >= Some(4)).or(plain);
        require(asked.is_some_and(is_stored), "the batch is about another region")?;
        require(batch.paths.is_none(), "a region has no paths")?;
        self.has_these_errors(stored.errors())?;
        let family = Family::new(system, stored.errors())
            .map_err(|error| Refusal::Invalid(format!("the region's errors cannot be read: {error}")))?;
        let terrain = uncertain.as_ref().or(plain).and_then(|own| Terrain::new(system, family.as_ref(), own));
        let terrain =
            terrain.ok_or_else(|| Refusal::Invalid("within its errors the system is not real".into()))?;

        let mut account = self.account_of(terrain, batch, results, evidence)?;
        for unresolved in &stored.unresolved {
            let sides = cover(unresolved, &system.variables);
            account.leave_unresolved(
                sides.ok_or_else(|| Refusal::Invalid("an unresolved box cannot be read".into()))?,
            );
        }
        require(
            stored.complete == stored.unresolved.is_empty().then_some(true),
            "`complete` is not what the unresolved boxes give",
        )?;
        let (searched, otherwise) = match stored.complete_by {
            Some(argument) => {
                let bound = bound_again(
                    Completeness::new(&system.program, account.settled_roots(), monitor),
                    argument,
                )?;
                let searched = bound.and_then(|bound| account.close_by(&bound));
                (searched, "the results and the evidence are not proved to be all the roots")
            }
            None => (
                terrain.exclude_the_rest(account, EFFORT, monitor)?,
                "the rest of the region is not proved to have no root",
            ),
        };
        let searched = searched.ok_or_else(|| Refusal::Invalid(otherwise.into()))?;
        require(stored.roots == RootCount::of(&searched), "the region's count is not what the results give")?;
        keep(&searched)?;
        require(
            stored.checksum == stored.own_checksum(),
            "the region has been changed since the batch was made",
        )
    }

    fn account_of<'t>(
        &self,
        terrain: Terrain<'t>,
        batch: &Batch,
        results: &[Checked],
        evidence: &[Checked],
    ) -> Result<Account<'t>, Refusal> {
        let place = |own: &Checked| {
            let placed = terrain.place(own.root.as_ref(), own.lifted.as_ref(), self.monitor)?;
            placed.ok_or_else(|| Refusal::Invalid("a result has no cluster for the region's errors".into()))
        };
        let mut account = Account::new(terrain.question);
        for (index, (listed, own)) in batch.results.iter().zip(results).enumerate() {
            let placed =
                if listed.inside == Inside::Undecided { place(own)?.left_undecided() } else { place(own)? };
            let is_right = Inside::of(&placed) == listed.inside && account.list(placed);
            require(is_right, &format!("result {index} is not proved to be inside the region"))?;
        }
        let mut placed = evidence.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        placed.retain(|own| !account.set_aside(own.clone()));
        // What is not outside must be a cluster that was split. If it is not, its roots are found in the rest.
        for whole in &placed {
            account.cover_around(whole);
        }
        Ok(account)
    }
}
