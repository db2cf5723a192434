//! Upper bounds with 53 bits and a wide exponent. Every operation rounds up.
//!
//! Only products and quotients can double an exponent, so they keep it within ±[`WIDEST_EXPONENT`]: a bound
//! that is too small rises to the least, and one that is too large becomes [`Magnitude::UNBOUNDED`]. Any
//! other operation adds a few times that at most, and no program is long enough for those to overflow.

use dashu_base::UnsignedAbs;

use super::Float;

/// Far beyond any number that a result can hold, and small enough to write out in full.
pub const WIDEST_EXPONENT: i64 = 1 << 24;

/// 2^`exponent`, for an exponent of a normal double.
pub const fn power_of_two(exponent: i64) -> f64 {
    debug_assert!(-1022 <= exponent && exponent <= 1023);
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// `fraction · 2^exponent`, with the fraction in [1, 2) or zero. The order of the fields makes
/// the derived comparison the numerical one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude {
    exponent: i64,
    fraction: f64,
}

#[expect(clippy::should_implement_trait, reason = "operators would hide that these round up")]
impl Magnitude {
    pub const ZERO: Magnitude = Magnitude { exponent: i64::MIN, fraction: 0.0 };
    /// Stands for infinity. Only a product with zero makes it finite again.
    pub const UNBOUNDED: Magnitude = Magnitude { exponent: 1 << 60, fraction: 1.0 };

    #[inline]
    pub fn power(exponent: i64) -> Magnitude {
        Magnitude { exponent, fraction: 1.0 }
    }

    /// `value · 2^exponent` for a positive, normal `value`.
    #[inline]
    fn normalised(value: f64, exponent: i64) -> Magnitude {
        let bits = value.to_bits();
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
        Magnitude { exponent: exponent + (bits >> 52) as i64 - 1023, fraction }
    }

    /// At least |`x`|, and equal to it if `x` has no more than 53 bits.
    #[inline]
    pub fn above(x: &Float) -> Magnitude {
        let Some(size) = x.small_mantissa().map(i128::unsigned_abs) else { return Magnitude::above_long(x) };
        if size == 0 {
            return Magnitude::ZERO;
        }
        let aligned = size << size.leading_zeros();
        let leading = (aligned >> 75) as i64 + i64::from(aligned << 53 != 0);
        Magnitude::normalised(leading as f64, x.exponent() + 75 - i64::from(size.leading_zeros()))
    }

    fn above_long(x: &Float) -> Magnitude {
        let dropped = x.length().saturating_sub(53);
        let inexact = x.mantissa().trailing_zeros().is_some_and(|zeros| zeros < dropped);
        // The shift floors, which only adds to the size of a negative number.
        let leading = u64::try_from((x.mantissa() >> dropped).unsigned_abs()).unwrap_or(u64::MAX);
        let leading = leading + u64::from(inexact && !x.is_negative());
        Magnitude::normalised(leading as f64, x.exponent() + dropped as i64)
    }

    /// |`x`|, if it is finite.
    #[inline]
    pub fn from_finite(x: f64) -> Option<Magnitude> {
        if x.is_normal() {
            return Some(Magnitude::normalised(x.abs(), 0));
        }
        if x == 0.0 {
            return Some(Magnitude::ZERO);
        }
        Float::from_finite(x).map(|x| Magnitude::above(&x))
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    #[inline]
    pub fn is_unbounded(self) -> bool {
        self.exponent >= Magnitude::UNBOUNDED.exponent
    }

    /// `None` if it is unbounded.
    #[inline]
    pub fn bounded(self) -> Option<Magnitude> {
        (!self.is_unbounded()).then_some(self)
    }

    /// ⌊log₂⌋, or `None` for zero.
    #[inline]
    pub fn log2(self) -> Option<i64> {
        (!self.is_zero()).then_some(if self.is_unbounded() { WIDEST_EXPONENT } else { self.exponent })
    }

    #[inline]
    pub fn max(self, other: Magnitude) -> Magnitude {
        if self < other { other } else { self }
    }

    #[inline]
    pub fn add(self, other: Magnitude) -> Magnitude {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        if small.is_zero() || large.is_unbounded() {
            return large;
        }
        let gap = (large.exponent - small.exponent).min(60);
        let sum = large.fraction + small.fraction * power_of_two(-gap);
        Magnitude::normalised(sum.next_up(), large.exponent)
    }

    #[inline]
    pub fn mul(self, other: Magnitude) -> Magnitude {
        if self.is_zero() || other.is_zero() {
            return Magnitude::ZERO;
        }
        let product = (self.fraction * other.fraction).next_up();
        match self.exponent + other.exponent {
            exponent if exponent > WIDEST_EXPONENT => Magnitude::UNBOUNDED,
            exponent if exponent < -WIDEST_EXPONENT => Magnitude::power(2 - WIDEST_EXPONENT),
            exponent => Magnitude::normalised(product, exponent),
        }
    }

    /// At least the root of the sum of the squares.
    pub fn hypot(self, other: Magnitude) -> Magnitude {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        if small.is_zero() || large.is_unbounded() {
            return large;
        }
        let small = small.shifted(-large.exponent).to_double();
        let length = (large.fraction * large.fraction + small * small).sqrt();
        Magnitude::normalised(length * (1.0 + 4.0 * f64::EPSILON), large.exponent)
    }

    /// Exactly this times 2^`places`.
    #[inline]
    pub fn shifted(self, places: i64) -> Magnitude {
        if self.is_zero() || self.is_unbounded() {
            self
        } else {
            Magnitude { exponent: self.exponent + places, ..self }
        }
    }

    /// The least double that is normal, zero or infinite and no smaller than this.
    #[inline]
    pub fn to_double(self) -> f64 {
        match self.log2() {
            None => 0.0,
            Some(..-1022) => f64::MIN_POSITIVE,
            Some(1024..) => f64::INFINITY,
            Some(exponent) => self.fraction * power_of_two(exponent),
        }
    }

    /// One that is unbounded gives a number beyond any box.
    #[inline]
    pub fn to_float(self) -> Float {
        let mantissa = (self.fraction * power_of_two(52)) as i64;
        Float::exact(mantissa.into(), self.log2().unwrap_or(0) - 52)
    }
}
