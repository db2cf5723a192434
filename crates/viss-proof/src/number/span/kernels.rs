//! The functions at one double, as short series with errors that are bounded beforehand. A library's own
//! functions promise no bound, and the series in balls are a thousand times as slow.
//!
//! Below, u = 2⁻⁵³. Each series is summed by Horner's rule where a term is at most half the one before, so its
//! rounding is below 6u of the sum, and the terms that are left out are below u of it.

use std::f64::consts::{FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, LN_2, LOG2_E, SQRT_2};

use super::{Span, TINY, down, up};
use crate::number::{Pair, power_of_two};

/// 32u: more than the relative error of each value below, unless it says otherwise.
const ROUNDING: f64 = power_of_two(-48);
/// What the nearest doubles leave of log 2 and of π/2, to 2⁻¹⁰⁷.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
const HALF_PI_REST: f64 = 6.123_233_995_736_766e-17;
/// Beyond this, doubles are too far apart to follow a sine.
pub(super) const LARGEST_ANGLE: f64 = 1e14;

/// 1/k! for k = `first`, `first` + `step`, ….
const fn factorial_series<const TERMS: usize>(first: usize, step: usize) -> [f64; TERMS] {
    let mut terms = [0.0; TERMS];
    let mut factorial = 1.0;
    let mut k = 0;
    while k < first + step * TERMS {
        if k >= first && (k - first).is_multiple_of(step) {
            terms[(k - first) / step] = 1.0 / factorial;
        }
        k += 1;
        factorial *= k as f64;
    }
    terms
}

const EXP: [f64; 15] = factorial_series(0, 1);
const SINE: [f64; 9] = factorial_series(1, 2);
const COSINE: [f64; 10] = factorial_series(0, 2);
/// 1, 1/3, 1/5, …, for the arctangent and the logarithm.
const ODD_RECIPROCALS: [f64; 12] = {
    let mut terms = [0.0; 12];
    let mut k = 0;
    while k < terms.len() {
        terms[k] = 1.0 / (2 * k + 1) as f64;
        k += 1;
    }
    terms
};

#[inline(always)]
fn horner(terms: &[f64], x: f64) -> f64 {
    terms.iter().rev().fold(0.0, |sum, term| sum * x + term)
}

#[inline(always)]
fn around(value: f64, error: f64) -> Span {
    Span { lo: down(value - error), hi: up(value + error) }
}

/// x − k (`unit` + `rest`), within 3u of itself and 2⁻¹⁰⁴ k. The first difference is exact, by Sterbenz's lemma.
#[inline(always)]
fn reduced(x: f64, k: f64, unit: f64, rest: f64) -> f64 {
    let multiple = Pair::product(k, unit);
    (x - multiple.hi) - (multiple.lo + k * rest)
}

/// Each of these is for a function that is x + O(x³), with a coefficient below 1.
fn near_zero(x: f64) -> Option<Span> {
    let error = if x == 0.0 { 0.0 } else { x.abs() * f64::EPSILON + f64::MIN_POSITIVE };
    (x.abs() < 1e-9)
        .then(|| around(x, error).meet(if x < 0.0 { -Span::NOT_NEGATIVE } else { Span::NOT_NEGATIVE }))
}

/// 2^k e^r, with |r| ≤ 0.35.
pub(super) fn exp(x: f64) -> Span {
    match x {
        0.0 => Span::ONE,
        ..-691.0 => Span { lo: 0.0, hi: TINY },
        709.0.. => Span { lo: 8e307, hi: f64::INFINITY },
        _ => {
            let k = (x * LOG2_E).round_ties_even();
            let value = horner(&EXP, reduced(x, k, LN_2, LN_2_REST)) * power_of_two(k as i64);
            Span { lo: value * (1.0 - ROUNDING), hi: value * (1.0 + ROUNDING) }
        }
    }
}

/// k log 2 + 2 atanh s, with |s| ≤ 0.18, for a positive and finite x. The two cancel by at most a half.
pub(super) fn log(x: f64) -> Span {
    if x < f64::MIN_POSITIVE {
        return Span { lo: -745.0, hi: -708.0 };
    }
    let fraction = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1f64.to_bits());
    let exponent = (x.to_bits() >> 52) as f64 - 1023.0;
    let (m, k) = if fraction > SQRT_2 { (fraction / 2.0, exponent + 1.0) } else { (fraction, exponent) };
    let s = (m - 1.0) / (m + 1.0);
    let value = k * LN_2 + 2.0 * s * horner(&ODD_RECIPROCALS, s * s);
    around(value, value.abs() * ROUNDING)
}

