//! The complete elliptic integrals F(m) = ∫ (1 − m sin²θ)^(−a) dθ over a right angle: K for a = ½, and E for a = −½.
//!
//! The k-th derivative is (a)ₖ ∫ sin^(2k)θ (1 − m sin²θ)^(−a−k) dθ, whose integrand has one sign for a real m < 1. So each is
//! monotone there. Let d be the distance from m to the cut [1, ∞). Within ρ of m each 1 − m sin²θ changes by a share of at
//! most q = ρ/d, and so the integrand by a share of at most (1 − q)^(−k−1) − 1.

use super::gamma::factorial;
use super::{Special, growth, number, power, scaled, value_at, with_error};
use crate::number::series::{Z, at_precision};
use crate::number::{Ball, Cx, Magnitude, Ring, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Elliptic {
    K,
    E,
}

/// Up to 2 to this power the series in m is summed, as the formulas for the derivatives cancel there.
const NEAR_ZERO: i64 = -3;
const MOST_MEANS: i64 = 80;

/// K and E by the mean M of 1 and √(1 − m): K = π / 2M, and E = K (1 − Σ 2^(n−1) cₙ²) with c₀² = m.
///
/// Both means stay right of the imaginary axis. As cₙ₊₁ = cₙ² / 4aₙ₊₁, once cₙ is small beside aₙ all later c together are
/// below it, and all later terms below its own.
fn by_the_mean(m: &Z, bits: u32) -> Option<[Z; 2]> {
    let working = bits + 64;
    let mut a = number(1, working);
    let mut b = a.sub(m).sqrt(working).filter(|b| b.re.is_positive())?;
    let mut sum = scaled(m, -1);
    for n in 0..MOST_MEANS {
        let c = scaled(&a.sub(&b), -1);
        (a, b) = (scaled(&a.add(&b), -1), a.mul(&b).sqrt(working)?);
        let term = scaled(&c.mul(&c), n);
        sum = sum.add(&term);
        if c.mul(&a.recip(working)?).magnitude() < Magnitude::power(-i64::from(bits)) {
            let k =
                with_error(&a, c.magnitude(), m).recip(working)?.mul(&Cx::real(Ball::pi(bits).shifted(-1)));
            return Some([k.mul(&Z::one().sub(&with_error(&sum, term.magnitude(), m))), k]);
        }
    }
    None
}

impl Elliptic {
    /// 2a.
    fn doubled_exponent(self) -> i64 {
        if self == Elliptic::K { 1 } else { -1 }
    }

    /// (a + j)(½ + j), times 4.
    fn factor(self, j: u32, bits: u32) -> Z {
        number((self.doubled_exponent() + 2 * i64::from(j)) * (1 + 2 * i64::from(j)), bits)
    }

    /// F = π/2 Σ (a)ₙ (½)ₙ mⁿ / n!². From n = 2k on, each term of its k-th derivative is at most 2|m| times the one before.
    fn by_the_series(self, k: u32, m: &Z, bits: u32) -> Option<Z> {
        let first = (0..k)
            .fold(Cx::real(Ball::pi(bits).shifted(-1)), |all, j| scaled(&all.mul(&self.factor(j, bits)), -2));
        let mut term = first.mul(&factorial(k, bits).recip(bits)?);
        let negligible = term.magnitude().shifted(-i64::from(bits));
        let mut sum = Z::zero();
        let mut n = k;
        while n < 2 * k || term.magnitude() > negligible {
            sum = sum.add(&term);
            term = term
                .mul(m)
                .mul(&self.factor(n, bits))
                .map(|x| x.over(4 * (n + 1), bits).over(n + 1 - k, bits));
            n += 1;
        }
        Some(with_error(&sum, term.magnitude().shifted(1), m))
    }

    /// The hypergeometric equation, after j derivatives, is m (1 − m) F⁽ʲ⁺²⁾ = ((a + 3/2 + 2j) m − 1 − j) F⁽ʲ⁺¹⁾ + (a + j)(½ + j) F⁽ʲ⁾.
    fn derivative(self, k: u32, m: &Z, bits: u32) -> Option<Z> {
        if m.magnitude() <= Magnitude::power(NEAR_ZERO) {
            return self.by_the_series(k, m, bits);
        }
        let rest = Z::one().sub(&at_precision(m, 0));
        let bits = bits + 5 * k + m.magnitude().log2().unwrap_or(0).clamp(0, 16) as u32;
        let m = &at_precision(m, bits + 64 + (-rest.magnitude().log2()?).max(0) as u32);
        let [e, whole] = by_the_mean(m, bits)?;
        let over = m.mul(&rest).recip(bits)?;
        let mut pair = match self {
            Elliptic::K => [whole.clone(), scaled(&e.sub(&rest.mul(&whole)).mul(&over), -1)],
            Elliptic::E => [e.clone(), scaled(&e.sub(&whole).mul(&m.recip(bits)?), -1)],
        };
        for j in 0..k {
            let slope = scaled(&number(self.doubled_exponent() + 3 + 4 * i64::from(j), bits), -1);
            let near = slope.mul(m).sub(&number(1 + j, bits)).mul(&pair[1]);
            pair = [pair[1].clone(), near.add(&scaled(&self.factor(j, bits).mul(&pair[0]), -2)).mul(&over)];
        }
        pair.into_iter().next()
    }

    pub(super) fn on_disc(self, k: u16, m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
        let k = u32::from(k);
        let rest = Z::one().sub(&at_precision(m, 0));
        if rest.is_zero() {
            return (self == Elliptic::E && k == 0 && radius.is_zero()).then(|| (Z::one(), radius));
        }
        let value = self.derivative(k, m, bits + 8)?;
        if radius.is_zero() {
            return Some((value, radius));
        }
        let to_the_cut = if rest.re.is_positive() { rest } else { Cx::real(m.im.clone()) };
        let over_d = to_the_cut.recip(64)?.modulus();
        let q = Some(radius.mul(over_d)).filter(|&q| q <= Magnitude::power(-1))?;
        // Off the real line, |1 − m s| is between d / (d + |m|) and 1 + |m|, and |(a)ₖ| π/2 is at most 2 k!.
        let size = if m.im.is_zero() {
            value.magnitude()
        } else {
            let base = Magnitude::power(0).add(m.modulus().mul(over_d.max(Magnitude::power(0))));
            power(&Cx::real(Ball::point(&base.to_float().with_precision(64))), k + 1)
                .mul(&factorial(k, 64))
                .magnitude()
                .shifted(1)
        };
        // −log(1 − q) is at most 2q.
        Some((value, size.mul(growth(q.mul(number(2 * k + 2, 64).magnitude()))?)))
    }

    pub(super) fn image(self, k: u16, m: Span) -> Span {
        const RISING: Span = Span { lo: f64::MAX, hi: f64::INFINITY };
        let (far, at_one) = match (self, k) {
            (Elliptic::K, _) => (Span::ZERO, RISING),
            (Elliptic::E, 0) => (RISING, Span::ONE),
            (Elliptic::E, _) => (Span::ZERO, -RISING),
        };
        let at = |m: f64| match m {
            f64::NEG_INFINITY => far,
            1.0 => at_one,
            _ => value_at(Special::Elliptic(self, k), m),
        };
        if m.lo == m.hi { at(m.lo) } else { at(m.lo).hull(at(m.hi)) }
    }
}
