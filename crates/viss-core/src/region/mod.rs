//! All the real roots in a region, or the complex ones in rectangles: verify each that the search meets, cut its outer box out, and prove the rest empty.
//!
//! The ledger of `viss-proof` decides what may be cut out, and what has been shown. This only steers it, by `policy`.

mod corners;
mod examine;
mod exclusion;
mod negative_base;
mod newton;
mod periods;
mod policy;
mod purse;
mod roots;
mod series;
mod spreading;
mod stretches;
mod surface;
mod survey;
mod taming;
mod unresolved;

use std::collections::BTreeSet;

use exclusion::Exclusion;
use purse::Purse;
pub(crate) use spreading::Remote;
pub(crate) use survey::{PROGRESS, Survey};
use viss_proof::facts::{Family, Lifted, RootFact};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Span, power_of_two};
use viss_proof::region::{Account, Placed, Question, Searched};
use viss_proof::text::number;

use crate::Monitor;
use crate::problem::{Conditions, Problem, Units, Window};
use crate::prover::Asked;
use crate::shape::{Square, generic_part, independent};

/// All the work that the limits allow for a region or a diagram of this system.
pub(crate) fn budget(system: &Problem) -> u64 {
    policy::WORK_OF_A_UNIT.saturating_mul(system.limits.region_work as u64)
}

/// A question about a region, with what steers its search.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    system: &'a Problem,
    conditions: &'a Conditions,
    /// That of the conditions, or of one period.
    hull: &'a [Span],
    pub question: Question<'a>,
}

impl<'a> Terrain<'a> {
    /// `None` unless the constants are real, or the region has rectangles.
    pub fn new(
        system: &'a Problem,
        family: Option<&'a Family>,
        conditions: &'a Conditions,
    ) -> Option<Terrain<'a>> {
        Some(Terrain {
            system,
            conditions,
            hull: &conditions.hull,
            question: Question::new(system, family, &conditions.inequalities)?,
        })
    }

    /// All of a request's region, and what is searched of it: one period, if it has any.
    pub fn of_a_request(asked: &'a Asked) -> Option<[Terrain<'a>; 2]> {
        let whole = Terrain::new(asked.system, asked.family.as_ref(), asked.conditions()?)?;
        let window = asked.window.get_or_init(|| (!asked.is_of_a_diagram).then(|| whole.window()).flatten());
        Some([
            whole,
            window
                .as_ref()
                .and_then(|window| whole.in_the_window(asked.family.as_ref(), window))
                .unwrap_or(whole),
        ])
    }

    /// The same within one period.
    pub fn in_the_window(self, family: Option<&'a Family>, window: &'a Window) -> Option<Terrain<'a>> {
        Some(Terrain {
            hull: &window.hull,
            question: Question::new(self.system, family, window.repetition.window())?,
            ..self
        })
    }

    /// The bounds, with their values: a root at an edge is often just that.
    fn known_constants(&self) -> Vec<(String, Span)> {
        let region = self.question.region();
        let imaginary = region.rectangles().into_iter().flat_map(|own| own.imaginary()).flatten();
        let texts: BTreeSet<&String> = region.bounds().iter().flatten().flatten().chain(imaginary).collect();
        texts
            .into_iter()
            .filter_map(|text| Some((text.clone(), Span::enclosing(&number(text, 64).ok()?.re))))
            .collect()
    }

    fn patience(&self) -> u64 {
        policy::patience(self.system.limits.region_work)
    }

    /// The cluster of a `root` of the system, or else of a square part's root that was refuted.
    pub fn place(
        &self,
        root: Option<&RootFact>,
        lifted: Option<&Lifted>,
        monitor: &dyn Monitor,
    ) -> Metered<Option<Placed>> {
        match root {
            Some(root) => self.question.place(root, &Meter::new(monitor, policy::PLACING_WORK)),
            None => Ok(lifted.and_then(|lifted| self.question.place_refuted(lifted))),
        }
    }

    /// For more equations than variables, if enough are independent.
    fn square_part(&self, monitor: &dyn Monitor) -> Metered<Option<Square>> {
        let system = self.system;
        if system.equations.len() <= system.variables.len() || self.question.errors().is_some() {
            return Ok(None);
        }
        let rows = independent(system, monitor)?;
        Ok(if rows.len() < system.variables.len() { None } else { generic_part(system, rows, monitor)?.ok() })
    }

    /// With the whole region still to be searched.
    fn exclusion<'s>(
        &self,
        account: Account<'a>,
        square: Option<&'s Square>,
        budget: u64,
        monitor: &'s dyn Monitor,
    ) -> Metered<Option<Exclusion<'a, 's>>>
    where
        'a: 's,
    {
        let mut exclusion =
            Exclusion::new(account, square, self.hull, Purse::new(budget, self.patience()), monitor);
        if let Some((exclusion, natural)) = exclusion.as_mut().zip(Units::of(self.system, monitor)?) {
            let units = exclusion.setting.units.iter_mut().zip(natural.exponents.iter().cycle());
            units.for_each(|(unit, &exponent)| *unit = unit.min(power_of_two(exponent)));
        }
        Ok(exclusion)
    }

    /// Proves that what `account` does not cover has no root, with `effort` times the work of a search. It looks for none.
    pub fn exclude_the_rest(
        &self,
        account: Account<'a>,
        effort: u64,
        monitor: &dyn Monitor,
    ) -> Metered<Option<Searched<'a>>> {
        self.exclude_within(account, effort.saturating_mul(budget(self.system)), monitor)
    }

    fn exclude_within(
        &self,
        account: Account<'a>,
        work: u64,
        monitor: &dyn Monitor,
    ) -> Metered<Option<Searched<'a>>> {
        let square = self.square_part(monitor)?;
        let Some(mut exclusion) = self.exclusion(account, square.as_ref(), work, monitor)? else {
            return Ok(None);
        };
        while exclusion.goes_on() && !exclusion.is_stuck() {
            exclusion.round()?;
        }
        Ok(exclusion.close(|_| Vec::new()))
    }
}
