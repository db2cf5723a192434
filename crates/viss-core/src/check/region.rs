//! Proves a region again: where each cluster lies, the count, and that the rest has no root.

use dashu_ratio::RBig;
use viss_proof::boxes::{LONGEST_BOUND, inward};
use viss_proof::facts::Family;
use viss_proof::meter::Metered;
use viss_proof::number::{Span, decimal};
use viss_proof::region::{Account, Repetition, Searched};

use super::batch::bound_again;
use super::verdict::{Refusal, require};
use super::{Checked, Checker};
use crate::completeness::Completeness;
use crate::problem::{Conditions, Problem, Window};
use crate::region::Terrain;
use crate::{Batch, Error, Inside, Period, Region, RegionReport, Unresolved};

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
    let imaginary = unresolved.sides.iter().filter_map(|stored| stored.im.as_ref());
    unresolved.sides.iter().map(|stored| &stored.re).chain(imaginary).map(side).collect()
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
        let region = Region::as_understood(&stored.within, &stored.constraints)
            .with_imaginary_parts(&stored.imaginary);
        let is_plain = stored.imaginary.is_empty()
            && stored.periods.is_empty()
            && stored.stretches.is_empty()
            && stored.clearings.is_empty();
        require(is_plain || batch.format >= Some(4), "the region has fields of a later format")?;
        // A system that has a region of its own is checked in that.
        let named = system.region.is_none().then(|| Problem::from(system.given.clone()).within(&region));
        let named = named.transpose().map_err(unreadable)?;
        let plain = named.as_ref().unwrap_or(system).region.as_ref();
        let uncertain = system.region_within_errors(stored.uncertainty.as_ref()).map_err(unreadable)?;
        let is_stored = |own: &Conditions| {
            own.within(&system.variables) == stored.within
                && own.constraints() == stored.constraints
                && own.imaginary_parts(&system.variables) == stored.imaginary
                && own.imaginary.iter().all(Option::is_some)
        };
        // Format 3 names a region without the relative errors of its constants, and must hold with them all the same.
        let asked = uncertain.as_ref().filter(|_| batch.format >= Some(4)).or(plain);
        let asked = asked
            .filter(|own| is_stored(own))
            .ok_or_else(|| Refusal::Invalid("the batch is about another region".into()))?;
        require(batch.paths.is_none(), "a region has no paths")?;
        self.has_these_errors(stored.errors())?;
        let family = Family::new(system, stored.errors())
            .map_err(|error| Refusal::Invalid(format!("the region's errors cannot be read: {error}")))?;
        let terrain = uncertain.as_ref().or(plain).and_then(|own| Terrain::new(system, family.as_ref(), own));
        let terrain =
            terrain.ok_or_else(|| Refusal::Invalid("within its errors the system is not real".into()))?;

        let window = self.window_of(stored, terrain, asked)?;
        let terrain =
            window.as_ref().and_then(|own| terrain.in_the_window(family.as_ref(), own)).unwrap_or(terrain);
        let mut account = self.account_of(terrain, batch, results, evidence)?;
        self.prove_sets(stored, &mut account)?;
        let open = stored.unresolved.iter().filter(|own| !own.described);
        for unresolved in open.clone() {
            let sides =
                cover(unresolved, &system.variables).filter(|sides| sides.len() == terrain.question.sides());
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
        let causes: Vec<String> = open.map(|own| own.reason.clone()).collect();
        let own = RegionReport::of(
            &searched,
            &causes,
            (asked, window.as_ref().map(|own| &own.repetition)),
            &system.variables,
        );
        require(
            (stored.roots, stored.listed) == (own.roots, own.listed),
            "the region's count is not what the results give",
        )?;
        let described = |region: &RegionReport| {
            region.unresolved.iter().filter(|own| own.described).cloned().collect::<Vec<_>>()
        };
        require(
            stored.periods == own.periods
                && stored.stretches == own.stretches
                && described(stored) == described(&own),
            "the periods or the stretches are not those that were proved",
        )?;
        keep(&searched)?;
        require(
            stored.checksum == stored.own_checksum(),
            "the region has been changed since the batch was made",
        )
    }

    fn window_of(
        &self,
        stored: &RegionReport,
        terrain: Terrain,
        asked: &Conditions,
    ) -> Result<Option<Window>, Refusal> {
        let length = |own: &Period| {
            Some((self.system.variables.iter().position(|name| *name == own.variable)?, own.length.clone()))
        };
        let lengths: Option<Vec<_>> = stored.periods.iter().map(length).collect();
        let repetition = lengths.and_then(|lengths| Repetition::new(terrain.question, &lengths));
        require(
            repetition.is_some() || stored.periods.is_empty(),
            "the claim `periods` could not be proved",
        )?;
        Ok(repetition.map(|repetition| Window::new(repetition, asked)))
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
