//! Proves again what rests on a point in closed form, or on the factors of the equations.

use viss_proof::facts::{self, Corner, RootFact};
use viss_proof::meter::Meter;
use viss_proof::region::{self, Account};

use super::root::{are_named, not_proved};
use super::verdict::{Refusal, require};
use super::{Checker, EFFORT};
use crate::prover::CLOSED_FORM_WORK;
use crate::report::bounds_of;
use crate::{Cluster, RegionReport, Report};

const OF_A_LATER_FORMAT: &str = "the result has fields of a later format";

impl Checker<'_> {
    fn meter(&self) -> Meter<'_> {
        Meter::new(self.monitor, EFFORT * CLOSED_FORM_WORK)
    }

    /// Gives the cluster of `fact` what is stored of its one root.
    pub(super) fn prove_one_root(
        &self,
        stored: &Cluster,
        fact: &mut RootFact,
        format: u32,
    ) -> Result<(), Refusal> {
        require(format >= 4 || !stored.one_root, OF_A_LATER_FORMAT)?;
        match &stored.exact {
            Some(texts) => require(
                fact.name(self.system, texts, &self.meter())?,
                "the claim `exact` could not be proved",
            )?,
            None if stored.one_root => drop(fact.unite_by_factors(self.system, &self.meter())?),
            None => {}
        }
        let own = fact.cluster().map(|cluster| Cluster::of(cluster, &self.system.variables));
        let claims = |own: &Cluster| (own.one_root, own.real, own.real_only);
        if own.as_ref().map(claims) == Some(claims(stored)) { Ok(()) } else { Err(not_proved("one_root")) }
    }

    pub(super) fn prove_corner(&self, report: &Report) -> Result<RootFact, Refusal> {
        require(report.format >= 4, OF_A_LATER_FORMAT)?;
        let cluster = report.cluster.as_ref().ok_or_else(|| not_proved("cluster"))?;
        let boxes = [&cluster.inner, &cluster.outer].map(|boxes| bounds_of(boxes));
        let corner = match &cluster.exact {
            Some(texts) => Corner::at(self.system, texts, boxes, &self.meter())?,
            None => Corner::of_a_factor(self.system, boxes).map(Corner::Root),
        };
        let Some(Corner::Root(root)) = corner else { return Err(not_proved("cluster")) };
        let printed = Report { format: report.format, ..Report::of_a_corner(self.system, &root) };
        require(printed == *report, "the result does not say what follows from its cluster").map(|()| root)
    }

    /// Adds the clearings and the stretches of a region to its account.
    pub(super) fn prove_sets(&self, stored: &RegionReport, account: &mut Account) -> Result<(), Refusal> {
        for clearing in &stored.clearings {
            let boxes = bounds_of(&clearing.sides);
            let proved = match account.question().is_in_the_plane() {
                true => facts::Clearing::of_a_pole(self.system, &clearing.point, boxes, &self.meter())?
                    .map(Corner::Clear),
                false => Corner::at(self.system, &clearing.point, [boxes.clone(), boxes], &self.meter())?,
            };
            let is_clear = matches!(proved, Some(Corner::Clear(own)) if account.clear(own.clone()));
            require(
                is_clear && are_named(&clearing.sides, &self.system.variables),
                "a clearing is not proved to have no root",
            )?;
        }
        for stretch in &stored.stretches {
            let proved = region::Stretch::new(account.question(), &stretch.outline(), &self.meter())?;
            require(
                proved.is_some_and(|own| account.add_stretch(own)),
                "a stretch is not proved to be of roots",
            )?;
        }
        Ok(())
    }
}
