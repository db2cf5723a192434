//! Sets of real numbers, as intervals of doubles that may be empty or unbounded: the fast way through a region.
//!
//! An operation holds its result for every choice of operands at which it has a real value. A result that is
//! rounded to nearest is within one step of the truth, so one step outward encloses it. Zero and signs stay
//! exact, since x·y = 0 and x² + y² = 0 say nothing without them.

mod functions;
mod kernels;
#[cfg(test)]
mod tests;

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Float, Interval, Magnitude, Pair, Part, Twofold};

/// A product or quotient below this may have lost digits to underflow.
const TINY: f64 = 1e-300;

/// Empty unless `lo` ≤ `hi`. An infinite end stands for no bound, and is never a member.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub lo: f64,
    pub hi: f64,
}

/// At least the next double, unless `x` is zero or subnormal, as only an exact sum can be. A NaN gives no bound.
#[inline(always)]
fn up(x: f64) -> f64 {
    smaller(larger(f64::MIN, larger(x * (1.0 + f64::EPSILON), x * (1.0 - f64::EPSILON))), f64::INFINITY)
}

#[inline(always)]
fn down(x: f64) -> f64 {
    -up(-x)
}

/// If either is NaN, these give `b`.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// At least a·b. An infinite end stands for large finite numbers, so zero times it is zero.
#[inline(always)]
fn product_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= TINY || a.is_nan() || b.is_nan() {
        up(product)
    } else if a == 0.0 || b == 0.0 || (a < 0.0) != (b < 0.0) {
        0.0
    } else {
        2.0 * TINY
    }
}

#[inline(always)]
fn product_down(a: f64, b: f64) -> f64 {
    -product_up(-a, b)
}

/// At least a/b, for b ≥ 0 that is not infinite if a is.
#[inline(always)]
fn quotient_up(a: f64, b: f64) -> f64 {
    let quotient = a / b.abs();
    if quotient.abs() >= TINY || a.is_nan() || b.is_nan() {
        up(quotient)
    } else if a <= 0.0 || b == f64::INFINITY {
        0.0
    } else {
        2.0 * TINY
    }
}

impl Span {
    pub const EMPTY: Span = Span { lo: f64::INFINITY, hi: f64::NEG_INFINITY };
    pub const ALL: Span = Span { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    pub const ZERO: Span = Span::point(0.0);
    pub const ONE: Span = Span::point(1.0);
    pub const NOT_NEGATIVE: Span = Span { lo: 0.0, hi: f64::INFINITY };
    pub const WITHIN_ONE: Span = Span { lo: -1.0, hi: 1.0 };
    pub const PI: Span = Span { lo: std::f64::consts::PI, hi: std::f64::consts::PI.next_up() };

    pub const fn point(x: f64) -> Span {
        Span { lo: x, hi: x }
    }

    pub fn enclosing(ball: &Ball) -> Span {
        Span::from_twofold(&Twofold::enclosing(ball))
    }

    /// A ball that holds it, if it is bounded.
    pub fn to_ball(self) -> Option<Ball> {
        let reach = (self - Span::point(self.mid())).magnitude();
        Some(Ball { mid: Float::from_finite(self.mid())?, radius: Magnitude::from_finite(reach)? })
    }

    pub fn from_twofold(x: &Twofold) -> Span {
        let [lo, hi] = Interval::from_twofold(x, 0).ends();
        Span { lo, hi }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    #[inline(always)]
    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    #[inline(always)]
    pub fn lies_within(self, other: Span) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Roughly.
    #[inline(always)]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// A member: the middle, or else the one nearest to zero.
    #[inline(always)]
    pub fn mid(self) -> f64 {
        let middle = if self.is_bounded() { 0.5 * self.lo + 0.5 * self.hi } else { 0.0 };
        smaller(larger(middle, self.lo), self.hi)
    }

    /// The largest size of a member.
    #[inline(always)]
    pub fn magnitude(self) -> f64 {
        larger(-self.lo, self.hi)
    }

    #[inline(always)]
    pub fn meet(self, other: Span) -> Span {
        Span { lo: larger(self.lo, other.lo), hi: smaller(self.hi, other.hi) }
    }

    #[inline(always)]
    pub fn hull(self, other: Span) -> Span {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Span { lo: smaller(self.lo, other.lo), hi: larger(self.hi, other.hi) },
        }
    }

    #[inline(always)]
    pub fn abs(self) -> Span {
        Span { lo: larger(larger(self.lo, -self.hi), 0.0), hi: self.magnitude() }
    }

    pub fn min(self, other: Span) -> Span {
        Span { lo: smaller(self.lo, other.lo), hi: smaller(self.hi, other.hi) }
    }

    pub fn max(self, other: Span) -> Span {
        -(-self).min(-other)
    }

    /// The sum, which stays a point where that is exact.
    pub fn exact_sum(self, other: Span) -> Span {
        let sum = Pair::sum(self.lo, other.lo);
        match (self, other) {
            (Span::ZERO, only) | (only, Span::ZERO) => only,
            _ if self.lo == self.hi && other.lo == other.hi && sum.lo == 0.0 => Span::point(sum.hi),
            _ => self + other,
        }
    }

    /// The product, in the same way.
    pub fn exact_product(self, other: Span) -> Span {
        let product = Pair::product(self.lo, other.lo);
        let is_exact = product.lo == 0.0 && product.hi.abs() > f64::MIN_POSITIVE.sqrt();
        if self.lo == self.hi && other.lo == other.hi && is_exact {
            Span::point(product.hi)
        } else {
            self * other
        }
    }

    #[inline(always)]
    pub fn squared(self) -> Span {
        let size = self.abs();
        Span { lo: product_down(size.lo, size.lo), hi: product_up(size.hi, size.hi) }
    }

    /// For an exponent of at least 1.
    #[inline]
    pub fn power(self, exponent: u32) -> Span {
        let of_size = |size: Span| {
            (0..exponent.ilog2()).rev().fold(size, |power, bit| {
                if exponent >> bit & 1 == 1 { power.squared() * size } else { power.squared() }
            })
        };
        match (exponent % 2, self.lo >= 0.0, self.hi <= 0.0) {
            (0, ..) | (_, true, _) => of_size(self.abs()),
            (.., true) => -of_size(-self),
            _ => Span {
                lo: -of_size(Span { lo: 0.0, hi: -self.lo }).hi,
                hi: of_size(Span { lo: 0.0, hi: self.hi }).hi,
            },
        }
    }

    /// The members x with x·y in `product` for some y in `factor`. About a zero of the factor they may lie in two parts.
    #[inline(always)]
    pub fn with_product(self, product: Span, factor: Span) -> Span {
        if !factor.contains(0.0) {
            self.meet(product / factor)
        } else if product.contains(0.0) {
            self
        } else {
            let right = product / Span { lo: 0.0, hi: factor.hi };
            let left = product / Span { lo: factor.lo, hi: 0.0 };
            self.meet(left).hull(self.meet(right))
        }
    }

    /// The members whose size is in `sizes`.
    #[inline(always)]
    pub fn with_size(self, sizes: Span) -> Span {
        self.meet(sizes).hull(self.meet(-sizes))
    }
}

impl Neg for Span {
    type Output = Span;

