//! What a list of results proves, between them, of the given system.
//!
//! Roots in boxes that are pairwise disjoint are different, so their numbers add up. Each total takes
//! the boxes in an order of its own, and keeps those that meet none kept before.
//!
//! **Completeness.** The isolated roots of a polynomial system, with multiplicity, and the degrees of
//! its other components add up to at most the product of its degrees (Bézout's inequality). So once
//! the isolated roots reach that product, there is no other root of any kind.

mod places;

use std::cmp::Reverse;

pub use places::{Place, Places, rank};

use crate::program::Program;

/// A box that is proved to hold a root of the given system.
#[derive(Clone, Debug)]
pub struct Holding {
    pub place: Place,
    /// At least this many isolated roots are in it, with multiplicity. It may be 0.
    pub isolated: usize,
    /// Whether the box is that of one root, not that of a cluster.
    pub is_root: bool,
    /// Whether that root is proved real.
    pub real: bool,
}

/// Lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub distinct: usize,
    pub real: usize,
    pub positive: usize,
    pub with_multiplicity: usize,
    /// `true` guarantees that there is no other root.
    pub complete: bool,
}

/// The sum of `weight` over the boxes that are kept.
fn add_up<'a>(holdings: impl Iterator<Item = &'a Holding>, weight: impl Fn(&Holding) -> usize) -> usize {
    let mut kept = Places::new();
    holdings
        .enumerate()
        .filter(|&(number, holding)| kept.add(number, &holding.place, true).is_none())
        .map(|(_, holding)| weight(holding))
        .sum()
}

impl Totals {
    pub fn new(program: &Program, holdings: &[Holding]) -> Totals {
        let mut order: Vec<&Holding> = holdings.iter().collect();
        // Two simple roots say more than the cluster around them, and a real root more than its twin.
        order.sort_by_key(|holding| (!holding.is_root, !holding.real, holding.isolated));
        let distinct = add_up(order.iter().copied(), |_| 1);
        let real = || order.iter().copied().filter(|holding| holding.real);
        let (real, positive) =
            (add_up(real(), |_| 1), add_up(real(), |holding| holding.place.is_positive().into()));
        order.sort_by_key(|holding| Reverse(holding.isolated));
        let with_multiplicity = add_up(order.iter().copied(), |holding| holding.isolated);
        let complete = with_multiplicity > 0 && with_multiplicity == program.bezout_bound();
        Totals { distinct, real, positive, with_multiplicity, complete }
    }
}
