//! The functions that an equation may have, and their Taylor series in any ring.

use super::{Cx, Ring, Span, Special, elementary};

/// Each on its principal branch, with the usual cuts. `Abs`, `Sign`, `Step` and `Cbrt` are the real functions, continued
/// from each half of the real line as far as the imaginary axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Recip,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Abs,
    /// The derivative of `Abs`. No equation has it.
    Sign,
    /// The derivative of `Erf`. No equation has it.
    Bell,
    /// 1 above zero, and otherwise 0. `ifelse` and `sign` are made of it.
    Step,
    Special(Special),
}

use Function::{
    Abs, Acos, Acosh, Asin, Asinh, Atan, Atanh, Bell, Cbrt, Cos, Cosh, Erf, Exp, Log, Recip, Sign, Sin, Sinh,
    Sqrt, Step, Tan, Tanh,
};

impl Function {
    /// The elementary one that has this name in the canonical grammar. No variable or part can hide it.
    pub fn called(name: &str) -> Option<Function> {
        [
            Sqrt, Cbrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
            Erf, Abs,
        ]
        .into_iter()
        .find(|function| function.name() == name)
    }

    /// What it is called in the canonical grammar.
    pub fn name(self) -> &'static str {
        match self {
            Recip => "1/",
            Sqrt => "sqrt",
            Cbrt => "cbrt",
            Exp => "exp",
            Log => "log",
            Sin => "sin",
            Cos => "cos",
            Tan => "tan",
            Asin => "asin",
            Acos => "acos",
            Atan => "atan",
            Sinh => "sinh",
            Cosh => "cosh",
            Tanh => "tanh",
            Asinh => "asinh",
            Acosh => "acosh",
            Atanh => "atanh",
            Erf | Bell => "erf",
            Abs | Sign => "abs",
            Step => "ifelse",
            Function::Special(special) => special.name(),
        }
    }

    /// What comes before and after its argument in the canonical grammar.
    pub fn brackets(self) -> (String, &'static str) {
        let order = if let Function::Special(special) = self { special.order() } else { None };
        let order = order.map_or(String::new(), |order| format!("{order}, "));
        (format!("{}({order}", self.name()), if self == Step { " > 0, 1, 0)" } else { ")" })
    }

    /// Whether it is a function of real numbers, which has no principal value off the real line.
    pub fn is_only_real(self) -> bool {
        matches!(self, Abs | Sign | Step | Cbrt)
    }

    /// Whether it fails to be analytic along a line, and not only at poles.
    pub fn has_a_cut(self) -> bool {
        match self {
            Function::Special(special) => special.has_a_cut(),
            _ => !matches!(self, Recip | Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh | Erf | Bell),
        }
    }

    /// The derivative at `a`, where the function has `value`. `one` is the ring's unit.
    pub fn slope<T: Ring>(self, a: &T, value: &T, one: &T, bits: u32) -> Option<T> {
        let over_root = |radicand: T| radicand.apply(Sqrt, bits)?.apply(Recip, bits);
        match self {
            Recip => Some(value.mul(value).neg()),
            Sqrt => value.add(value).apply(Recip, bits),
            Cbrt => Some(value.mul(&a.add(a).add(a).apply(Recip, bits)?)),
            Exp => Some(value.clone()),
            Log => a.apply(Recip, bits),
            Sin => a.apply(Cos, bits),
            Cos => Some(a.apply(Sin, bits)?.neg()),
            Tan => Some(one.add(&value.mul(value))),
            Asin => over_root(one.sub(a).mul(&one.add(a))),
            Acos => Some(Asin.slope(a, value, one, bits)?.neg()),
            Atan => one.add(&a.mul(a)).apply(Recip, bits),
            Sinh => a.apply(Cosh, bits),
            Cosh => a.apply(Sinh, bits),
            Tanh => Some(one.add(&value.mul(value).neg())),
            Asinh => over_root(one.add(&a.mul(a))),
            Acosh => Some(over_root(a.sub(one))?.mul(&over_root(a.add(one))?)),
            Atanh => one.sub(a).mul(&one.add(a)).apply(Recip, bits),
            Erf => a.apply(Bell, bits),
            Abs => a.apply(Sign, bits),
            Sign | Step => Some(T::zero()),
            Function::Special(special) => special.taylor(a, value.clone(), 2, one, bits)?.pop(),
            Bell => Some(a.add(a).mul(value).neg()),
        }
    }

    /// The first `count` Taylor coefficients at `a`, where the function has `value`. Each recurrence
    /// is the function's differential equation.
    pub fn taylor<T: Ring>(self, a: &T, value: T, count: usize, one: &T, bits: u32) -> Option<Vec<T>> {
        if let (Function::Special(special), 2..) = (self, count) {
            return special.taylor(a, value, count, one, bits);
        }
        let mut c = vec![value];
        if count == 1 {
            return Some(c);
        }
        c.push(self.slope(a, &c[0], one, bits)?);
        let signed = |x: T| if matches!(self, Sin | Cos | Tanh | Atan | Asinh | Acosh) { x.neg() } else { x };
        // j − 2, j − 1, and the reciprocal of the second.
        let mut before = T::zero();
        let mut last = one.clone();
        let mut over_last = one.clone();
        for j in 2..count {
            let next = last.add(one);
            let over = next.apply(Recip, bits)?;
            let times_j = match self {
                Recip => c[j - 1].mul(&c[0]).mul(&next).neg(),
                // (3/2 − j)/a, where 1/a = 4c₁².
                Sqrt => c[j - 1].mul(&before.add(&last)).mul(&c[1]).mul(&c[1].add(&c[1])).neg(),
                // (4 − 3j)/3a, where 1/3a = c₁/c₀.
                Cbrt => c[j - 1]
                    .mul(&before.add(&last).add(&last))
                    .mul(&c[1])
                    .mul(&c[0].apply(Recip, bits)?)
                    .neg(),
                Exp => c[j - 1].clone(),
                Log => c[j - 1].mul(&last).mul(&c[1]).neg(),
                Sin | Cos | Sinh | Cosh => signed(c[j - 2].mul(&over_last)),
                Tan | Tanh => signed((0..j).fold(T::zero(), |sum, i| sum.add(&c[i].mul(&c[j - 1 - i])))),
                // (1 ± z²) f′ = 1.
                Atan | Atanh => {
                    signed(a.add(a).mul(&last).mul(&c[j - 1]).add(&before.mul(&c[j - 2])).mul(&c[1]))
                }
                // (1 ± z²) f″ ± z f′ = 0, where c₁² is ±1/(1 ± a²).
                Asin | Acos | Asinh | Acosh => {
                    let near = a.mul(&before.add(&last)).mul(&c[j - 1]);
                    let far = before.mul(&before).mul(&over_last).mul(&c[j - 2]);
                    signed(near.add(&far).mul(&c[1]).mul(&c[1]))
                }
                // f″ = −2z f′.
                Erf => {
                    let half = a.mul(&c[j - 1]).add(&before.mul(&over_last).mul(&c[j - 2]));
                    half.add(&half).neg()
                }
                Bell => {
                    let half = a.mul(&c[j - 1]).add(&c[j - 2]);
                    half.add(&half).neg()
                }
                Abs | Sign | Step | Function::Special(_) => T::zero(),
            };
            c.push(times_j.mul(&over));
            before = std::mem::replace(&mut last, next);
            over_last = over;
        }
        Some(c)
    }

    /// An approximation, for guessing. `None` unless it is finite.
    pub(super) fn of_double(self, x: f64) -> Option<f64> {
        let value = match self {
            Recip => x.recip(),
            Sqrt => x.sqrt(),
            Cbrt => x.cbrt(),
            Exp => x.exp(),
            Log => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
            Erf | Function::Special(_) => {
                let value = Some(Span::point(x)).filter(|x| x.is_bounded() && x.is_inside(self))?.image(self);
                value.is_bounded().then(|| value.mid())?
            }
            Step => f64::from(x > 0.0),
            Abs => x.abs(),
            Sign => x.signum(),
            Bell => std::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp(),
        };
        value.is_finite().then_some(value)
    }

    /// As [`Function::of_double`]. Those that have no short formula go the long way.
    pub(super) fn of_complex(self, z: &Cx<f64>) -> Option<Cx<f64>> {
        let Cx { re: x, im: y } = *z;
        let polar = |size: f64, angle: f64| Cx { re: size * angle.cos(), im: size * angle.sin() };
        let value = match self {
            Recip => super::Approx::recip(z),
            Sqrt if x > 0.0 => polar(x.hypot(y).sqrt(), y.atan2(x) / 2.0),
            Exp => polar(x.exp(), y),
            Log => Cx { re: x.hypot(y).ln(), im: (y + 0.0).atan2(x) },
            Sin => Cx { re: x.sin() * y.cosh(), im: x.cos() * y.sinh() },
            Cos => Cx { re: x.cos() * y.cosh(), im: -x.sin() * y.sinh() },
            Abs => z.map(|part| part * x.signum()),
            Sign => Cx::real(x.signum()),
            Step => Cx::real(f64::from(x > 0.0)),
            Function::Special(_)
                if y == 0.0
                    && let Some(value) = self.of_double(x) =>
            {
                Cx::real(value)
            }
            _ => elementary::approximate(self, z, super::DOUBLE_BITS)?,
        };
        (value.re.is_finite() && value.im.is_finite()).then_some(value)
    }
}
