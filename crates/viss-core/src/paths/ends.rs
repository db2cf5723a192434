//! The ends of paths, and which of them lie side by side.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use viss_proof::number::{Approx, Cx, Ring};
use viss_proof::totals::rank;

pub(crate) type Z = Cx<f64>;

/// Ends that are this many times their errors apart, or less, are taken for the same root at first.
const SAME_END: f64 = 4.0;
/// Each end's relative error is taken to be between these two.
const LEAST_ERROR: f64 = 1e-13;
pub(crate) const LARGEST_ERROR: f64 = 1e-2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum End {
    Near(Spot),
    /// Precision ran out before it was clear where the path goes.
    Lost(Option<Spot>),
    /// With whether it was followed so far that more precision would hardly change that.
    Infinite(bool),
}

/// About where a root is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spot {
    /// For each coordinate, its real and imaginary part and its error.
    coordinates: Vec<[f64; 3]>,
    /// The largest of those errors, relative to the coordinates.
    pub error: f64,
}

impl Spot {
    /// The error of coordinate i is relative to `size(i)`. `None` unless all is finite.
    pub fn new(point: &[Z], error: f64, size: impl Fn(usize) -> f64) -> Option<Spot> {
        let error = if error.is_nan() { LARGEST_ERROR } else { error.clamp(LEAST_ERROR, LARGEST_ERROR) };
        let coordinates: Vec<[f64; 3]> =
            point.iter().enumerate().map(|(i, z)| [z.re, z.im, error * size(i)]).collect();
        coordinates.iter().flatten().all(|x| x.is_finite()).then_some(Spot { coordinates, error })
    }

    pub fn point(&self) -> Vec<Z> {
        self.coordinates.iter().map(|&[re, im, _]| Cx { re, im }).collect()
    }

    fn is_beside(&self, other: &Spot) -> bool {
        let is_near = |(a, b): (&[f64; 3], &[f64; 3])| {
            Cx { re: a[0], im: a[1] }.sub(&Cx { re: b[0], im: b[1] }).size()
                <= SAME_END * (a[2] + b[2].min(a[2]))
        };
        self.coordinates.iter().zip(&other.coordinates).all(is_near)
    }

    /// Its place on a line of no special direction, and how far from that a spot beside it can be.
    fn projection(&self, units: &[f64]) -> (f64, f64) {
        let scaled = || self.coordinates.iter().zip(units).map(|(z, unit)| z.map(|part| part / unit));
        let along = scaled()
            .zip(1..)
            .map(|([re, im, _], index)| re * f64::from(index).sin() + im * f64::from(index).cos());
        (along.sum(), scaled().map(|[.., error]| 2.0 * SAME_END * error).sum())
    }
}

/// Spots by their projections, each with something to remember.
#[derive(Clone)]
pub(crate) struct Spots<'a, T> {
    units: &'a [f64],
    spots: BTreeMap<(i64, usize), (Spot, T)>,
}

impl<'a, T> Spots<'a, T> {
    pub fn new(units: &'a [f64]) -> Self {
        Spots { units, spots: BTreeMap::new() }
    }

    pub fn add(&mut self, spot: Spot, value: T) {
        self.spots.insert((rank(spot.projection(self.units).0), self.spots.len()), (spot, value));
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut T> {
        self.spots.values_mut().map(|(_, value)| value)
    }

    pub fn beside<'s>(&'s mut self, spot: &'s Spot) -> impl Iterator<Item = &'s mut T> {
        let (along, reach) = spot.projection(self.units);
        let [from, to] = [along - reach, along + reach].map(rank);
        let near = self.spots.range_mut((from, 0)..=(to.max(from), usize::MAX));
        near.filter(|(_, (other, _))| spot.is_beside(other)).map(|(_, (_, value))| value)
    }
}
