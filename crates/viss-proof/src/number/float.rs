//! Binary floating point of any precision, on dashu's integers.

use std::cmp::Ordering;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig, Word};
use dashu_ratio::RBig;

use super::decimal::Round;
use super::magnitude::WIDEST_EXPONENT;
use super::{ApproxPart, Ball, Magnitude, Part, Ring, Twofold, power_of_two};

/// `mantissa · 2^exponent`. An operation rounds to the larger precision of its operands, and is
/// exact if both have precision 0.
#[derive(Clone, Debug)]
pub struct Float {
    mantissa: IBig,
    exponent: i64,
    precision: u32,
}

impl Float {
    #[inline]
    pub fn exact(mantissa: IBig, exponent: i64) -> Float {
        let exponent = if mantissa.is_zero() { 0 } else { exponent };
        Float { mantissa, exponent, precision: 0 }
    }

    #[inline]
    pub fn from_finite(value: f64) -> Option<Float> {
        let bits = value.to_bits();
        let biased = (bits >> 52 & 0x7ff) as i64;
        let fraction = (bits & ((1 << 52) - 1)) as i64;
        let mantissa = if biased == 0 { fraction } else { fraction | 1 << 52 };
        let zeros = mantissa.trailing_zeros().min(52);
        let signed = if value < 0.0 { -(mantissa >> zeros) } else { mantissa >> zeros };
        let exponent = biased.max(1) - 1075 + i64::from(zeros);
        value.is_finite().then(|| Float::exact(signed.into(), exponent))
    }

    pub fn mantissa(&self) -> &IBig {
        &self.mantissa
    }

    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.mantissa.sign() == Sign::Negative
    }

    /// The bits in the mantissa's absolute value.
    #[inline]
    pub fn length(&self) -> usize {
        let (_, words) = self.mantissa.as_sign_words();
        words.last().map_or(0, |top| words.len() * Word::BITS as usize - top.leading_zeros() as usize)
    }

    /// The mantissa, if it has at most two words and 126 bits. Most have, and need no long arithmetic.
    #[inline(always)]
    pub(super) fn small_mantissa(&self) -> Option<i128> {
        let (sign, words) = self.mantissa.as_sign_words();
        let size = match *words {
            [] => 0,
            [low] => i128::from(low),
            [low, high] if high.leading_zeros() >= 2 => i128::from(high) << Word::BITS | i128::from(low),
            _ => return None,
        };
        Some(if sign == Sign::Negative { -size } else { size })
    }

    /// The least e with |self| < 2^e, for a number other than zero.
    #[inline]
    pub fn top(&self) -> i64 {
        self.exponent + self.length() as i64
    }

    pub(super) fn precision(&self) -> u32 {
        self.precision
    }

    /// The same value, for later operations to round to `precision`.
    #[inline]
    pub fn with_precision(&self, precision: u32) -> Float {
        Float { precision, ..self.clone() }
    }

    #[inline]
    pub fn shifted(&self, places: i64) -> Float {
        let moved = Float::exact(self.mantissa.clone(), self.exponent + places);
        Float { precision: self.precision, ..moved }
    }

    pub fn abs(&self) -> Float {
        if self.is_negative() { self.neg() } else { self.clone() }
    }

    /// ⌊self / 2^`exponent`⌋.
    pub fn floor_at(&self, exponent: i64) -> IBig {
        self.whole_at(exponent, Round::Down)
    }

    /// self / 2^`exponent`, rounded to a whole number.
    #[inline(always)]
    pub fn whole_at(&self, exponent: i64, round: Round) -> IBig {
        let places = (self.exponent - exponent).unsigned_abs() as usize;
        match (u32::try_from(exponent - self.exponent), self.small_mantissa(), round) {
            (Ok(places), Some(small), _) => round.shift(small, places).into(),
            _ if self.exponent >= exponent => &self.mantissa << places,
            (_, _, Round::Down) => &self.mantissa >> places,
            (_, _, Round::Up) => -(-&self.mantissa >> places),
        }
    }

    /// The nearest multiple of 2^`exponent`.
    pub fn round_at(&self, exponent: i64) -> Float {
        if self.exponent >= exponent {
            return self.with_precision(0);
        }
        Float::exact((self.floor_at(exponent - 1) + IBig::ONE) >> 1usize, exponent)
    }

    /// Rounds down to `precision` bits, and bounds the error.
    pub fn rounded(mut self, precision: u32) -> (Float, Magnitude) {
        self.precision = precision;
        let excess = self.length().saturating_sub(precision as usize);
        if precision == 0 || excess == 0 {
            return (self, Magnitude::ZERO);
        }
        let inexact = self.mantissa.trailing_zeros().is_some_and(|zeros| zeros < excess);
        self.mantissa >>= excess;
        self.exponent += excess as i64;
        let error = if inexact { Magnitude::power(self.exponent) } else { Magnitude::ZERO };
        (self, error)
    }

    /// The rounded sum, and a bound on its error.
    #[inline]
    pub fn sum(&self, other: &Float) -> (Float, Magnitude) {
        let precision = self.precision.max(other.precision);
        let (coarse, fine) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        if let (Some(high), Some(low), ..=126) =
            (coarse.small_mantissa(), fine.small_mantissa(), coarse.top() - fine.exponent)
        {
            let sum = Float::exact(((high << (coarse.exponent - fine.exponent)) + low).into(), fine.exponent);
            return if precision == 0 { (sum, Magnitude::ZERO) } else { sum.rounded(precision) };
        }
        coarse.long_sum(fine, precision)
    }

    /// With a number whose exponent is no larger.
    fn long_sum(&self, fine: &Float, precision: u32) -> (Float, Magnitude) {
        let self_leads = fine.is_zero() || !self.is_zero() && self.top() >= fine.top();
        let (large, small) = if self_leads { (self, fine) } else { (fine, self) };
        // Aligning a negligible term could take any amount of memory.
        if small.is_zero() || precision > 0 && large.top() - small.top() > i64::from(precision) {
            return (large.with_precision(precision), Magnitude::above(small));
        }
        Float::exact(self.floor_at(fine.exponent) + &fine.mantissa, fine.exponent).rounded(precision)
    }

    /// The rounded product, and a bound on its error.
    pub fn product(&self, other: &Float) -> (Float, Magnitude) {
        let exact = Float::exact(&self.mantissa * &other.mantissa, self.exponent + other.exponent);
        let (product, error) = exact.rounded(self.precision.max(other.precision));
        product.within_range(error)
    }

    /// A number out of range moves to the range's edge, and its `error` takes up the difference.
    #[inline]
    fn within_range(self, error: Magnitude) -> (Float, Magnitude) {
        match self.top() {
            top if top > WIDEST_EXPONENT => (self.shifted(WIDEST_EXPONENT - top), Magnitude::UNBOUNDED),
            top if top < -WIDEST_EXPONENT => {
                (Float::zero().with_precision(self.precision), error.add(Magnitude::power(-WIDEST_EXPONENT)))
            }
            _ => (self, error),
        }
    }

    /// The quotient to at least `precision` bits, and a bound on its error. `divisor` is not zero.
    pub fn quotient(&self, divisor: &Float, precision: u32) -> (Float, Magnitude) {
        let places = (precision as usize + 1 + divisor.length()).saturating_sub(self.length());
        let (whole, remainder) = dashu_base::DivRem::div_rem(&self.mantissa << places, &divisor.mantissa);
        let exponent = self.exponent - divisor.exponent - places as i64;
        let error = if remainder.is_zero() { Magnitude::ZERO } else { Magnitude::power(exponent) };
        Float { precision, ..Float::exact(whole, exponent) }.within_range(error)
    }

    /// A double near this number, and exactly what is left. Infinite on overflow.
    pub fn split_double(&self) -> (f64, Float) {
        if self.is_zero() || self.top() < -1000 {
            return (0.0, self.clone());
        }
        if self.top() > 1023 {
            return (if self.is_negative() { f64::MIN } else { f64::MAX } * 2.0, Float::zero());
        }
        let exponent = (self.top() - 53).max(-1022).max(self.exponent);
        let leading = self.floor_at(exponent);
        let double = i64::try_from(&leading).unwrap_or(0) as f64 * power_of_two(exponent);
        let rest = &self.mantissa - (leading << (exponent - self.exponent) as usize);
        (double, Float::exact(rest, self.exponent))
    }

    pub fn to_rational(&self) -> RBig {
        let places = self.exponent.min(0);
        RBig::from_parts(self.floor_at(places), UBig::ONE << places.unsigned_abs() as usize)
    }

    /// The odd mantissa and its exponent: the one shortest way to write the number.
    pub fn reduced(&self) -> (IBig, i64) {
        let zeros = self.mantissa.trailing_zeros().unwrap_or(0);
        (&self.mantissa >> zeros, self.exponent + zeros as i64)
    }

    /// The square root of a non-negative number, rounded down, and a bound on its error.
    pub fn square_root(&self, precision: u32) -> (Float, Magnitude) {
        let exponent = (self.top() - 2 * i64::from(precision)).min(self.exponent).div_euclid(2);
        let scaled = self.floor_at(2 * exponent).unsigned_abs();
        let (root, remainder) = dashu_base::SquareRootRem::sqrt_rem(&scaled);
        let exact = remainder.bit_len() == 0;
        let error = if exact { Magnitude::ZERO } else { Magnitude::power(exponent) };
        (Float { precision, ..Float::exact(root.into(), exponent) }, error)
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Float) -> bool {
        self.reduced() == other.reduced()
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Float) -> Option<Ordering> {
        // Rounding keeps the sign of a difference.
        let difference = self.with_precision(8).sub(other);
        Some(difference.mantissa.cmp(&IBig::ZERO))
    }
}

