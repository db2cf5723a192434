//! erfc, and the inverses of erf and erfc.
//!
//! For Re z > 0, erfc z = e^(−z²) / (z √π) · ∫₀^∞ e^(−t) (1 + t/z²)^(−½) dt. If also Re z² ≥ 0 then |1 + t/z²| ≥ 1, so by
//! Taylor's formula under the integral the series Σ (−1)ᵏ (2k − 1)!! / (2z²)ᵏ is off by at most its first omitted term.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, PI};

use super::inverse::{Forward, bracket};
use super::{Series, Special, coefficient_of_a_product, number, scaled, with_error};
use crate::number::Function::{self, Bell, Erf};
use crate::number::elementary::steepest;
use crate::number::series::{Z, at_point, at_precision, widened};
use crate::number::{ApproxPart, Ball, Cx, Magnitude, Ring, Scalar, Span};

const ERFC: Function = Function::Special(Special::Erfc);
/// Below this, erfc is too near the end of the doubles. It is above it up to the second number.
const FAINT: (f64, f64) = (1e-290, 25.7);

fn erfc(z: &Z, bits: u32) -> Option<Z> {
    if z.re.mid.is_negative() {
        return Some(number(2, bits).sub(&erfc(&z.neg(), bits)?));
    }
    let square = z.mul(z);
    let is_far = square.re.is_positive() && square.magnitude().to_double() > 2.0 * f64::from(bits);
    if !is_far {
        // The difference cancels as many bits as e^(−z²) is small.
        let bits = bits + 8 + (1.5 * square.re.mid.to_double().clamp(0.0, 2.0 * f64::from(bits))) as u32;
        return Some(Z::one().sub(&at_point(Erf, &at_precision(z, bits), bits)?));
    }
    let ratio = scaled(&square.recip(bits)?, -1).neg();
    let mut sum = Z::zero();
    let mut term = Z::one();
    for k in 0..bits {
        if term.magnitude() < Magnitude::power(-i64::from(bits)) {
            break;
        }
        sum = sum.add(&term);
        term = term.mul(&ratio).mul(&number(2 * k + 1, bits));
    }
    let factor = scaled(&at_point(Bell, z, bits)?, -1).mul(&z.recip(bits)?);
    Some(with_error(&sum, term.magnitude(), z).mul(&factor))
}

pub(super) fn erfc_on_disc(m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
    // Squaring z moves e^(−z²) by z² times the rounding.
    let bits = bits + 2 * m.magnitude().log2().unwrap_or(0).clamp(0, 16) as u32;
    let spread =
        if radius.is_zero() { radius } else { radius.mul(steepest(Erf, &widened(m, radius), bits)?) };
    Some((erfc(&at_precision(m, bits), bits)?, spread))
}

/// Roughly the y ≥ 0 at which log erfc is `logarithm`.
fn guess_by_the_tail(logarithm: f64) -> f64 {
    let step = |y: f64, _| match y {
        24.0.. => (-logarithm - (y * PI.sqrt()).ln() - 0.5 / (y * y)).sqrt(),
        _ => {
            let value = erfc_at(y).mid();
            y + (value.ln() - logarithm) * value / (FRAC_2_SQRT_PI * (-y * y).exp())
        }
    };
    (0..7).fold((-logarithm).max(0.0).sqrt(), step)
}

/// Roughly the y at which erf is `w`, which is at most ½ in size.
fn guess_near_zero(w: f64) -> f64 {
    let step = |y: f64, _| y - (Span::point(y).image(Erf).mid() - w) / (FRAC_2_SQRT_PI * (-y * y).exp());
    (0..5).fold(w / FRAC_2_SQRT_PI, step)
}

