//! Enclosures of the functions over discs, at any precision.
//!
//! The value at the centre m comes from `series`. The change over the disc of radius ρ has a bound for
//! each function, which also shows that the function is analytic there.

use super::Function::{
    self, Abs, Acos, Acosh, Asin, Atan, Atanh, Bell, Cbrt, Cos, Cosh, Erf, Exp, Log, Recip, Sign, Sin, Sinh,
    Sqrt, Tan, Tanh,
};
use super::series::{Z, at_point, hyperbolic, times_i, widened};
use super::{Approx, Ball, Cx, Enclosing, Float, Magnitude, Ring};

/// A disc may reach this share of the way to a pole or a branch point.
const NEAREST_APPROACH: f64 = 0.875;
/// Bits carried beyond those that are asked for.
const GUARD_BITS: u32 = 16;

/// Success guarantees that `function` is analytic on the disc, and there within the second result
/// of a number in the first. For a radius of 0 it guarantees only the principal value.
pub fn on_disc(
    function: Function,
    centre: &Cx<Float>,
    radius: Magnitude,
    bits: u32,
) -> Option<(Z, Magnitude)> {
    let bits = bits.max(super::DOUBLE_BITS) + GUARD_BITS;
    let m = centre.map(|x| Ball::point(&x.with_precision(bits)));
    radius.bounded()?;
    if let Function::Special(special) = function {
        return special.on_disc(&m, radius, bits);
    }
    let mut value = at_point(function, &m, bits)?;
    if m.im.is_zero() && is_real_at(function, &m.re) {
        value.im = Ball::zero();
    }
    if radius.is_zero() {
        return Some((value, radius));
    }
    let one = Magnitude::power(0);
    // At least q/(1 − q).
    let geometric = |q: Magnitude| {
        let factor = (1.0 - q.to_double()).next_down().recip().next_up();
        Magnitude::from_finite(factor)
            .filter(|_| q.to_double() <= NEAREST_APPROACH)
            .map(|factor| q.mul(factor))
    };
    // At least ρ/(|z| − ρ).
    let relative = |z: &Z| geometric(radius.mul(z.recip(64)?.modulus()));
    let off_the_cut = |z: &Z| {
        let z = z.map(|x| x.clone().widened(radius));
        z.re.is_positive() || !z.im.contains_zero()
    };
    // At least e^ρ − 1.
    let growth = || match radius.to_double() {
        ..=1.0 => Some(radius.mul(one.add(radius))),
        large => (large < 1e6).then(|| Magnitude::power((1.5 * large) as i64 + 1)),
    };
    let spread = match function {
        Recip => value.magnitude().mul(relative(&m)?),
        Sqrt => value.magnitude().mul(relative(&m).filter(|_| off_the_cut(&m))?).shifted(-1),
        Log => relative(&m).filter(|_| off_the_cut(&m))?,
        Exp => value.magnitude().mul(growth()?),
        // By the addition theorems, at most |f(m)| (cosh ρ − 1) + |f′(m)| sinh ρ.
        Sin | Cos | Sinh | Cosh => {
            let (cosh, sinh) = hyperbolic(&if matches!(function, Sin | Cos) { times_i(&m) } else { m }, 64)?;
            let slope = if matches!(function, Sin | Sinh) { cosh } else { sinh };
            slope.magnitude().add(value.magnitude().mul(radius)).mul(growth()?)
        }
        // With T = f(m) and t = f(h), the change is t (1 ± T²)/(1 ∓ Tt), and |t| ≤ tan ρ ≤ ρ/(1 − ρ).
        Tan | Tanh => {
            let t = geometric(radius)?;
            let square = value.mul(&value);
            let slope = Z::one().add(&if function == Tan { square } else { square.neg() });
            t.mul(slope.magnitude()).mul(one.add(geometric(t.mul(value.magnitude()))?))
        }
        // The derivative is 1/((1 + iz)(1 − iz)).
        Atan => [times_i(&m), times_i(&m).neg()].iter().try_fold(radius, |spread, turned| {
            let factor = Z::one().add(turned);
            let near = one.add(relative(&factor).filter(|_| off_the_cut(&factor))?);
            Some(spread.mul(factor.recip(64)?.magnitude()).mul(near))
        })?,
        // Each slope has an enclosure on the square around the disc only if that misses the function's cuts.
        _ => radius.mul(steepest(function, &widened(&m, radius), bits)?),
    };
    Some((value, spread))
}

/// At least |f′| on `z`. Success guarantees that the function is analytic there.
pub(super) fn steepest(function: Function, z: &Z, bits: u32) -> Option<Magnitude> {
    let off_the_axis = (!z.re.contains_zero()).then_some(());
    match function {
        Sign | Function::Step => off_the_axis.map(|()| Magnitude::ZERO),
        Abs => off_the_axis.map(|()| Magnitude::power(0)),
        // |z|^(−2/3) / 3.
        Cbrt => {
            let inverse = Cx::real(off_the_axis.and(z.re.recip(bits))?.magnitude().to_float());
            let root = on_disc(Cbrt, &inverse, Magnitude::ZERO, 0)?.0.magnitude();
            Some(root.mul(root).mul(Magnitude::from_finite(1.0 / 2.9)?))
        }
        // The slope is 2z times its value, and that is below 1.2 |exp(−z²)| ≤ 1.2 exp(max Re −z²).
        Erf | Bell => {
            let [_, top] = z.mul(z).re.neg().ends();
            let height = on_disc(Exp, &Cx::real(top), Magnitude::ZERO, 0)?.0.magnitude();
            let factor = if function == Erf { Magnitude::power(0) } else { z.magnitude().shifted(1) };
            Some(height.mul(factor).mul(Magnitude::from_finite(1.2)?))
        }
        Atanh => {
            Z::one().sub(z).mul(&Z::one().add(z)).apply(Log, bits)?;
            function.slope(z, z, &Z::one(), bits)?.size_bound()
        }
        _ => function.slope(z, z, &Z::one(), bits)?.size_bound(),
    }
}

/// Whether the principal value at a real point is real.
fn is_real_at(function: Function, x: &Ball) -> bool {
    match function {
        Sqrt | Log => !x.mid.is_negative(),
        Asin | Acos | Atanh => x.mid.abs() <= Float::one(),
        Acosh => x.mid >= Float::one(),
        _ => true,
    }
}

/// As [`on_disc`], for an enclosure. One of a real type stands for a disc about a real point.
pub fn enclose<T: Enclosing>(function: Function, z: &T, bits: u32) -> Option<T> {
    let z = z.to_balls()?;
    let (value, spread) = on_disc(function, &z.map(|x| x.mid.clone()), z.re.radius.hypot(z.im.radius), bits)?;
    // Off the cuts, each function is real on a real segment.
    let is_real = z.im.is_zero() && value.im.is_zero();
    let value = value.map(|x| x.clone().widened(spread));
    (is_real || T::COMPLEX).then(|| T::from_ball(&if is_real { Cx::real(value.re) } else { value }, bits))
}

/// For guessing. `None` if a real type cannot hold the value.
pub fn approximate<K: Approx>(function: Function, z: &K, bits: u32) -> Option<K> {
    if function == Recip {
        return (!z.is_zero()).then(|| K::from_point(&z.to_point().unwrap_or_else(Cx::zero), bits).recip());
    }
    let (value, _) = on_disc(function, &z.to_point()?, Magnitude::ZERO, bits)?;
    (K::COMPLEX || value.im.is_zero()).then(|| K::from_ball(&value, bits))
}
