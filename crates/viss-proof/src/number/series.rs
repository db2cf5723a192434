//! The functions at a point, as series in ball arithmetic with bounded tails.

use super::Function::{
    self, Abs, Acos, Acosh, Asin, Asinh, Atan, Atanh, Bell, Cbrt, Cos, Cosh, Erf, Exp, Log, Recip, Sign, Sin,
    Sinh, Sqrt, Tan, Tanh,
};
use super::{Approx, ApproxPart, Ball, Cx, Magnitude, Ring, Scalar};

pub(super) type Z = Cx<Ball>;

/// No exponential is taken beyond e^(2^this), and no angle beyond 2^(2^this): either would fill the memory.
const LARGEST_SCALE: i64 = 16;
/// The series of erf is summed for |z|² up to this, which is as far as the most digits need it.
const LARGEST_ERF_SQUARE: f64 = 20_000.0;

pub(super) fn times_i(z: &Z) -> Z {
    Cx { re: z.im.neg(), im: z.re.clone() }
}

pub(super) fn widened(z: &Z, by: Magnitude) -> Z {
    z.map(|x| x.clone().widened(by))
}

pub(super) fn at_precision(z: &Z, bits: u32) -> Z {
    z.map(|x| Ball { mid: x.mid.with_precision(bits), radius: x.radius })
}

/// ⌊log₂⌋ of a bound on the size. The caller has ruled out zero.
fn scale(z: &Z) -> i64 {
    z.magnitude().log2().unwrap_or(0)
}

/// Holds the principal value at every point of `z`.
pub(super) fn at_point(function: Function, z: &Z, bits: u32) -> Option<Z> {
    let size = z.magnitude();
    let mut bits = bits;
    if matches!(function, Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh) {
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
        Asinh => asinh(z, bits)?,
        Asin => times_i(&asinh(&times_i(z), bits)?).neg(),
        Acos if z.sub(&Z::one()).is_zero() => Z::zero(),
        Acos => Cx::real(Ball::pi(bits).shifted(-1)).sub(&at_point(Asin, z, bits)?),
        Acosh => log(&z.add(&z.sub(&Z::one()).sqrt(bits)?.mul(&z.add(&Z::one()).sqrt(bits)?)), bits)?,
        Atanh => log(&Z::one().add(z), bits)?.sub(&log(&Z::one().sub(z), bits)?).map(|x| x.shifted(-1)),
        Erf => erf(z, bits)?,
        Bell => exp(&z.mul(z).neg(), bits)?.mul(&two_over_root_pi(bits)?),
        Abs | Cbrt if z.is_zero() => Z::zero(),
        Sign => sign(z)?,
        Function::Step if z.is_zero() => Z::zero(),
        Function::Step => sign(z)?.add(&Z::one()).map(|x| x.shifted(-1)),
        Function::Special(special) => special.on_disc(z, Magnitude::ZERO, bits)?.0,
        Abs => sign(z)?.mul(z),
        Cbrt => exp(&log(&sign(z)?.mul(z), bits)?.map(|x| x.over(3, bits)), bits)?.mul(&sign(z)?),
    })
}

/// That of the real part.
fn sign(z: &Z) -> Option<Z> {
    (!z.re.contains_zero()).then(|| if z.re.is_positive() { Z::one() } else { Z::one().neg() })
}

/// It is odd, and its formula does not cancel on the right of the imaginary axis.
fn asinh(z: &Z, bits: u32) -> Option<Z> {
    if z.re.mid.is_negative() {
        return asinh(&z.neg(), bits).map(|value| value.neg());
    }
    let radicand = Z::one().add(&z.mul(z));
    let is_on_a_cut = radicand.im.is_zero() && radicand.re.mid.is_negative();
    if is_on_a_cut { None } else { log(&z.add(&radicand.sqrt(bits)?), bits) }
}

fn two_over_root_pi(bits: u32) -> Option<Z> {
    Some(Cx::real(Ball::pi(bits).sqrt(bits)?.recip(bits)?.shifted(1)))
}

/// 2/√π · Σ (−1)ⁿ z^(2n+1) / (n! (2n + 1)). Far out, |1 − erf z| ≤ |exp(−z²)| on the right of the imaginary axis.
fn erf(z: &Z, bits: u32) -> Option<Z> {
    if z.is_zero() {
        return Some(Z::zero());
    }
    let square = z.mul(z);
    if square.re.sub(&Ball::from_rational(&bits.into(), bits)).is_positive() {
        return Some(widened(&sign(z)?, Magnitude::power(-i64::from(bits))));
    }
    let size = Some(square.magnitude().to_double()).filter(|&size| size <= LARGEST_ERF_SQUARE)?;
    // The terms rise to about e^|z|², and cancel.
    let bits = bits + (1.5 * size) as u32;
    let z = at_precision(z, bits);
    let factor = z.mul(&z).neg();
    let negligible = z.magnitude().shifted(-i64::from(bits));
    let mut sum = Z::zero();
    let mut term = z;
    for n in 0.. {
        // From here each term is at most half the one before.
        if f64::from(n) >= 2.0 * size && term.magnitude() <= negligible {
            break;
        }
        sum = sum.add(&term.map(|x| x.over(2 * n + 1, bits)));
        term = term.mul(&factor).map(|x| x.over(n + 1, bits));
    }
    Some(widened(&sum, term.magnitude().shifted(1)).mul(&two_over_root_pi(bits)?))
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
    let mut sum = Z::one();
    let mut term = small.clone();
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
pub(super) fn hyperbolic(z: &Z, bits: u32) -> Option<(Z, Z)> {
    let up = exp(z, bits)?;
    let down = if z.re.is_zero() { Cx { re: up.re.clone(), im: up.im.neg() } } else { exp(&z.neg(), bits)? };
    Some((up.add(&down).map(|x| x.shifted(-1)), up.sub(&down).map(|x| x.shifted(-1))))
}

fn tanh(z: &Z, bits: u32) -> Option<Z> {
    if z.re.mid.is_negative() {
        return tanh(&z.neg(), bits).map(|value| value.neg());
    }
    let fading = exp(&z.map(|x| x.shifted(1).neg()), bits)?;
    let one = at_precision(&Z::one(), bits);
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
    let mut sum = guess;
    let mut power = t.clone();
    for j in 1.. {
        if power.magnitude() <= negligible {
            break;
        }
        sum = sum.add(&power.map(|x| x.over(j, bits)));
        power = power.mul(&t).neg();
    }
    Some(widened(&sum, power.magnitude().shifted(1)))
}
