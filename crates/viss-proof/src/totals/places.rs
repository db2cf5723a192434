//! Boxes, and which of many meet a given one.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_ratio::RBig;

use crate::boxes::LONGEST_BOUND;
use crate::number::{Cx, Interval, Ring, decimal};

/// A decimal that is longer than this may have more digits than a double.
const LONGEST_DOUBLE: usize = 24;

/// A box: the bounds of the real and the imaginary part of each variable in turn.
#[derive(Clone, Debug)]
pub struct Place {
    /// The nearest doubles. Rounding keeps order, so where these are apart the bounds are too.
    doubles: Arc<[[f64; 2]]>,
    /// Kept only where doubles say less.
    exact: Option<Arc<[[RBig; 2]]>>,
    /// Encloses its projection on a line of no special direction. Boxes that meet have shadows that meet.
    shadow: [f64; 2],
}

/// A number between −1 and 1 that has no simple relation to those of other indices.
fn weight(index: u64) -> f64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = index.wrapping_mul(ODD);
    (mixed ^ mixed >> 32).wrapping_mul(ODD) as i64 as f64 / i64::MAX as f64
}

impl Place {
    /// `None` unless the bounds are numbers.
    pub(crate) fn of(boxes: &[Cx<[String; 2]>]) -> Option<Place> {
        let sides = boxes.iter().flat_map(|z| [&z.re, &z.im]);
        let mut doubles = Vec::with_capacity(2 * boxes.len());
        for [lo, hi] in sides.clone() {
            doubles.push([lo.parse::<f64>().ok()?, hi.parse().ok()?]);
        }
        let read = |[lo, hi]: &[String; 2]| {
            Some([decimal::read(lo, LONGEST_BOUND)?, decimal::read(hi, LONGEST_BOUND)?])
        };
        let is_long = sides.clone().flatten().any(|bound| bound.len() > LONGEST_DOUBLE);
        let exact = if is_long { Some(sides.map(read).collect::<Option<_>>()?) } else { None };
        let mut shadow = Interval::zero();
        for (&[lo, hi], index) in doubles.iter().zip(1..) {
            let weight = weight(index);
            shadow.add_product(&Interval::new(weight, weight), &Interval::new(lo.next_down(), hi.next_up()));
        }
        Some(Place { doubles: doubles.into(), exact, shadow: shadow.ends() })
    }

    /// `true` guarantees that every real part in it is above zero.
    pub fn is_positive(&self) -> bool {
        self.doubles.iter().step_by(2).all(|[lo, _]| *lo > 0.0)
    }

    /// `true` guarantees that it has no real point.
    pub fn is_not_real(&self) -> bool {
        self.doubles.iter().skip(1).step_by(2).any(|[lo, hi]| *lo > 0.0 || *hi < 0.0)
    }

    /// `false` guarantees that they have no point in common.
    fn meets(&self, other: &Place) -> bool {
        fn overlap<T: PartialOrd>(a: &[[T; 2]], b: &[[T; 2]]) -> bool {
            !a.iter().zip(b).any(|(a, b)| a[0] > b[1] || b[0] > a[1])
        }
        overlap(&self.doubles, &other.doubles)
            && self.exact.as_ref().zip(other.exact.as_ref()).is_none_or(|(a, b)| overlap(a, b))
    }

    /// Whether it meets everything that `other` meets.
    fn covers(&self, other: &Place) -> bool {
        (self.exact.is_none() || self.exact == other.exact)
            && self.doubles.iter().zip(other.doubles.iter()).all(|(a, b)| a[0] <= b[0] && b[1] <= a[1])
    }
}

/// Numbered boxes, by the width of their shadows and then by where those start, so that a look-up
/// compares only with boxes nearby.
pub struct Places<P>(BTreeMap<i32, BTreeMap<(i64, usize), P>>);

impl<P> Default for Places<P> {
    fn default() -> Self {
        Places(BTreeMap::new())
    }
}

/// An integer in the same order as the doubles.
pub fn rank(x: f64) -> i64 {
    let bits = x.to_bits() as i64;
    if bits < 0 { -(bits & i64::MAX) } else { bits }
}

impl<P: std::borrow::Borrow<Place>> Places<P> {
    pub fn new() -> Self {
        Places::default()
    }

    fn near(&self, place: &Place) -> impl Iterator<Item = (usize, &Place)> {
        let [lo, hi] = place.shadow;
        let of_class = move |class: i32| {
            let from = (lo - 2f64.powi(class)).next_down();
            (rank(from), 0)..=(rank(hi), usize::MAX)
        };
        self.0
            .iter()
            .flat_map(move |(&class, places)| places.range(of_class(class)))
            .map(|(&(_, number), place)| (number, place.borrow()))
    }

    /// The numbers of the boxes that meet this one, but for those that an earlier one covers.
    pub fn meeting(&self, place: &Place) -> Vec<usize> {
        self.near(place).filter(|(_, other)| other.meets(place)).map(|(number, _)| number).collect()
    }

    /// Adds a box, and returns the least number among the earlier ones that meet it. With `apart_only`,
    /// one that meets another is not added.
    pub fn add(&mut self, number: usize, place: P, apart_only: bool) -> Option<usize> {
        let own = place.borrow();
        let mut first = None;
        let mut covered = false;
        for (number, other) in self.near(own).filter(|(_, other)| other.meets(own)) {
            first = Some(number.min(first.unwrap_or(usize::MAX)));
            covered |= apart_only || other.covers(own);
        }
        if !covered {
            let [lo, hi] = own.shadow;
            // 2^class is more than the width, whatever the logarithm's rounding.
            let class = (((hi - lo).log2().clamp(-1000.0, 1100.0) / 4.0).floor() as i32 + 2) * 4;
            self.0.entry(class).or_default().insert((rank(lo), number), place);
        }
        first
    }
}
