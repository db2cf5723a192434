//! Numbers in closed form: fractions, π, and what the functions make of those.
//!
//! Identities show that one is zero, and balls that it is not. No theory of transcendence is needed, since an identity
//! that is missed only leaves a claim undecided. Sines are sums of exponentials, and their inverses are logarithms.

mod enclosure;
mod form;
mod functions;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_base::Signed;
use dashu_ratio::RBig;
use form::{Atom, Form, Monomial, fraction};

use crate::number::Function::{self, Asin, Cos, Erf, Exp, Log, Recip, Sign, Sin, Sqrt};
use crate::number::{Ball, Cx, Ring, Special};
use crate::program::{Constant, Program};
use crate::text::Declarations;

/// The precision at which a number must differ from zero.
const BITS: u32 = 192;
/// No longer text is read as a closed form, and no larger program is evaluated at one.
const LONGEST_TEXT: usize = 400;
const MOST_OPERATIONS: u64 = 4000;
/// The gamma function is written out at the multiples of ½ up to this.
const LARGEST_FACTORIAL: u8 = 200;

/// One number, whose form is lost if that grows too large.
#[derive(Clone, Debug)]
pub struct Closed(Option<Form>);

impl Closed {
    pub fn rational(q: RBig) -> Closed {
        Closed(Form::rational(q))
    }

    pub fn pi() -> Closed {
        Closed(Form::term(RBig::ONE, Monomial::of(Atom::Pi, RBig::ONE)))
    }

    pub fn i() -> Closed {
        Closed(Form::term(RBig::ONE, Monomial::turning(fraction(1, 4))))
    }

    /// Stands for each real number of some interval about `near`, which is not zero. What is shown of it holds for them all.
    pub(crate) fn variable(near: &RBig) -> Closed {
        let sign = if near.is_negative() { RBig::NEG_ONE } else { RBig::ONE };
        Closed(
            Form::term(sign.clone(), Monomial::of(Atom::Variable(near * sign), RBig::ONE))
                .filter(|_| !near.is_zero()),
        )
    }

    /// A constant in the canonical grammar, and whether it is plainly real.
    pub fn read(text: &str) -> Option<(Closed, bool)> {
        let declarations = Declarations { variables: Arc::new(["_".into()]), ..Declarations::default() };
        let compiled = declarations.compile(&[Some(text).filter(|text| text.len() <= LONGEST_TEXT)?]).ok()?;
        let program =
            Some(compiled.program).filter(|own| own.variables_of(0).is_empty() && !compiled.has_errors)?;
        let [term] = program.terms_of(program.output(0)) else { return None };
        let value = Closed::constants(&program)?.swap_remove(term.constant as usize);
        (term.node as usize == program.inputs() && value.is_known())
            .then(|| (value, program.constants.are_real()))
    }

    /// Those of a program that is small enough. One with an error has no form.
    pub(crate) fn constants(program: &Program) -> Option<Vec<Closed>> {
        let list = program.constants.list();
        (program.operations() + list.len() as u64 <= MOST_OPERATIONS).then_some(())?;
        let mut values: Vec<Closed> = Vec::new();
        for constant in list {
            let of = |index: u32| &values[index as usize];
            values.push(match *constant {
                Constant::Rational(ref z) => {
                    Closed::rational(z.re.clone()).add(&Closed::i().times(z.im.clone()))
                }
                Constant::Pi => Closed::pi(),
                Constant::Call(function, a) => of(a).apply(function, BITS).unwrap_or(Closed(None)),
                Constant::Within(..) => Closed(None),
                Constant::Sum(a, b) => of(a).add(of(b)),
                Constant::Product(a, b) => of(a).mul(of(b)),
            });
        }
        Some(values)
    }

