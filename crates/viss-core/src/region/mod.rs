//! All the real roots in a region: verify each that the search meets, cut its outer box out, and prove the rest empty.
//!
//! `account` must be right, with the ledger of `viss-proof`. The rest only guesses, and `policy` steers it.

mod account;
mod examine;
mod exclusion;
mod negative_base;
mod newton;
mod policy;
mod request;
mod roots;
mod series;
mod surface;
mod survey;
mod unresolved;

use crate::report::{RegionReport, RootCount, Side, Unresolved};
pub(crate) use account::{
    Accountant, Entry, count_roots, cover_of_a_result, cover_of_evidence, settled_roots,
};
use exclusion::Exclusion;
pub(crate) use request::Conditions;
pub use request::Region;
pub(crate) use survey::Survey;
use viss_proof::meter::Metered;
use viss_proof::number::{Span, power_of_two};

use crate::System;
use crate::shape::{Combinations, generic_combinations};

impl Accountant<'_> {
    fn budget(&self) -> u64 {
        policy::WORK_OF_A_UNIT.saturating_mul(self.system.limits.region_work as u64)
    }

    /// A square system that has every root of one with more equations than variables, if enough are independent.
    fn square_part(&self) -> Metered<Option<(System, Combinations)>> {
        let system = self.system;
        if system.equations.len() <= system.variables.len() || self.family.is_some() {
            return Ok(None);
        }
        let rows = system.independent(self.monitor)?;
        if rows.len() < system.variables.len() {
            return Ok(None);
        }
        let combinations = generic_combinations(system, rows, self.monitor)?;
        Ok(system.square(&combinations, &[]).ok().map(|square| (square, combinations)))
    }

    /// With the whole region still to be searched.
    fn exclusion<'a>(
        &'a self,
        square_part: Option<&'a System>,
        budget: u64,
    ) -> Metered<Option<Exclusion<'a>>> {
        let program = self.family.map_or(&self.system.program, |family| &family.program);
        let square =
            if self.system.is_square() { Some(program) } else { square_part.map(|square| &square.program) };
        let mut exclusion = Exclusion::new(program, square, self.conditions, budget, self.monitor);
        if let Some((exclusion, natural)) = exclusion.as_mut().zip(self.system.units(self.monitor)?) {
            let units = exclusion.setting.units.iter_mut().zip(&natural.exponents);
            units.for_each(|(unit, &exponent)| *unit = unit.min(power_of_two(exponent)));
        }
        Ok(exclusion)
    }

    /// `true` guarantees that every root in the region lies in one of `covers`. It looks for no root.
    pub fn has_no_root_outside(&self, covers: Vec<Vec<Span>>, effort: u64) -> Metered<bool> {
        self.excludes(covers, effort.saturating_mul(self.budget()))
    }

    fn excludes(&self, covers: Vec<Vec<Span>>, work: u64) -> Metered<bool> {
        let square_part = self.square_part()?;
        let exclusion = self.exclusion(square_part.as_ref().map(|(square, _)| square), work)?;
        let Some(mut exclusion) = exclusion else { return Ok(false) };
        exclusion.setting.covers = covers;
        while exclusion.goes_on() && !exclusion.is_stuck() {
            exclusion.round()?;
        }
        Ok(exclusion.close().is_some_and(|left| left.is_empty()))
    }
}
