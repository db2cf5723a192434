//! Intervals of doubles: inari's where it compiles, and a portable twin elsewhere.

#[cfg(any(test, not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))))]
mod portable;

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
use inari::Interval as Backend;
#[cfg(not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
use portable::Interval as Backend;

use super::{Part, Ring, Twofold};

/// A closed interval of reals, never empty. An overflow leaves it unbounded.
#[derive(Clone, Copy, Debug)]
pub struct Interval(Backend);

impl Interval {
    /// The whole line, if the ends do not make an interval.
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Interval {
        Interval(Backend::try_from((lo, hi)).unwrap_or(Backend::ENTIRE))
    }

    #[inline]
    pub fn ends(self) -> [f64; 2] {
        [self.0.inf(), self.0.sup()]
    }

    /// A point and a radius that cover the interval. The radius is not finite if it is unbounded.
    #[inline]
    pub fn mid_radius(self) -> (f64, f64) {
        let [lo, hi] = self.ends();
        if lo == hi {
            return (lo, 0.0);
        }
        let mid = 0.5 * lo + 0.5 * hi;
        (mid, super::largest([hi - mid, mid - lo]).next_up())
    }

    pub fn magnitude(self) -> f64 {
        let [lo, hi] = self.ends();
        hi.max(-lo)
    }

    #[inline]
    fn is_one(self) -> bool {
        self.ends() == [1.0, 1.0]
    }
}

impl Ring for Interval {
    const COST: u64 = 16;

    #[inline]
    fn zero() -> Interval {
        Interval::new(0.0, 0.0)
    }
    #[inline]
    fn one() -> Interval {
        Interval::new(1.0, 1.0)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.ends() == [0.0, 0.0]
    }
    #[inline]
    fn add(&self, other: &Interval) -> Interval {
        if other.is_zero() { *self } else { Interval(self.0 + other.0) }
    }
    #[inline]
    fn mul(&self, other: &Interval) -> Interval {
        match (self.is_one(), other.is_one()) {
            (true, _) => *other,
            (_, true) => *self,
            _ => Interval(self.0 * other.0),
        }
    }
    #[inline]
    fn neg(&self) -> Interval {
        Interval(-self.0)
    }
}

impl Part for Interval {
    const BITS: u32 = super::DOUBLE_BITS;

    #[inline]
    fn from_twofold(value: &Twofold, _: u32) -> Interval {
        let Twofold { mid, radius } = *value;
        if mid.lo == 0.0 && radius == 0.0 {
            return Interval::new(mid.hi, mid.hi);
        }
        let reach = (mid.lo.abs() + radius).next_up();
        Interval::new((mid.hi - reach).next_down(), (mid.hi + reach).next_up())
    }
}
