//! The functions that an equation may have, and their Taylor series in any ring.

use super::{Cx, Ring};

/// Each on its principal branch. Those of `sqrt` and `log` are cut along the negative real axis, and
/// that of `atan` along the imaginary axis beyond ±i.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Recip,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
}

impl Function {
    /// What comes before its bracket in the canonical grammar.
    pub fn name(self) -> &'static str {
        ["1/", "sqrt", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"][self as usize]
    }

    /// The first `count` Taylor coefficients at `a`, where the function has `value`. Each recurrence
    /// is the function's differential equation. `one` is the ring's unit.
    pub fn taylor<T: Ring>(self, a: &T, value: T, count: usize, one: &T, bits: u32) -> Option<Vec<T>> {
        use Function::{Atan, Cos, Cosh, Exp, Log, Recip, Sin, Sinh, Sqrt, Tan, Tanh};
        let mut c = vec![value];
        if count == 1 {
            return Some(c);
        }
        let signed = |x: T| if matches!(self, Sin | Cos | Tanh) { x.neg() } else { x };
        let slope = match self {
            Recip => c[0].mul(&c[0]).neg(),
            Sqrt => c[0].add(&c[0]).apply(Recip, bits)?,
            Exp => c[0].clone(),
            Log => a.apply(Recip, bits)?,
            Sin => a.apply(Cos, bits)?,
            Cos => a.apply(Sin, bits)?.neg(),
            Sinh => a.apply(Cosh, bits)?,
            Cosh => a.apply(Sinh, bits)?,
            Tan | Tanh => one.add(&signed(c[0].mul(&c[0]))),
            Atan => one.add(&a.mul(a)).apply(Recip, bits)?,
        };
        c.push(slope);
        // j − 2, j − 1, and the reciprocal of the second.
        let (mut before, mut last, mut over_last) = (T::zero(), one.clone(), one.clone());
        for j in 2..count {
            let next = last.add(one);
            let over = next.apply(Recip, bits)?;
            let times_j = match self {
                Recip => c[j - 1].mul(&c[0]).mul(&next).neg(),
                // (3/2 − j)/a, where 1/a = 4c₁².
                Sqrt => c[j - 1].mul(&before.add(&last)).mul(&c[1]).mul(&c[1].add(&c[1])).neg(),
                Exp => c[j - 1].clone(),
                Log => c[j - 1].mul(&last).mul(&c[1]).neg(),
                Sin | Cos | Sinh | Cosh => signed(c[j - 2].mul(&over_last)),
                Tan | Tanh => signed((0..j).fold(T::zero(), |sum, i| sum.add(&c[i].mul(&c[j - 1 - i])))),
                Atan => a.add(a).mul(&last).mul(&c[j - 1]).add(&before.mul(&c[j - 2])).mul(&c[1]).neg(),
            };
            c.push(times_j.mul(&over));
            (before, last, over_last) = (last, next, over);
        }
        Some(c)
    }

    /// An approximation, for guessing. `None` unless it is finite.
    pub(super) fn of_double(self, x: f64) -> Option<f64> {
        let functions = [
            f64::recip,
            f64::sqrt,
            f64::exp,
            f64::ln,
            f64::sin,
            f64::cos,
            f64::tan,
            f64::atan,
            f64::sinh,
            f64::cosh,
            f64::tanh,
        ];
        Some(functions[self as usize](x)).filter(|value| value.is_finite())
    }

    /// As [`Function::of_double`]. Those that have no short formula go the long way.
    pub(super) fn of_complex(self, z: &Cx<f64>) -> Option<Cx<f64>> {
        let (Cx { re: x, im: y }, polar) =
            (*z, |size: f64, angle: f64| Cx { re: size * angle.cos(), im: size * angle.sin() });
        let value = match self {
            Function::Recip => super::Approx::recip(z),
            Function::Sqrt if x > 0.0 => polar(x.hypot(y).sqrt(), y.atan2(x) / 2.0),
            Function::Exp => polar(x.exp(), y),
            Function::Log => Cx { re: x.hypot(y).ln(), im: (y + 0.0).atan2(x) },
            Function::Sin => Cx { re: x.sin() * y.cosh(), im: x.cos() * y.sinh() },
            Function::Cos => Cx { re: x.cos() * y.cosh(), im: -x.sin() * y.sinh() },
            _ => super::elementary::approximate(self, z, super::DOUBLE_BITS)?,
        };
        (value.re.is_finite() && value.im.is_finite()).then_some(value)
    }
}
