//! The gamma function and Fₖ on a patch of the plane, by the series and the bound of `gamma`.

use super::Special;
use super::gamma_spans::{BERNOULLI, factorial, whole};
use crate::number::Function::{Exp, Log, Recip};
use crate::number::patch::Primitive;
use crate::number::{Patch, Ring, Span};

/// From this real part on, the series for F₀ is as accurate as doubles.
const ACCURATE_FROM: u32 = 7;
const MOST_STEPS: f64 = 1000.0;

fn times(factor: Span, z: Patch) -> Patch {
    Patch::real(factor).mul(&z)
}

fn power(z: Patch, exponent: u32) -> Patch {
    (0..exponent).fold(Patch::one(), |product, _| product.mul(&z))
}

/// Fₖ, to the right of the imaginary axis.
fn stirling(k: u32, w: Patch) -> Patch {
    let (half, over) = (Span::point(0.5), w.primitive(Recip, None));
    let sign = Span::point(if k.is_multiple_of(2) { 1.0 } else { -1.0 });
    let logarithm = w.primitive(Log, None);
    let mut sum = match k {
        0 => {
            let constant = Patch::real(half * ((Span::PI + Span::PI).image(Log) - Span::ONE));
            w.sub(&Patch::real(half)).mul(&logarithm.sub(&Patch::one())).add(&constant)
        }
        1 => logarithm.sub(&times(half, over)),
        _ => times(sign * factorial(k - 2), power(over, k - 1))
            .mul(&Patch::one().add(&times(half * whole(k - 1), over))),
    };
    let (mut factor, mut of_w) = (sign * half * factorial(k), power(over, k + 1));
    for (j, (numerator, denominator)) in (1..).zip(BERNOULLI) {
        let size = Span::point(numerator) / Span::point(denominator) * factor;
        sum = sum.add(&match j == BERNOULLI.len() as u32 {
            true => Patch::disc(((size + size) * (Span::ONE / w.re).power(2 * j + k - 1)).magnitude()),
            false => times(size, of_w),
        });
        factor = factor * whole((2 * j + k - 1) * (2 * j + k)) / whole((2 * j + 1) * (2 * j + 2));
        of_w = of_w.mul(&over.squared());
    }
    sum
}

/// Holds an angle of each of its points but 0.
fn some_angle(z: Patch) -> Span {
    match (z.meets_the_cut(), z.neg().meets_the_cut()) {
        (false, _) => z.im.angle(z.re),
        (_, false) => (-z.im).angle(-z.re) + Span::PI,
        _ => Span::ALL,
    }
}

/// As [`Patch::call`], by Γ(z) = Γ(z + 1)/z. Angles are summed, since each product of rectangles would be wider.
pub(in crate::number) fn call(function: Special, z: Patch, primitive: Primitive) -> Option<Patch> {
    let k = if let Special::LogGamma(k) = function { k.into() } else { 0 };
    let count = Some((f64::from(ACCURATE_FROM + 2 * k) - z.re.lo).max(0.0).ceil())
        .filter(|&count| count <= MOST_STEPS && !z.is_empty())? as u32;
    let step = |j: u32| if j == 0 { z } else { z.add(&Patch::real(whole(j))) };
    let far = stirling(k, step(count));
    let mut steps = (0..count).map(step);
    match function {
        Special::LogGamma(0) => steps.try_fold(far, |sum, step| Some(sum.sub(&primitive(Log, step)?))),
        Special::LogGamma(_) => {
            let factor = if k.is_multiple_of(2) { factorial(k - 1) } else { -factorial(k - 1) };
            steps.try_fold(far, |sum, step| Some(sum.add(&times(factor, power(primitive(Recip, step)?, k)))))
        }
        _ => {
            let (size, angle) = steps.try_fold((far.re.image(Exp), far.im), |(size, angle), step| {
                Some((size * primitive(Recip, step)?.size, angle - some_angle(step)))
            })?;
            Some(Patch::polar(size, angle))
        }
    }
}
