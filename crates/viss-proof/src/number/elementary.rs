//! Enclosures of the functions over discs, at any precision.
//!
//! The value at the centre m is a series in ball arithmetic, with its tail bounded. The change over
//! the disc of radius ρ has a bound for each function, which also shows that the function is analytic
//! there. Several use 1/(1 − q) ≤ 1 + 2q, for q ≤ ½.

use super::Function::{self, Atan, Cos, Cosh, Exp, Log, Recip, Sin, Sinh, Sqrt, Tan, Tanh};
use super::{Approx, ApproxPart, Ball, Cx, Enclosing, Float, Magnitude, Ring, Scalar};

type Z = Cx<Ball>;

/// No exponential is taken beyond e^(2^this), and no angle beyond 2^(2^this): either would fill the memory.
const LARGEST_SCALE: i64 = 16;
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
    let mut value = at_point(function, &m, bits)?;
    if m.im.is_zero() && !(matches!(function, Sqrt | Log) && centre.re.is_negative()) {
        value.im = Ball::zero();
    }
    if radius.is_zero() {
        return Some((value, radius));
    }
    let one = Magnitude::power(0);
    // At least q/(1 − q).
    let geometric = |q: Magnitude| (q <= Magnitude::power(-1)).then(|| q.mul(one.add(q.shifted(1))));
    // At least ρ/(|z| − ρ).
    let relative = |z: &Z| geometric(radius.mul(z.recip(64)?.magnitude()));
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
            let (t, square) = (geometric(radius)?, value.mul(&value));
            let slope = Z::one().add(&if function == Tan { square } else { square.neg() });
            t.mul(slope.magnitude()).mul(one.add(geometric(t.mul(value.magnitude()))?))
        }
        // The derivative is 1/((1 + iz)(1 − iz)).
        Atan => [times_i(&m), times_i(&m).neg()].iter().try_fold(radius, |spread, turned| {
            let factor = Z::one().add(turned);
            let near = one.add(relative(&factor).filter(|_| off_the_cut(&factor))?);
            Some(spread.mul(factor.recip(64)?.magnitude()).mul(near))
        })?,
    };
    Some((value, spread))
}

