//! Approximate numbers of 106 bits, as unevaluated sums of two doubles.

use super::{ApproxPart, Cx, Float, Part, Ring, Twofold};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub hi: f64,
    pub lo: f64,
}

impl Pair {
    /// Exactly `a + b` (Knuth's two-sum), unless it overflows.
    #[inline]
    pub fn sum(a: f64, b: f64) -> Pair {
        let hi = a + b;
        let b_share = hi - a;
        Pair { hi, lo: (a - (hi - b_share)) + (b - b_share) }
    }

    /// Exactly `a · b`, unless it overflows or its low part underflows.
    #[inline]
    pub fn product(a: f64, b: f64) -> Pair {
        let hi = a * b;
        Pair { hi, lo: a.mul_add(b, -hi) }
    }

    /// Adds `a · b`, less `a.lo · b.lo`, and lets the low part grow. Each sum in the last two lines
    /// rounds by at most 2⁻⁵³ of its result, and this returns the size of those results.
    #[inline(always)]
    pub(super) fn gather(&mut self, a: Pair, b: Pair) -> f64 {
        let product = Pair::product(a.hi, b.hi);
        let high = Pair::sum(self.hi, product.hi);
        let low = product.lo + (a.hi * b.lo + a.lo * b.hi);
        let tail = high.lo + low;
        *self = Pair { hi: high.hi, lo: self.lo + tail };
        tail.abs() + self.lo.abs()
    }

    /// [`Pair::gather`] for each part of a complex sum.
    #[inline(always)]
    pub(super) fn gather_complex(re: &mut Pair, im: &mut Pair, a: Cx<Pair>, b: Cx<Pair>) -> f64 {
        let rounded = re.gather(a.re, b.re) + im.gather(a.re, b.im);
        if a.im.is_zero() { rounded } else { rounded + (re.gather(a.im.neg(), b.im) + im.gather(a.im, b.re)) }
    }
}

impl Ring for Pair {
    const COST: u64 = 4;

    apply_by!(approximate);

    #[inline]
    fn zero() -> Pair {
        Pair { hi: 0.0, lo: 0.0 }
    }
    #[inline]
    fn one() -> Pair {
        Pair { hi: 1.0, lo: 0.0 }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.hi == 0.0 && self.lo == 0.0
    }
    #[inline]
    fn add(&self, other: &Pair) -> Pair {
        let high = Pair::sum(self.hi, other.hi);
        Pair::sum(high.hi, high.lo + (self.lo + other.lo))
    }
    #[inline]
    fn mul(&self, other: &Pair) -> Pair {
        let high = Pair::product(self.hi, other.hi);
        Pair::sum(high.hi, high.lo + (self.hi * other.lo + self.lo * other.hi))
    }
    #[inline(always)]
    fn add_product(&mut self, a: &Pair, b: &Pair) {
        if a.hi == 0.0 {
            return;
        }
        self.accumulate(a, b);
        self.tidy();
    }
    #[inline(always)]
    fn accumulate(&mut self, a: &Pair, b: &Pair) {
        self.gather(*a, *b);
    }
    #[inline(always)]
    fn accumulate_complex(sum: &mut Cx<Pair>, a: &Cx<Pair>, b: &Cx<Pair>) {
        Pair::gather_complex(&mut sum.re, &mut sum.im, *a, *b);
    }
    #[inline(always)]
    fn tidy(&mut self) {
        *self = Pair::sum(self.hi, self.lo);
    }
    #[inline]
    fn neg(&self) -> Pair {
        Pair { hi: -self.hi, lo: -self.lo }
    }
}

impl Part for Pair {
    const BITS: u32 = super::PAIR_BITS;

    fn from_twofold(value: &Twofold, _: u32) -> Pair {
        value.mid
    }
}

impl ApproxPart for Pair {
    #[inline]
    fn to_double(&self) -> f64 {
        self.hi
    }
    fn to_float(&self) -> Option<Float> {
        Some(Float::from_finite(self.hi)?.add(&Float::from_finite(self.lo)?))
    }
    #[inline]
    fn times(&self, factor: f64) -> Pair {
        self.mul(&Pair { hi: factor, lo: 0.0 })
    }
    fn reciprocal(&self) -> Pair {
        let first = 1.0 / self.hi;
        Pair::sum(first, first * Pair::one().sub(&self.times(first)).hi)
    }
}