/// An angle of at most [`LARGEST_ANGLE`], as `quarters` · π/2 + `rest`, with |`rest`| ≤ 0.82.
#[derive(Clone, Copy)]
pub(super) struct Angle {
    pub quarters: i64,
    rest: f64,
    /// What the reduction may have added to the rest, beyond its rounding.
    error: f64,
}

impl Angle {
    #[inline(always)]
    pub fn new(x: f64) -> Angle {
        let k = (x * FRAC_2_PI).round_ties_even();
        Angle {
            quarters: k as i64,
            rest: reduced(x, k, FRAC_PI_2, HALF_PI_REST),
            error: k.abs() * power_of_two(-100),
        }
    }

    /// The least whole number of quarters that may be at or above it.
    #[inline(always)]
    pub fn quarters_above(self) -> i64 {
        self.quarters + i64::from(self.rest > self.error)
    }

    /// The greatest that may be at or below it.
    #[inline(always)]
    pub fn quarters_below(self) -> i64 {
        self.quarters - i64::from(self.rest < -self.error)
    }

    /// The sine after so many `more` quarters.
    #[inline(always)]
    pub fn sine(self, more: i64) -> Span {
        let Angle { rest, error, .. } = self;
        let quarters = self.quarters + more;
        let size = match (quarters % 2 == 0, near_zero(rest).filter(|_| error == 0.0)) {
            (true, Some(small)) => small,
            (true, None) => around(rest * horner(&SINE, -rest * rest), rest.abs() * ROUNDING + error),
            (false, _) if rest == 0.0 && error == 0.0 => Span::ONE,
            (false, _) => around(horner(&COSINE, -rest * rest), ROUNDING),
        };
        (if quarters & 2 == 0 { size } else { -size }).meet(Span::WITHIN_ONE)
    }
}

/// Two halvings of the angle, of 4u each, leave a tangent below 0.2.
pub(super) fn atan(x: f64) -> Span {
    if let Some(small) = near_zero(x) {
        return small;
    }
    let halved = |t: f64| t / (1.0 + (1.0 + t * t).sqrt());
    let t = halved(halved(x.abs().min(x.abs().recip())));
    let acute = 4.0 * t * horner(&ODD_RECIPROCALS, -t * t);
    let size = if x.abs() > 1.0 { FRAC_PI_2 - acute } else { acute };
    around(size.copysign(x), size * ROUNDING)
}

pub(super) fn sinh(x: f64) -> Span {
    match near_zero(x) {
        Some(small) => small,
        None if x.abs() < 0.8 => around(x * horner(&SINE, x * x), x.abs() * 2.0 * ROUNDING),
        None => (exp(x) - exp(-x)) * Span::point(0.5),
    }
}

/// 2/√π e^(−x²) Σ 2ⁿ x^(2n+1) / (2n + 1)!!, which has no cancellation. Term n has an error of 3nu and
/// each sum adds u. Beyond 6, erf is within 2⁻⁵³ of 1.
pub(super) fn erf(x: f64) -> Span {
    if x < 0.0 {
        return -erf(-x);
    }
    if x > 6.0 {
        return Span { lo: 1.0 - f64::EPSILON, hi: 1.0 };
    }
    let mut sum = 1.0;
    let mut term = 1.0;
    let mut n = 0.0;
    while n < 2.0 * x * x || term > sum * f64::EPSILON {
        n += 1.0;
        term *= 2.0 * x * x / (2.0 * n + 1.0);
        sum += term;
    }
    let series = around(sum, sum * (2.0 * n + 4.0) * f64::EPSILON);
    (series * Span::point(x) * bell(Span::point(x))).meet(Span::WITHIN_ONE)
}

/// The derivative of erf.
pub(super) fn bell(x: Span) -> Span {
    let square = x.squared();
    Span { lo: exp(-square.hi).lo, hi: exp(-square.lo).hi } * around(FRAC_2_SQRT_PI, f64::EPSILON)
}