/// The inverse is the branch that is real on the real line, where erf and erfc are monotone. So a solution off that
/// line must lie in a disc of uniqueness about a real one.
pub(super) fn inverse_on_disc(
    inverse: Special,
    m: &Z,
    radius: Magnitude,
    bits: u32,
) -> Option<(Z, Magnitude)> {
    let exactly = at_precision(m, 0);
    let negated = |(value, spread): (Z, Magnitude)| (value.neg(), spread);
    let rough = m.re.mid.to_double();
    match (inverse, rough) {
        (Special::Erfinv, ..-0.5) => return inverse_on_disc(inverse, &m.neg(), radius, bits).map(negated),
        (Special::Erfinv, 0.6..) => {
            return inverse_on_disc(Special::Erfcinv, &Z::one().sub(&exactly), radius, bits);
        }
        (Special::Erfcinv, 1.5..) => {
            return inverse_on_disc(inverse, &number(2, 0).sub(&exactly), radius, bits).map(negated);
        }
        (Special::Erfcinv, 0.5..) => {
            return inverse_on_disc(Special::Erfinv, &Z::one().sub(&exactly), radius, bits);
        }
        _ => {}
    }
    let (function, guess) = match inverse {
        Special::Erfinv => (Erf, guess_near_zero(rough)),
        _ => {
            let scale = m.re.magnitude().log2().filter(|_| m.re.is_positive())?;
            (ERFC, guess_by_the_tail(m.re.mid.shifted(-scale).to_double().ln() + scale as f64 * LN_2))
        }
    };
    let slope = |y: &Z, bits| y.apply(Bell, bits).map(|bell| if function == Erf { bell } else { bell.neg() });
    let forward = Forward { value: &|y, bits| y.apply(function, bits), slope: &slope };
    let bits = bits + 16;
    let foot = Cx::real(m.re.clone());
    let guess = guess.is_finite().then(|| Z::from_doubles(Cx::real(guess), bits))?;
    let real = forward.newton(&foot, guess, bits)?;
    let [error, region] = forward.radii(&real, &foot, radius.add(m.im.magnitude()), bits)?;
    if m.im.is_zero() {
        return Some((
            with_error(&real, error, m),
            if radius.is_zero() { radius } else { region.add(error) },
        ));
    }
    let y = forward.newton(m, real.clone(), bits)?;
    let [error, reach] = forward.radii(&y, m, radius, bits)?;
    let room =
        Ball::point(&region.to_float()).sub(&Ball::point(&y.sub(&real).modulus().add(error).to_float()));
    room.is_positive().then(|| (widened(&y, error), if radius.is_zero() { radius } else { reach.add(error) }))
}

/// y′ = p, and p′ = 2 y p².
pub(super) fn inverse_taylor<T: Ring>(inverse: Special, value: &T, series: &Series<T>) -> Option<Vec<T>> {
    let slope = value.apply(Bell, series.bits)?.apply(Function::Recip, series.bits)?;
    let mut p = vec![if inverse == Special::Erfinv { slope } else { slope.neg() }];
    let mut y = vec![value.clone()];
    let mut square = Vec::new();
    for k in 1..series.count {
        y.push(p[k - 1].mul(&series.overs[k]));
        square.push(coefficient_of_a_product(&p, &p, k - 1));
        p.push(coefficient_of_a_product(&y, &square, k - 1).mul(&series.wholes[2]).mul(&series.overs[k]));
    }
    Some(y.split_off(1))
}

/// For x > 0, erfc x = e^(−x²) / (√π t₁), where tₙ = x + n / (2 tₙ₊₁) and so is at least x.
fn erfc_at(x: f64) -> Span {
    let point = Span::point(x);
    match x {
        ..0.0 => Span::point(2.0) - erfc_at(-x),
        ..1.0 => Span::ONE - point.image(Erf),
        f64::INFINITY => Span::ZERO,
        _ => {
            let levels = (1..=12 + (220.0 / (x * x)) as u32).rev();
            let t =
                levels.fold(Span { lo: x, ..Span::ALL }, |t, n| point + Span::point(f64::from(n) / 2.0) / t);
            point.image(Bell) / (t + t)
        }
    }
}

pub(super) fn erfc_image(x: Span) -> Span {
    Span { lo: erfc_at(x.hi).lo, hi: erfc_at(x.lo).hi }.meet(Span { lo: 0.0, hi: 2.0 })
}

/// Each difference here is exact, by Sterbenz's lemma.
fn erfcinv_at(p: f64) -> Span {
    match p {
        1.5.. => -erfcinv_at(2.0 - p),
        0.5.. => erfinv_at(1.0 - p),
        _ if p < FAINT.0 => Span { lo: FAINT.1, ..Span::ALL },
        _ => bracket(-p, guess_by_the_tail(p.ln()), Span::NOT_NEGATIVE, |y| -erfc_image(y)),
    }
}

fn erfinv_at(w: f64) -> Span {
    match w {
        0.0 => Span::ZERO,
        ..0.0 => -erfinv_at(-w),
        ..=0.5 => bracket(w, guess_near_zero(w), Span::NOT_NEGATIVE, |y| y.image(Erf)),
        _ => erfcinv_at(1.0 - w),
    }
}

pub(super) fn erfinv_image(x: Span) -> Span {
    Span { lo: erfinv_at(x.lo).lo, hi: erfinv_at(x.hi).hi }
}

pub(super) fn erfcinv_image(x: Span) -> Span {
    Span { lo: erfcinv_at(x.hi).lo, hi: erfcinv_at(x.lo).hi }
}
