//! The ends of paths, and which of them lie side by side.

use std::collections::BTreeMap;

use viss_proof::number::{Approx, Ring, largest};

use super::homotopy::Z;

/// Ends that are this many times their errors apart, or less, are taken for the same root at first.
const SAME_END: f64 = 4.0;

/// The end of a path.
#[derive(Clone)]
pub(super) struct Start {
    pub point: Vec<Z>,
    /// About how far it is from its root, relative to its size.
    pub error: f64,
}

impl Start {
    pub fn scale(&self) -> f64 {
        largest(self.point.iter().map(Approx::size)).max(1.0)
    }

    fn is_beside(&self, other: &Start) -> bool {
        let within = SAME_END * (self.error + other.error.min(self.error)) * self.scale();
        self.point.iter().zip(&other.point).all(|(a, b)| a.sub(b).size() <= within)
    }

    /// On a line of no special direction. It moves no more than the coordinates do.
    fn projection(&self) -> f64 {
        let along = |(z, index): (&Z, u32)| z.re * f64::from(index).sin() + z.im * f64::from(index).cos();
        self.point.iter().zip(1..).map(along).sum::<f64>() / self.point.len() as f64
    }
}

/// Points by their projections, each with the number of ends that it can still account for.
#[derive(Clone, Default)]
pub(super) struct Roots(BTreeMap<(i64, usize), (Start, usize)>);

impl Roots {
    pub fn add(&mut self, root: Start, room: usize) {
        self.0.insert((viss_proof::totals::rank(root.projection()), self.0.len()), (root, room));
    }

    /// Whether `start` is beside one of them that has room for it.
    pub fn absorb(&mut self, start: &Start) -> bool {
        let (along, reach) = (start.projection(), 2.0 * SAME_END * start.error * start.scale());
        let [from, to] = [along - reach, along + reach].map(viss_proof::totals::rank);
        let mut near = self.0.range_mut((from, 0)..=(to.max(from), usize::MAX)).map(|(_, entry)| entry);
        near.find(|(root, room)| *room > 0 && start.is_beside(root)).map(|(_, room)| *room -= 1).is_some()
    }
}