/// As [`on_disc`], for an enclosure. One of a real type stands for a disc about a real point.
pub fn enclose<T: Enclosing>(function: Function, z: &T, bits: u32) -> Option<T> {
    let z = z.to_balls()?;
    let (value, spread) = on_disc(function, &z.map(|x| x.mid.clone()), z.re.radius.add(z.im.radius), bits)?;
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

fn times_i(z: &Z) -> Z {
    Cx { re: z.im.neg(), im: z.re.clone() }
}

fn widened(z: &Z, by: Magnitude) -> Z {
    z.map(|x| x.clone().widened(by))
}

fn at_precision(z: &Z, bits: u32) -> Z {
    z.map(|x| Ball { mid: x.mid.with_precision(bits), radius: x.radius })
}

/// ⌊log₂⌋ of a bound on the size. The caller has ruled out zero.
fn scale(z: &Z) -> i64 {
    z.magnitude().log2().unwrap_or(0)
}

fn at_point(function: Function, z: &Z, bits: u32) -> Option<Z> {
    let size = z.magnitude();
    let mut bits = bits;
    if matches!(function, Sin | Tan | Atan | Sinh | Tanh) {
        // Each is z + O(z³), and its formula below cancels as many bits as z is small.
        if size <= Magnitude::power(-i64::from(bits)) {
            return Some(widened(z, size.mul(size).mul(size)));
        }
        bits += (-scale(z)).max(0) as u32;
    }
    let z = &at_precision(z, bits);
    Some(match function {
        Recip => z.recip(bits)?,
        Sqrt => z.sqrt(bits)?,
        Exp => exp(z, bits)?,
        Log => log(z, bits)?,
        Sin => times_i(&hyperbolic(&times_i(z), bits)?.1).neg(),
        Cos => hyperbolic(&times_i(z), bits)?.0,
        Tan => times_i(&tanh(&times_i(z), bits)?).neg(),
        Atan => {
            let logs = log(&Z::one().sub(&times_i(z)), bits)?.sub(&log(&Z::one().add(&times_i(z)), bits)?);
            times_i(&logs).map(|x| x.shifted(-1))
        }
        Sinh => hyperbolic(z, bits)?.1,
        Cosh => hyperbolic(z, bits)?.0,
        Tanh => tanh(z, bits)?,
    })
}

/// The series at z/2^s, squared s times.
fn exp(z: &Z, bits: u32) -> Option<Z> {
    if z.is_zero() {
        return Some(Z::one());
    }
    if z.re.magnitude() > Magnitude::power(LARGEST_SCALE) {
        let fades = z.re.mid.is_negative() && z.re.radius < Magnitude::power(0);
        return fades.then(|| widened(&Z::zero(), Magnitude::power(-(1 << LARGEST_SCALE))));
    }
    let halvings = (scale(z) + 2 + i64::from(bits.isqrt()) / 2).max(0);
    if halvings > 1 << LARGEST_SCALE {
        return None;
    }
    let bits = bits + 2 * halvings as u32;
    let small = at_precision(z, bits).map(|x| x.shifted(-halvings));
    let (mut sum, mut term) = (Z::one(), small.clone());
    for j in 2.. {
        if term.magnitude() < Magnitude::power(-i64::from(bits)) {
            break;
        }
        sum = sum.add(&term);
        term = term.mul(&small).map(|x| x.over(j, bits));
    }
    // Each later term is at most half the one before. They are real if z is.
    let tail = term.magnitude().shifted(1);
    let sum = at_precision(&sum, bits);
    let sum = if z.im.is_zero() { Cx::real(sum.re.widened(tail)) } else { widened(&sum, tail) };
    Some((0..halvings).fold(sum, |power, _| power.mul(&power)))
}

/// cosh and sinh.
fn hyperbolic(z: &Z, bits: u32) -> Option<(Z, Z)> {
    let (up, down) = (exp(z, bits)?, exp(&z.neg(), bits)?);
    Some((up.add(&down).map(|x| x.shifted(-1)), up.sub(&down).map(|x| x.shifted(-1))))
}

fn tanh(z: &Z, bits: u32) -> Option<Z> {
    if z.re.mid.is_negative() {
        return tanh(&z.neg(), bits).map(|value| value.neg());
    }
    let (fading, one) = (exp(&z.map(|x| x.shifted(1).neg()), bits)?, at_precision(&Z::one(), bits));
    Some(one.sub(&fading).mul(&one.add(&fading).recip(bits)?))
}

/// For any guess y, y + log(1 + t) with t = z e^−y − 1 is a logarithm of z. It is the principal one
/// if its imaginary part is below 4 in size and, left of the imaginary axis, has the sign of z's.
fn log(z: &Z, bits: u32) -> Option<Z> {
    let rough = z.map(|x| x.mid.shifted(-scale(z)).to_double());
    let size = rough.re.hypot(rough.im).ln() + scale(z) as f64 * std::f64::consts::LN_2;
    let guess = Cx { re: size, im: rough.im.atan2(rough.re) };
    // Near 1 the series alone keeps the relative accuracy.
    let guess = if guess.size() < 1e-9 { Cx::zero() } else { guess };
    let same_side = if z.im.is_zero() || z.im.is_positive() {
        guess.im > 1.0
    } else {
        z.im.neg().is_positive() && guess.im < -1.0
    };
    if !(guess.re.is_finite() && guess.im.abs() < 3.2 && (z.re.is_positive() || same_side)) {
        return None;
    }
    let guess = Z::from_doubles(guess, bits);
    let t = if guess.is_zero() { z.clone() } else { z.mul(&exp(&guess.neg(), bits)?) }.sub(&Z::one());
    if t.magnitude() > Magnitude::power(-2) {
        return None;
    }
    let negligible = t.magnitude().add(guess.magnitude()).shifted(-i64::from(bits));
    let (mut sum, mut power) = (guess, t.clone());
    for j in 1.. {
        if power.magnitude() <= negligible {
            break;
        }
        sum = sum.add(&power.map(|x| x.over(j, bits)));
        power = power.mul(&t).neg();
    }
    Some(widened(&sum, power.magnitude().shifted(1)))
}
