//! Proves a region again: where each cluster lies, the count, and that the rest has no root.

use dashu_ratio::RBig;
use viss_proof::boxes::LONGEST_BOUND;
use viss_proof::number::{Span, decimal};
use viss_proof::region::account::inward;

use super::batch::EFFORT_ON_TOTALS;
use super::verdict::{Refusal, require};
use crate::batch::Completeness;
use crate::family::Family;
use crate::region::{Accountant, Entry, count_roots, cover_of_a_result, cover_of_evidence, settled_roots};
use crate::{Argument, Batch, Inside, Monitor, Region, RegionReport, Report, System, Unresolved};

/// The exclusion takes other turns than the search did, and gets this many times its work.
const EFFORT: u64 = 3;

/// The doubles within it.
fn cover(unresolved: &Unresolved, variables: &[String]) -> Option<Vec<Span>> {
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

impl System {
    /// This system within the region that `stored` names.
    fn within_stored(&self, stored: &RegionReport) -> Result<System, Refusal> {
        let region = Region::as_understood(&stored.within, &stored.constraints);
        let system = self.with_equations(&self.equations, false).and_then(|system| system.within(&region));
        system.map_err(|error| Refusal::Invalid(format!("the region cannot be read: {error}")))
    }

    /// The results and the evidence must be true.
    pub(super) fn prove_region(
        &self,
        stored: &RegionReport,
        batch: &Batch,
        monitor: &dyn Monitor,
    ) -> Result<(), Refusal> {
        let named = self.within_stored(stored)?;
        let Some(conditions) = &named.region else { return require(false, "the region cannot be read") };
        for asked in self.region.iter().chain([conditions]) {
            let is_the_same =
                asked.within(&self.variables) == stored.within && asked.constraints == stored.constraints;
            require(is_the_same, "the batch is about another region")?;
        }
        require(batch.paths.is_none(), "a region has no paths")?;
        self.has_these_errors(&stored.uncertainty, &stored.equations)?;
        let family = Family::new(self, stored.uncertainty.clone(), stored.equations.clone());
        let family = family
            .map_err(|error| Refusal::Invalid(format!("the region's errors cannot be read: {error}")))?;
        let accountant = Accountant { system: self, conditions, family: family.as_ref(), monitor };
        let entry = |report: &Report| {
            accountant
                .entry(report)?
                .ok_or_else(|| Refusal::Invalid("a result has no cluster for the region's errors".into()))
        };

        let mut results = Vec::new();
        for (index, listed) in batch.results.iter().enumerate() {
            let own = entry(&listed.report)?;
            let is_right = listed.inside == Inside::Undecided
                || listed.inside == Inside::Proved && own.inside == Some(true);
            require(is_right, &format!("result {index} is not proved to be inside the region"))?;
            results.push(Entry { inside: listed.inside.into(), ..own });
        }
        let evidence: Vec<Entry> = batch.evidence.iter().map(entry).collect::<Result<_, _>>()?;
        let is_complete = stored.unresolved.is_empty();
        require(
            stored.complete == is_complete.then_some(true),
            "`complete` is not what the unresolved boxes give",
        )?;
        require(
            stored.roots == count_roots(results.iter(), is_complete),
            "the region's count is not what the results give",
        )?;
        match stored.complete_by {
            Some(argument) => {
                let found = settled_roots(results.iter(), evidence.iter());
                let effort = if argument == Argument::MixedVolume { EFFORT_ON_TOTALS } else { super::EFFORT };
                let holds =
                    Completeness { program: &self.program, found, effort, monitor }.holds_by(argument)?;
                require(
                    holds && family.is_none() && self.is_square(),
                    "the results and the evidence are not proved to be all the roots",
                )?;
            }
            None => {
                let unresolved: Option<Vec<_>> =
                    stored.unresolved.iter().map(|stored| cover(stored, &self.variables)).collect();
                let mut covers =
                    unresolved.ok_or_else(|| Refusal::Invalid("an unresolved box cannot be read".into()))?;
                covers.extend(results.iter().filter_map(cover_of_a_result));
                covers.extend(
                    evidence
                        .iter()
                        .filter_map(|entry| cover_of_evidence(entry, results.iter(), evidence.iter())),
                );
                require(
                    accountant.has_no_root_outside(covers, EFFORT)?,
                    "the rest of the region is not proved to have no root",
                )?;
            }
        }
        require(
            stored.checksum == stored.own_checksum(),
            "the region has been changed since the batch was made",
        )
    }
}
