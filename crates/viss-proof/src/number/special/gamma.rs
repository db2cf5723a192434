//! The gamma function, and Fₖ, the k-th derivative of its logarithm, in balls.
//!
//! For Re w > 0 the Euler–Maclaurin formula gives
//!
//! F₀(w) = (w − ½) log w − w + ½ log 2π + Σ_{j<M} B₂ⱼ / (2j (2j − 1) w^(2j−1)) + ∫₀^∞ (B₂ₘ − B₂ₘ({t})) dt / (2M (w + t)^(2M)).
//!
//! The numerator is at most 2|B₂ₘ|, and |w + t| ≥ Re w + t. So after k derivatives term j is
//! (−1)ᵏ B₂ⱼ (2j + k − 2)! / ((2j)! w^(2j+k−1)), and the integral is at most twice term M with Re w for w.
//! Γ(z + 1) = z Γ(z) carries that to the left.

use std::sync::{Arc, Mutex, PoisonError};

use dashu_int::UBig;

use super::{growth, number, power, scaled, with_error};
use crate::number::Function::{Exp, Log, Recip};
use crate::number::series::{Z, at_precision, widened};
use crate::number::{ApproxPart, Ball, Cx, Float, Magnitude, Ring};

/// Farther left than this, the steps to the right would take too long.
pub(super) const FARTHEST_LEFT: f64 = -1000.0;
/// The precision of a bound on a derivative.
const ROUGH_BITS: u32 = 24;

/// At least `count` of 1, 2, 16, 272, …, the derivatives of odd order of tan at 0. |B₂ⱼ| is 2j Tⱼ / (4ʲ (4ʲ − 1)).
fn tangent_numbers(count: usize) -> Arc<[UBig]> {
    static KNOWN: Mutex<Option<Arc<[UBig]>>> = Mutex::new(None);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(numbers) = known.as_ref().filter(|numbers| numbers.len() >= count) {
        return numbers.clone();
    }
    // Knuth and Buckholtz's recurrence for the coefficients of those derivatives as polynomials in tan.
    let mut numbers = vec![UBig::ONE; count.next_multiple_of(64)];
    for j in 1..numbers.len() {
        numbers[j] = &numbers[j - 1] * j;
    }
    for k in 1..numbers.len() {
        for j in k..numbers.len() {
            numbers[j] = &numbers[j - 1] * (j - k) + &numbers[j] * (j - k + 2);
        }
    }
    known.insert(numbers.into()).clone()
}

fn whole(n: UBig, bits: u32) -> Z {
    Cx::real(Ball::point(&Float::exact(n.into(), 0))).map(|x| crate::number::Part::from_ball(x, bits))
}

pub(super) fn factorial(n: u32, bits: u32) -> Z {
    whole((1..=n).map(UBig::from).product(), bits)
}

/// Fₖ, to the right of the imaginary axis. It is accurate from the place that [`steps`] leads to.
fn stirling(k: u32, w: &Z, bits: u32) -> Option<Z> {
    let over = w.apply(Recip, bits)?;
    let nearest = Cx::real(w.re.clone()).apply(Recip, ROUGH_BITS).filter(|_| w.re.is_positive())?.magnitude();
    let signed = |z: Z, is_negative: bool| if is_negative { z.neg() } else { z };
    let mut sum = match k {
        0 => {
            let constant = scaled(&Cx::real(Ball::pi(bits).shifted(1)).apply(Log, bits)?, -1);
            w.sub(&scaled(&Z::one(), -1)).mul(&w.apply(Log, bits)?).sub(w).add(&constant)
        }
        1 => w.apply(Log, bits)?.sub(&scaled(&over, -1)),
        _ => {
            let second = scaled(&over.mul(&number(k - 1, bits)), -1);
            signed(factorial(k - 2, bits).mul(&power(&over, k - 1)).mul(&Z::one().add(&second)), k % 2 == 1)
        }
    };
    let negligible = if k == 0 { Magnitude::power(0) } else { sum.magnitude() }.shifted(-i64::from(bits));
    let most = (bits / 6 + k + 8) as usize;
    let tangents = tangent_numbers(most);
    // For term j: (2j + k − 2)! / (2j − 1)!, and the power of w and that of its real part.
    let mut factor = factorial(k, bits);
    let mut of_w = power(&over, k + 1);
    let mut of_its_real_part = (0..=k).fold(Magnitude::power(0), |product, _| product.mul(nearest));
    for j in 1..=most as u32 {
        let divisor = whole((UBig::ONE << (2 * j as usize)) - 1u8, bits).recip(bits)?;
        let size = scaled(&whole(tangents[j as usize - 1].clone(), bits), -2 * i64::from(j))
            .mul(&divisor)
            .mul(&factor);
        let error = size.magnitude().mul(of_its_real_part).shifted(1);
        if error <= negligible || j as usize == most {
            return Some(with_error(&sum, error, w));
        }
        sum = sum.add(&signed(size.mul(&of_w), (j + k).is_multiple_of(2)));
        factor = factor
            .mul(&number((2 * j + k - 1) * (2 * j + k), bits))
            .map(|x| x.over(2 * j * (2 * j + 1), bits));
        of_w = of_w.mul(&over).mul(&over);
        of_its_real_part = of_its_real_part.mul(nearest).mul(nearest);
    }
    None
}

