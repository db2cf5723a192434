//! From single roots to the totals of a list, and from those of a square part to a bound for the whole system.

use super::complete::{Argument, RootBound};
use super::{Holding, Place, Totals};
use crate::claims::Facts;
use crate::facts::{Boxes, Cluster, Family, Given, Lifted, Part, RootFact, StatedErrors, Subject};
use crate::program::Identity;

/// What one root adds to the totals of its system.
#[derive(Clone, Default)]
pub struct Listing {
    /// `None` for one that is taken on trust.
    subject: Option<Subject>,
    place: Option<Place>,
    holdings: Vec<Holding>,
    /// Its cluster, if that holds within errors, and those errors if they are known.
    within_errors: Option<(Option<StatedErrors>, Holding)>,
}

/// A cluster as it was printed.
pub struct PrintedCluster {
    pub count: usize,
    pub inner: Boxes,
    pub has_errors: bool,
    /// A brief result leaves them out.
    pub errors: Option<StatedErrors>,
    /// If its roots are all one point, whether that is proved to be real.
    pub one_root: Option<bool>,
    pub is_real_only: bool,
}

impl From<&RootFact> for Listing {
    fn from(root: &RootFact) -> Listing {
        let cluster =
            root.cluster.as_ref().map(|Cluster { count, inner, errors, one_root, is_real_only, .. }| {
                PrintedCluster {
                    count: *count,
                    inner: inner.clone(),
                    has_errors: errors.is_some(),
                    errors: errors.clone(),
                    one_root: one_root.as_ref().map(|own| own.is_real),
                    is_real_only: *is_real_only,
                }
            });
        Listing { subject: Some(root.subject.clone()), ..Listing::on_trust(root.facts, &root.x, cluster) }
    }
}

impl Listing {
    /// From a result that was printed and is not proved again. This is the one way in for what is no fact: the totals
    /// that it enters hold only if that result is true, and is of the list's system.
    pub fn on_trust(facts: Facts, x: &Boxes, cluster: Option<PrintedCluster>) -> Listing {
        let Some(place) = Place::of(x) else { return Listing::default() };
        let mut listing = Listing { place: Some(place.clone()), ..Listing::default() };
        let is_given = facts.unperturbed == Some(true);
        let isolated = if facts.isolated == Some(true) { facts.at_least } else { 0 };
        if is_given {
            listing.holdings.push(Holding { place, isolated, is_root: true, real: facts.real == Some(true) });
        }
        let is_just_the_root =
            |own: &PrintedCluster| !own.has_errors && is_given && own.count == isolated && own.inner == *x;
        if let Some(cluster) =
            cluster.filter(|own| own.count > 0 && !own.is_real_only && !is_just_the_root(own))
            && let Some(holding) = Holding::of_a_cluster(&cluster.inner, cluster.count)
        {
            listing.within_errors = cluster.has_errors.then(|| (cluster.errors, holding.clone()));
            listing.holdings.push(Holding {
                is_root: cluster.one_root.is_some(),
                real: cluster.one_root == Some(true),
                ..holding
            });
        }
        listing
    }

    /// The box of x.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    pub fn holdings(&self) -> &[Holding] {
        &self.holdings
    }

    pub fn has_errors(&self) -> bool {
        self.within_errors.is_some()
    }
}

/// The roots of one system that are known so far.
pub struct List<'a> {
    given: &'a Given,
    holdings: Vec<Holding>,
    /// Those that were asked for, or else those of the first cluster that has any.
    errors: Option<StatedErrors>,
    within_errors: Vec<Holding>,
}

impl<'a> List<'a> {
    pub fn new(given: &'a Given, errors: Option<StatedErrors>) -> List<'a> {
        List { given, holdings: Vec::new(), errors, within_errors: Vec::new() }
    }

    /// A root of another system adds nothing, and a cluster within other errors adds only to the system as written.
    pub fn add(&mut self, listing: Listing) {
        if listing.subject.is_some_and(|subject| subject != self.given.subject) {
            return;
        }
        if let Some((errors, holding)) = listing.within_errors
            && errors.is_none_or(|errors| *self.errors.get_or_insert_with(|| errors.clone()) == errors)
        {
            self.within_errors.push(holding);
        }
        self.holdings.extend(listing.holdings);
    }

    pub fn as_written(&self) -> Total {
        Total { program: Some(self.given.program.identity()), counts: Totals::new(&self.holdings) }
    }

    /// What holds for every system within the errors, and the family of those where it is known.
    pub fn within_errors(&self) -> (Total, Option<Family>) {
        let family = self.errors.clone().and_then(|errors| Family::new(self.given, errors).ok()?);
        let program = family.as_ref().map(|family| family.program().identity());
        (Total { program, counts: Totals::new(&self.within_errors) }, family)
    }
}

/// A system has at least these roots.
#[derive(Clone, Copy)]
pub struct Total {
    program: Option<Identity>,
    counts: Totals,
}

/// And it has no other.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Complete {
    pub argument: Argument,
    /// Whether the number of distinct roots is exact too.
    pub distinct_is_exact: bool,
}

impl Total {
    pub fn counts(&self) -> Totals {
        self.counts
    }

    /// Success guarantees that the system has no other root. Failure claims nothing.
    pub fn complete_by(&self, bound: &RootBound) -> Option<Complete> {
        let Totals { with_multiplicity, in_single_roots, .. } = self.counts;
        bound.is_reached(self.program?, with_multiplicity).then(|| Complete {
            argument: bound.argument(),
            distinct_is_exact: in_single_roots == with_multiplicity,
        })
    }
}

/// A cluster of a square part, and how many of its roots are those of the whole system.
#[derive(Clone)]
pub struct Decided {
    subjects: [Subject; 2],
    holding: Holding,
    of_the_whole: usize,
}

impl Decided {
    /// `None` unless every root of the part's cluster is decided.
    pub fn of(lifted: &Lifted) -> Option<Decided> {
        let own = lifted.cluster.as_ref()?;
        let confirmed = lifted.root().and_then(RootFact::cluster).map(Cluster::count);
        Some(Decided {
            subjects: [lifted.whole.clone(), lifted.part.clone()],
            holding: Holding::of_a_cluster(&own.inner, own.count)?,
            of_the_whole: confirmed.or(lifted.refutes_a_cluster().then_some(0))?,
        })
    }
}

/// The decided clusters of one square part. Those of any other are left out.
pub struct PartList<'a> {
    part: &'a Part,
    decided: Vec<&'a Decided>,
}

impl<'a> PartList<'a> {
    pub fn new(part: &'a Part, decided: &'a [Decided]) -> PartList<'a> {
        let subjects = [part.whole.subject.clone(), part.square().subject.clone()];
        PartList { part, decided: decided.iter().filter(|decided| decided.subjects == subjects).collect() }
    }

    /// The part's own roots among them, with multiplicity.
    pub fn roots(&self) -> usize {
        Totals::new(self.decided.iter().map(|decided| &decided.holding)).with_multiplicity
    }

    /// If they are all the part's roots by `bound`, the whole system has only those that were confirmed.
    pub fn bound_for_the_whole(&self, bound: &RootBound) -> Option<RootBound> {
        let confirmed = self.decided.iter().map(|decided| decided.of_the_whole).sum();
        bound
            .is_reached(self.part.square().program.identity(), self.roots())
            .then(|| RootBound::new(self.part.whole.program.identity(), confirmed, Argument::SquarePart))
    }
}
