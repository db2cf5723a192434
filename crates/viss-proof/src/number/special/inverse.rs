//! A function that is given as the inverse of another, g.
//!
//! If |1 − g′(u)/g′(y)| ≤ ½ on the disc of radius r = 2 (|g(y) − w| + ρ) / |g′(y)| about y, then for every v within ρ of w
//! the map u ↦ u − (g(u) − v)/g′(y) contracts that disc into itself. So g(u) = v has just one solution there, which is
//! analytic in v, and real if y and v are. Which branch that is, the caller must show.

use crate::number::series::{Z, at_precision, widened};
use crate::number::{Ball, Magnitude, Ring, Span};

const MOST_STEPS: usize = 80;

/// A function and its derivative, each enclosed on a ball at some precision.
pub(super) struct Forward<'f> {
    pub value: &'f dyn Fn(&Z, u32) -> Option<Z>,
    pub slope: &'f dyn Fn(&Z, u32) -> Option<Z>,
}

impl Forward<'_> {
    /// A point that Newton's method reaches. It claims nothing.
    pub fn newton(&self, w: &Z, guess: Z, bits: u32) -> Option<Z> {
        let mut y = guess;
        let mut precision = bits.min(128);
        for _ in 0..MOST_STEPS {
            y = at_precision(&y, precision).map(|x| Ball::point(&x.mid));
            let step =
                (self.value)(&y, precision)?.sub(w).mul(&(self.slope)(&y, precision)?.recip(precision)?);
            y = y.sub(&step);
            if step.contains_zero()
                || step.magnitude() <= y.magnitude().shifted(-i64::from(precision / 2 + 8))
            {
                if precision == bits {
                    break;
                }
                precision = bits.min(2 * precision);
            }
        }
        Some(y.map(|x| Ball::point(&x.mid)))
    }

    /// r for ρ = 0 and for `reach`. Success guarantees the contraction, for both.
    pub fn radii(&self, y: &Z, w: &Z, reach: Magnitude, bits: u32) -> Option<[Magnitude; 2]> {
        let over = (self.slope)(y, bits)?.recip(bits)?;
        let residual = (self.value)(y, bits)?.sub(w).magnitude();
        let radii = [residual, residual.add(reach)].map(|gap| gap.mul(over.modulus()).shifted(1));
        let change = Z::one().sub(&(self.slope)(&widened(y, radii[1]), bits)?.mul(&over));
        (change.modulus() <= Magnitude::power(-1)).then_some(radii)
    }
}

/// Holds the y in `domain` at which a rising function has the value `w`.
pub(super) fn bracket(w: f64, guess: f64, domain: Span, rising: impl Fn(Span) -> Span) -> Span {
    let end = |direction: f64| {
        let steps = (0..14).map(|power| (guess.abs() * f64::EPSILON + 1e-300) * 16f64.powi(power));
        steps.map(|step| guess + direction * step).take_while(|&y| y.is_finite() && domain.contains(y)).find(
            |&y| {
                let value = rising(Span::point(y));
                if direction < 0.0 { value.hi <= w } else { value.lo >= w }
            },
        )
    };
    Span { lo: end(-1.0).unwrap_or(domain.lo), hi: end(1.0).unwrap_or(domain.hi) }
}
