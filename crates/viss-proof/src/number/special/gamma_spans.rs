//! The gamma function and Fₖ on the real line, by the series and the bound of `gamma`.
//!
//! For k ≥ 1, Fₖ₊₁(x) is ±k! Σ (x + j)^(−k−1). So on the positive axis each Fₖ is monotone, and F₀ is convex.

use super::gamma::FARTHEST_LEFT;
use crate::number::Function::{Exp, Log};
use crate::number::Span;

/// B₂, B₄, …, B₁₈. The last only bounds the rest.
pub(super) const BERNOULLI: [(f64, f64); 9] = [
    (1.0, 6.0),
    (-1.0, 30.0),
    (1.0, 42.0),
    (-1.0, 30.0),
    (5.0, 66.0),
    (-691.0, 2730.0),
    (7.0, 6.0),
    (-3617.0, 510.0),
    (43867.0, 798.0),
];
/// Below the least value of F₀, which is −0.12149 at 1.4616.
const LEAST_LOGARITHM: f64 = -0.1215;
const HALF: Span = Span::point(0.5);

pub(super) fn whole(n: u32) -> Span {
    Span::point(n.into())
}

pub(super) fn factorial(n: u32) -> Span {
    (1..=n).map(whole).fold(Span::ONE, Span::exact_product)
}

/// For a positive x, or at infinity.
fn stirling(k: u32, x: f64) -> Span {
    if x.is_infinite() {
        return if k < 2 { Span { lo: f64::MAX, hi: x } } else { Span::ZERO };
    }
    let x = Span::point(x);
    let over = Span::ONE / x;
    let signed = |x: Span| if k.is_multiple_of(2) { x } else { -x };
    let leading = match k {
        0 => (x - HALF) * x.image(Log) - x + HALF * (Span::PI + Span::PI).image(Log),
        1 => x.image(Log) - HALF * over,
        _ => signed(factorial(k - 2) * over.power(k - 1) * (Span::ONE + HALF * whole(k - 1) * over)),
    };
    let mut sum = Span::ZERO;
    let mut factor = HALF * factorial(k) * over.power(k + 1);
    for (j, (numerator, denominator)) in (1..).zip(BERNOULLI) {
        let term = Span::point(numerator) / Span::point(denominator) * factor;
        sum = sum + if j == BERNOULLI.len() as u32 { term * Span { lo: -2.0, hi: 2.0 } } else { term };
        factor =
            factor * over.squared() * whole((2 * j + k - 1) * (2 * j + k)) / whole((2 * j + 1) * (2 * j + 2));
    }
    leading + signed(sum)
}

/// x, x + 1, …, and the next, which is at least `start`.
fn steps(x: Span, start: u32) -> (impl Iterator<Item = Span>, Span) {
    let count = (f64::from(start) - x.lo).max(0.0).ceil() as u32;
    ((0..count).map(move |j| x.exact_sum(whole(j))), x.exact_sum(whole(count)))
}

/// Fₖ. For k = 0, `x` must not be negative.
pub(super) fn logarithm(k: u16, x: Span) -> Span {
    let k = u32::from(k);
    if x.lo < FARTHEST_LEFT {
        return Span::ALL;
    }
    if k == 0 {
        return convex_logarithm(x);
    }
    let (steps, far) = steps(x, 10 + 2 * k);
    let sum = steps.fold(Span::ZERO, |sum, step| sum + (Span::ONE / step).power(k)) * factorial(k - 1);
    stirling(k, far.lo).hull(stirling(k, far.hi)) + if k.is_multiple_of(2) { sum } else { -sum }
}

fn convex_logarithm(x: Span) -> Span {
    let at = |x: f64| match x {
        0.0 | f64::INFINITY => Span { lo: f64::MAX, hi: f64::INFINITY },
        _ => {
            let (steps, far) = steps(Span::point(x), 10);
            stirling(0, far.lo).hull(stirling(0, far.hi))
                - steps.fold(Span::ONE, |all, step| all * step).image(Log)
        }
    };
    let ends = if x.lo == x.hi { at(x.lo) } else { at(x.lo).hull(at(x.hi)) };
    if x.hi < 1.46 || x.lo > 1.47 || x.lo == x.hi {
        return ends;
    }
    let lowest =
        at(x.mid().max(1.0).min(x.hi)) + logarithm(1, x) * (x - Span::point(x.mid().max(1.0).min(x.hi)));
    Span { lo: lowest.lo.max(LEAST_LOGARITHM), hi: ends.hi }
}

pub(super) fn image(x: Span) -> Span {
    if x.lo >= 0.0 {
        return convex_logarithm(x).image(Exp);
    }
    if x.lo < FARTHEST_LEFT {
        return Span::ALL;
    }
    let (steps, far) = steps(x, 2);
    convex_logarithm(far).image(Exp) / steps.fold(Span::ONE, |product, step| product * step)
}
