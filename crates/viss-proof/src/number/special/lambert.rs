//! Lambert's W, the inverse of w eʷ.
//!
//! For w = x + iy that product has the imaginary part eˣ (x sin y + y cos y). So it maps the region where |y| < π and
//! x > −y cot y one to one onto the plane less the cut below −1/e, and that region is the range of the principal branch.

use super::inverse::{Forward, bracket};
use super::{Series, coefficient_of_a_product, number, scaled, with_error};
use crate::number::Function::{Cos, Exp, Log, Recip, Sin, Sqrt};
use crate::number::series::{Z, widened};
use crate::number::{Ball, Cx, Magnitude, Ring, Span};

/// Holds −1/e.
pub(super) const BRANCH_POINT: Span = Span { lo: -0.367_879_441_171_442_4, hi: -0.367_879_441_171_442_2 };

/// `true` guarantees that `w` lies in the range of the principal branch. As y cot y falls from 1, and is at least
/// 1 − y²/2 for |y| ≤ 1, the first test serves about the real axis.
fn is_principal(w: &Z, bits: u32) -> Option<bool> {
    let Cx { re: x, im: y } = w;
    if y.magnitude() <= Magnitude::power(0) && x.add(&Ball::one()).sub(&y.mul(y).shifted(-1)).is_positive() {
        return Some(true);
    }
    let y = if y.mid.is_negative() { y.neg() } else { y.clone() };
    let is_in_the_strip = y.is_positive() && Ball::pi(bits).sub(&y).is_positive();
    Some(is_in_the_strip && x.mul(&y.apply(Sin, bits)?).add(&y.mul(&y.apply(Cos, bits)?)).is_positive())
}

/// The first terms about 0 and about the branch point, and elsewhere logarithms.
fn guess(z: &Z, bits: u32) -> Option<Z> {
    let from_the_branch_point = Z::one().add(&z.mul(&Z::one().apply(Exp, bits)?));
    if z.magnitude() < Magnitude::power(-3) {
        return Some(z.clone());
    }
    if from_the_branch_point.modulus().to_double() < 2.5 {
        let p = scaled(&from_the_branch_point, 1).apply(Sqrt, bits)?;
        return Some(p.mul(&number(3, bits)).mul(&p.add(&number(3, bits)).recip(bits)?).sub(&Z::one()));
    }
    let l = Z::one().add(z).apply(Log, bits)?;
    Some(l.mul(&Z::one().sub(&Z::one().add(&l).apply(Log, bits)?.mul(&l.add(&number(2, bits)).recip(bits)?))))
}

pub(super) fn on_disc(m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
    let bits = bits + 64;
    let forward = Forward {
        value: &|w, bits| Some(w.mul(&w.apply(Exp, bits)?)),
        slope: &|w, bits| Some(Z::one().add(w).mul(&w.apply(Exp, bits)?)),
    };
    let w = forward.newton(m, guess(m, bits)?, bits)?;
    let [error, reach] = forward.radii(&w, m, radius, bits)?;
    let value = with_error(&w, error, m);
    is_principal(&widened(&w, reach), bits)?
        .then(|| (value, if radius.is_zero() { radius } else { reach.add(error) }))
}

/// With e = exp(−w): (1 + w) w′ = e, and e′ = −e w′.
pub(super) fn taylor<T: Ring>(value: &T, series: &Series<T>) -> Option<Vec<T>> {
    let over = series.wholes[1].add(value).apply(Recip, series.bits)?;
    let mut e = vec![
        value.neg().apply(Exp, series.bits).or_else(|| value.is_zero().then(|| series.wholes[1].clone()))?,
    ];
    let mut slopes: Vec<T> = Vec::new();
    let mut w: Vec<T> = Vec::new();
    for k in 1..series.count {
        let known = if k > 1 { coefficient_of_a_product(&w, &slopes, k - 2) } else { T::zero() };
        slopes.push(e[k - 1].sub(&known).mul(&over));
        w.push(slopes[k - 1].mul(&series.overs[k]));
        e.push(coefficient_of_a_product(&e, &slopes, k - 1).mul(&series.overs[k]).neg());
    }
    Some(w)
}

fn at(x: f64) -> Span {
    const RANGE: Span = Span { lo: -1.0, hi: f64::INFINITY };
    match x {
        0.0 => Span::ZERO,
        // W is −1 + √(2e (x + 1/e)) at most.
        _ if x <= BRANCH_POINT.hi => Span { lo: -1.0, hi: -1.0 + 1e-7 },
        1e300.. => Span { lo: 684.0, hi: if x.is_finite() { 704.0 } else { x } },
        _ => {
            let p = (2.0 * (1.0 + x * std::f64::consts::E)).max(0.0).sqrt();
            let first = if x < -0.1 {
                3.0 * p / (3.0 + p) - 1.0
            } else {
                x.ln_1p() * (1.0 - x.ln_1p().ln_1p() / (2.0 + x.ln_1p()))
            };
            let guess = (0..8).fold(first, |w, _| w - (w - x * (-w).exp()) / (1.0 + w));
            bracket(x, guess, RANGE, |w| w * w.image(Exp))
        }
    }
}

pub(super) fn image(x: Span) -> Span {
    Span { lo: at(x.lo).lo, hi: at(x.hi).hi }
}