impl Ring for Float {
    const COST: u64 = 70;

    apply_by!(approximate);

    #[inline]
    fn zero() -> Float {
        Float::exact(IBig::ZERO, 0)
    }
    fn one() -> Float {
        Float::exact(IBig::ONE, 0)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }
    #[inline]
    fn add(&self, other: &Float) -> Float {
        self.sum(other).0
    }
    fn mul(&self, other: &Float) -> Float {
        self.product(other).0
    }
    #[inline]
    fn neg(&self) -> Float {
        Float { mantissa: -&self.mantissa, ..*self }
    }
}

impl Part for Float {
    const BITS: u32 = u32::MAX;

    fn from_twofold(value: &Twofold, bits: u32) -> Float {
        value.mid.to_float().unwrap_or_else(Float::zero).rounded(bits).0
    }

    fn from_ball(value: &Ball, bits: u32) -> Float {
        value.mid.clone().rounded(bits).0
    }
}

impl ApproxPart for Float {
    #[inline]
    fn to_double(&self) -> f64 {
        let size = Magnitude::above(self);
        let size = if size < Magnitude::power(-1022) { 0.0 } else { size.to_double() };
        if self.is_negative() { -size } else { size }
    }
    fn to_float(&self) -> Option<Float> {
        Some(self.with_precision(0))
    }
    fn times(&self, factor: f64) -> Float {
        self.mul(&Float::from_finite(factor).unwrap_or_else(Float::zero))
    }
    fn reciprocal(&self) -> Float {
        if self.is_zero() {
            return Float::zero();
        }
        Float::one().quotient(self, self.precision.max(super::PAIR_BITS)).0
    }
}