/// z, z + 1, …, and the next, at which the series for Fₖ is accurate. With the precision that they have.
fn steps(k: u32, z: &Z, bits: u32) -> Option<(Vec<Z>, Z, u32)> {
    let [left, _] = z.re.ends().map(|end| end.to_double());
    let count = (left >= FARTHEST_LEFT).then(|| (f64::from(bits / 3 + k + 8) - left).max(0.0) as u32)?;
    // A product of rectangles loses half a bit, and w log w has twice as many bits before the point as w.
    let lost = if z.im.is_zero() { 0 } else { count / 2 };
    let bits = bits + 24 + lost + 2 * z.magnitude().log2().unwrap_or(0).clamp(0, 64) as u32;
    let z = at_precision(z, bits);
    Some(((0..count).map(|j| z.add(&number(j, bits))).collect(), z.add(&number(count, bits)), bits))
}

fn product(factors: &[Z]) -> Z {
    factors.iter().fold(Z::one(), |product, factor| product.mul(factor))
}

/// Success guarantees that Fₖ is analytic on `z`.
pub(super) fn logarithm(k: u32, z: &Z, bits: u32) -> Option<Z> {
    let (steps, w, bits) = steps(k, z, bits)?;
    let far = stirling(k, &w, bits)?;
    if k > 0 {
        let add = |sum: Z, step: &Z| Some(sum.add(&power(&step.apply(Recip, bits)?, k)));
        let sum = steps.iter().try_fold(Z::zero(), add)?.mul(&factorial(k - 1, bits));
        return Some(if k.is_multiple_of(2) { far.add(&sum) } else { far.sub(&sum) });
    }
    match (z.im.is_zero(), z.re.is_positive()) {
        (true, true) => Some(far.sub(&product(&steps).apply(Log, bits)?)),
        (true, false) => None,
        _ => steps.iter().try_fold(far, |sum, step| Some(sum.sub(&step.apply(Log, bits)?))),
    }
}

pub(super) fn value(z: &Z, bits: u32) -> Option<Z> {
    let (steps, w, bits) = steps(0, z, bits)?;
    Some(stirling(0, &w, bits)?.apply(Exp, bits)?.mul(&product(&steps).recip(bits)?))
}

/// At least the change of Fₖ over the disc, by its derivative there.
fn change(k: u32, m: &Z, radius: Magnitude) -> Option<Magnitude> {
    if radius.is_zero() {
        return Some(radius);
    }
    // The centre keeps its own digits, which tell it from a pole.
    let own = (-radius.log2().unwrap_or(0)).clamp(0, 64) as u32;
    Some(logarithm(k + 1, &widened(m, radius), ROUGH_BITS + own)?.magnitude().mul(radius))
}

pub(super) fn logarithm_on_disc(k: u16, m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
    let disc = widened(m, radius);
    let is_analytic = k > 0 || disc.re.is_positive() || !disc.im.contains_zero();
    Some((logarithm(k.into(), m, bits).filter(|_| is_analytic)?, change(k.into(), m, radius)?))
}

/// Γ(z)/Γ(m) is the exponential of the integral of F₁.
pub(super) fn on_disc(m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
    let value = value(m, bits)?;
    let spread = value.magnitude().mul(growth(change(0, m, radius)?)?);
    Some((value, spread))
}