    pub(crate) fn is_known(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn times(&self, factor: RBig) -> Closed {
        Closed(self.0.as_ref().and_then(|form| form.scaled(&factor)))
    }

    pub(crate) fn as_rational(&self) -> Option<RBig> {
        self.0.as_ref()?.simplified().as_rational()
    }

    /// With about so many bits, or more.
    pub fn enclose(&self, bits: u32) -> Option<Cx<Ball>> {
        self.0.as_ref()?.enclose(bits.max(BITS))
    }

    /// `true` guarantees that it is zero.
    pub fn vanishes(&self) -> bool {
        self.0.as_ref().is_some_and(Form::vanishes)
    }

    /// That of its real part, or `Equal` if it is zero. `None` if that is not decided.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        if let Some(q) = self.0.as_ref()?.as_rational() {
            return Some(q.cmp(&RBig::ZERO));
        }
        match self.enclose(BITS).filter(|z| !z.re.contains_zero()) {
            Some(z) => Some(if z.re.is_positive() { Ordering::Greater } else { Ordering::Less }),
            None => self.vanishes().then_some(Ordering::Equal),
        }
    }

    /// Its real and its imaginary part.
    pub(crate) fn parts(&self) -> Cx<Closed> {
        let conjugate = Closed(self.0.as_ref().and_then(Form::conjugate));
        Cx { re: self.add(&conjugate), im: conjugate.sub(self).mul(&Closed::i()) }
            .map(|part| part.times(fraction(1, 2)))
    }

    /// Γ(x) from Γ(1) = 1 or Γ(½) = √π.
    fn gamma(x: &RBig) -> Option<Closed> {
        let halves =
            u16::try_from((x * RBig::from(2)).numerator()).ok().filter(|_| *x.denominator() <= 2u8.into())?;
        (1..=2 * u16::from(LARGEST_FACTORIAL)).contains(&halves).then_some(())?;
        let first = if x.is_int() { Closed::one() } else { Closed::pi().apply(Sqrt, BITS)? };
        Some(
            (2 - halves % 2..halves)
                .step_by(2)
                .fold(first, |product, own| product.times(fraction(own.into(), 2))),
        )
    }

    fn special(&self, function: Special) -> Option<Closed> {
        let form = self.0.as_ref()?;
        match (function, form.as_rational()) {
            (_, Some(x)) if let Some(value) = function.rational_value(&x) => Some(Closed::rational(value)),
            (Special::Erfc, _) => Some(Closed::one().sub(&self.apply(Erf, BITS)?)),
            (Special::Gamma, Some(x)) => Closed::gamma(&x),
            (Special::LogGamma(0), Some(x)) => Closed::gamma(&x)?.apply(Log, BITS),
            (Special::Elliptic(_, 0), Some(x)) if x.is_zero() => Some(Closed::pi().times(fraction(1, 2))),
            (Special::LambertW, _) => {
                let w = form
                    .only_term()?
                    .0
                    .exponent
                    .as_rational()
                    .filter(|w| *w > RBig::NEG_ONE)
                    .map(Closed::rational)?;
                w.mul(&w.apply(Exp, BITS)?).sub(self).vanishes().then_some(w)
            }
            _ => None,
        }
    }

    /// By the formula of the principal value, off the cuts.
    fn by_a_formula(&self, function: Function) -> Option<Closed> {
        let form = self.0.as_ref()?;
        let (one, i, half) = (Closed::one(), Closed::i(), || fraction(1, 2));
        let of = |function: Function, z: Closed| z.apply(function, BITS);
        let turned = || self.mul(&i);
        Some(match function {
            Recip => Closed(form.reciprocal()),
            Exp => Closed(form.exponential()),
            Log => Closed(form.logarithm()),
            Sqrt | Function::Abs | Function::Cbrt | Function::Step | Erf if self.is_zero() => Closed::zero(),
            Sqrt => Closed(form.power(&half())),
            Sign => Closed::rational((self.sign().filter(|sign| sign.is_ne())? as i8).into()),
            Function::Step => of(Sign, self.clone())?.add(&one).times(half()),
            Function::Abs => of(Sign, self.clone())?.mul(self),
            Function::Cbrt => Closed(of(Function::Abs, self.clone())?.0?.power(&fraction(1, 3)))
                .mul(&of(Sign, self.clone())?),
            Function::Cosh => {
                Closed(form.exponential()).add(&Closed(self.neg().0?.exponential())).times(half())
            }
            Function::Sinh => {
                Closed(form.exponential()).sub(&Closed(self.neg().0?.exponential())).times(half())
            }
            Function::Tanh => {
                of(Function::Sinh, self.clone())?.mul(&of(Recip, of(Function::Cosh, self.clone())?)?)
            }
            Cos => turned().by_a_formula(Function::Cosh)?,
            Sin => turned().by_a_formula(Function::Sinh)?.mul(&i).neg(),
            Function::Tan => of(Sin, self.clone())?.mul(&of(Recip, of(Cos, self.clone())?)?),
            Function::Asinh => of(Log, self.add(&of(Sqrt, self.mul(self).add(&one))?))?,
            Asin => turned().by_a_formula(Function::Asinh)?.mul(&i).neg(),
            Function::Acos => Closed::pi().times(half()).sub(&of(Asin, self.clone())?),
            Function::Atan if self.mul(self).add(&one).sign()?.is_gt() => {
                of(Asin, self.mul(&of(Recip, of(Sqrt, self.mul(self).add(&one))?)?))?
            }
            Function::Acosh if self.sub(&one).sign()?.is_ge() => {
                of(Log, self.add(&of(Sqrt, self.mul(self).sub(&one))?))?
            }
            Function::Atanh => of(Log, one.add(self))?.sub(&of(Log, one.sub(self))?).times(half()),
            Function::Bell => {
                of(Exp, self.mul(self).neg())?.mul(&of(Recip, of(Sqrt, Closed::pi())?)?).times(2.into())
            }
            Function::Special(special) => self.special(special)?,
            Erf | Function::Acosh | Function::Atan => return None,
        })
    }
}

impl Ring for Closed {
    const COST: u64 = 1500;
    const CALL_COST: u64 = 100_000;

    fn zero() -> Closed {
        Closed(Some(Form::default()))
    }

    fn one() -> Closed {
        Closed::rational(RBig::ONE)
    }

    /// Only as it is written. [`Closed::vanishes`] knows more.
    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(|form| form.terms().is_empty())
    }

    fn weight(&self) -> u64 {
        self.0.as_ref().map_or(1, |form| form.terms().len().max(form.size().isqrt()).max(1) as u64)
    }

    fn add(&self, other: &Closed) -> Closed {
        Closed(self.0.as_ref().zip(other.0.as_ref()).and_then(|(a, b)| a.plus(b)))
    }

    fn mul(&self, other: &Closed) -> Closed {
        Closed(self.0.as_ref().zip(other.0.as_ref()).and_then(|(a, b)| a.times(b)))
    }

    fn neg(&self) -> Closed {
        self.times(RBig::NEG_ONE)
    }

    /// A value that has no formula is an atom of its own, if it has a ball.
    fn apply(&self, function: Function, _: u32) -> Option<Closed> {
        let argument = Closed(Some(self.0.as_ref()?.simplified()));
        argument.by_a_formula(function).filter(Closed::is_known).or_else(|| {
            let atom = Atom::Call(function, Arc::new(argument.0?));
            Some(Closed(Form::term(RBig::ONE, Monomial::of(atom, RBig::ONE))))
                .filter(|own| own.enclose(BITS).is_some())
        })
    }
}
