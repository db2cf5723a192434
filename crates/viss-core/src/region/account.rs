//! From true results to what they say of a region. A solve and its check both come through here, and it must be right.

use viss_proof::boxes;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::Span;
use viss_proof::region::account::Cluster;
use viss_proof::totals::{Holding, Place, Totals};

use super::{Conditions, RootCount};
use crate::family::Family;
use crate::report::read_boxes;
use crate::{Monitor, Report, Status, System};

/// The work allowed for the conditions at one root.
const WORK: u64 = 400_000_000;

/// A cluster, and where it lies.
pub(crate) struct Entry {
    pub cluster: Cluster,
    /// As [`Cluster::is_inside`].
    pub inside: Option<bool>,
    /// Its inner box, with its count.
    pub holding: Holding,
}

#[derive(Clone, Copy)]
pub(crate) struct Accountant<'a> {
    pub system: &'a System,
    pub conditions: &'a Conditions,
    pub family: Option<&'a Family>,
    pub monitor: &'a dyn Monitor,
}

impl Accountant<'_> {
    /// `None` unless it has a cluster for just these errors. One that is not verified must be a refuted square part.
    pub fn entry(&self, report: &Report) -> Metered<Option<Entry>> {
        let is_refuted = report.status == Status::NotVerified;
        let own = report.square_part.as_ref().map_or(report, |part| &part.result);
        let claims = if is_refuted { own } else { report };
        let Some((cluster, place)) = self.cluster(claims, own) else { return Ok(None) };
        let meter = Meter::new(self.monitor, WORK);
        let inside = if is_refuted {
            Some(false)
        } else {
            within_budget(cluster.is_inside(&self.conditions.all, &meter))?
        };
        let holding = Holding { place, isolated: cluster.count, is_root: false, real: false };
        Ok(Some(Entry { cluster, inside, holding }))
    }

    /// `own` has the witness.
    fn cluster(&self, report: &Report, own: &Report) -> Option<(Cluster, Place)> {
        let (stored, proved) = report.cluster.as_ref().zip(report.proved)?;
        let errors = self.family.map_or((&None, &None), |family| (&family.relative, &family.equations));
        (errors == (&stored.uncertainty, &stored.equations)).then_some(())?;
        let inner = read_boxes(&stored.inner)?;
        let outer = read_boxes(&stored.outer)?;
        let x = read_boxes(&report.inclusion.as_ref()?.x)?;
        let has_its_root = self.family.is_none()
            && proved.unperturbed == Some(true)
            && x.iter().zip(&outer).all(|(x, outer)| boxes::lies_within(x, outer));
        let is_just_its_root =
            has_its_root && proved.isolated == Some(true) && proved.multiplicity.min == stored.count;
        let cluster = Cluster {
            count: stored.count,
            inner,
            outer,
            is_one_root: is_just_its_root || stored.count == 1,
            has_a_real_root: has_its_root && proved.real == Some(true),
            exact: own
                .witness
                .as_ref()
                .filter(|_| is_just_its_root)
                .and_then(|witness| witness.exact_root(self.system)),
        };
        Some((cluster, Place::new(stored.inner.iter().flat_map(|z| [&z.re, &z.im]))?))
    }
}

/// The box that may be cut out for `entry`, given the `results` and the rest of the `evidence`.
pub(crate) fn cover_of_evidence<'a>(
    entry: &Entry,
    results: impl Iterator<Item = &'a Entry>,
    evidence: impl Iterator<Item = &'a Entry>,
) -> Option<Vec<Span>> {
    if entry.inside == Some(false) {
        return cover_of_a_result(entry);
    }
    let settled = results.chain(evidence.filter(|other| other.inside == Some(false)));
    entry.cluster.cover(settled.map(|other| &other.cluster))
}

pub(crate) fn cover_of_a_result(entry: &Entry) -> Option<Vec<Span>> {
    entry.cluster.cover(std::iter::once(&entry.cluster))
}

/// Bounds on the real roots in the region. With `is_complete`, those must all be in these results.
pub(crate) fn count_roots<'a>(
    results: impl Iterator<Item = &'a Entry> + Clone,
    is_complete: bool,
) -> RootCount {
    let certain =
        results.clone().filter(|entry| entry.inside == Some(true) && entry.cluster.real_roots()[0] > 0);
    let most = results.map(|entry| entry.cluster.real_roots()[1]).sum();
    RootCount {
        min: Totals::new(certain.map(|entry| &entry.holding)).distinct,
        max: is_complete.then_some(most),
    }
}

/// The complex roots, with multiplicity, in the results and in the evidence that lies outside the region.
pub(crate) fn settled_roots<'a>(
    results: impl Iterator<Item = &'a Entry>,
    evidence: impl Iterator<Item = &'a Entry>,
) -> usize {
    let settled = results.chain(evidence.filter(|entry| entry.inside == Some(false)));
    Totals::new(settled.map(|entry| &entry.holding)).with_multiplicity
}