    #[inline(always)]
    fn neg(self) -> Span {
        Span { lo: -self.hi, hi: -self.lo }
    }
}

/// No operand of these four may be empty.
impl Add for Span {
    type Output = Span;

    #[inline(always)]
    fn add(self, other: Span) -> Span {
        Span { lo: down(self.lo + other.lo), hi: up(self.hi + other.hi) }
    }
}

impl Sub for Span {
    type Output = Span;

    #[inline(always)]
    fn sub(self, other: Span) -> Span {
        Span { lo: down(self.lo - other.hi), hi: up(self.hi - other.lo) }
    }
}

impl Mul for Span {
    type Output = Span;

    #[inline(always)]
    fn mul(self, other: Span) -> Span {
        let (a, b) = (self, other);
        let corners = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi];
        let lo = smaller(smaller(corners[0], corners[1]), smaller(corners[2], corners[3]));
        let hi = larger(larger(corners[0], corners[1]), larger(corners[2], corners[3]));
        let has_no_nan = !((corners[0] + corners[1]) + (corners[2] + corners[3])).is_nan();
        if has_no_nan & (smaller(lo.abs(), hi.abs()) >= TINY) {
            return Span { lo: down(lo), hi: up(hi) };
        }
        careful_product(a, b)
    }
}

/// For a product with an end at or near zero, or with no bound.
#[inline(never)]
fn careful_product(a: Span, b: Span) -> Span {
    let top = |a: Span| {
        larger(
            larger(product_up(a.lo, b.lo), product_up(a.lo, b.hi)),
            larger(product_up(a.hi, b.lo), product_up(a.hi, b.hi)),
        )
    };
    Span { lo: -top(-a), hi: top(a) }
}

impl Div for Span {
    type Output = Span;

    /// Empty if the divisor is just zero.
    #[inline(always)]
    fn div(self, other: Span) -> Span {
        let (a, b) = if other.lo >= 0.0 { (self, other) } else { (-self, -other) };
        if b.hi == 0.0 {
            return Span::EMPTY;
        }
        if b.lo < 0.0 {
            return if a == Span::ZERO { a } else { Span::ALL };
        }
        let top = |end: f64| quotient_up(end, if end > 0.0 { b.lo } else { b.hi });
        Span { lo: -top(-a.lo), hi: top(a.hi) }
    }
}
