//! What a list of results proves, between them, of the given system.
//!
//! Roots in boxes that are pairwise disjoint are different, so their numbers add up. Each total takes
//! the boxes in an order of its own, and keeps those that meet none kept before.
//! `complete` has the arguments that they are all.

pub mod cells;
pub mod complete;
pub mod ideal;
mod list;
mod places;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

pub use list::{Complete, Decided, List, Listing, PartList, PrintedCluster, Total};
pub use places::{Place, Places, rank};

use crate::facts::Boxes;

/// A box that is proved to hold a root of the given system.
#[derive(Clone, Debug)]
pub struct Holding {
    pub(crate) place: Place,
    /// At least this many isolated roots are in it, with multiplicity. It may be 0.
    pub(crate) isolated: usize,
    /// Whether the box is that of one root, not that of a cluster.
    is_root: bool,
    /// Whether that root is proved real.
    real: bool,
}

impl Holding {
    pub(crate) fn of_a_cluster(inner: &Boxes, count: usize) -> Option<Holding> {
        Some(Holding { place: Place::of(inner)?, isolated: count, is_root: false, real: false })
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn isolated(&self) -> usize {
        self.isolated
    }

    pub fn is_root(&self) -> bool {
        self.is_root
    }
}

/// Lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub distinct: usize,
    pub real: usize,
    pub not_real: usize,
    pub positive: usize,
    pub with_multiplicity: usize,
    /// The same from boxes of single roots alone. If it reaches all the roots, `distinct` is exact.
    pub in_single_roots: usize,
}

/// The boxes that meet none kept before.
fn apart<'a>(holdings: impl Iterator<Item = &'a Holding>) -> Vec<&'a Holding> {
    let mut kept = Places::new();
    let is_kept =
        |&(number, holding): &(usize, &'a Holding)| kept.add(number, &holding.place, true).is_none();
    holdings.enumerate().filter(is_kept).map(|(_, holding)| holding).collect()
}

impl Totals {
    pub fn new<'a>(holdings: impl IntoIterator<Item = &'a Holding>) -> Totals {
        let mut order: Vec<&Holding> = holdings.into_iter().collect();
        // Two simple roots say more than the cluster around them, and a real root more than its twin.
        order.sort_by_key(|holding| (!holding.is_root, !holding.real, holding.isolated));
        let distinct = apart(order.iter().copied());
        let are_all_apart = distinct.len() == order.len();
        let among = |order: &[&'a Holding], is_wanted: fn(&Holding) -> bool| {
            let wanted = order.iter().copied().filter(|holding| is_wanted(holding));
            if are_all_apart { wanted.collect() } else { apart(wanted) }
        };
        let real = among(&order, |holding| holding.real);
        let not_real = among(&order, |holding| holding.place.is_not_real());
        order.sort_by_key(|holding| Reverse(holding.isolated));
        Totals {
            distinct: distinct.len(),
            real: real.len(),
            not_real: not_real.len(),
            positive: real.iter().filter(|holding| holding.place.is_positive()).count(),
            with_multiplicity: among(&order, |_| true).iter().map(|holding| holding.isolated).sum(),
            in_single_roots: distinct
                .iter()
                .filter(|holding| holding.is_root)
                .map(|holding| holding.isolated)
                .sum(),
        }
    }
}
