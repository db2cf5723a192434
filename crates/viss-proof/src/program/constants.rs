//! The exact constants of a program, and their enclosures at any precision.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::meter::{Meter, Metered, Stop};
use crate::number::{Ball, Cx, Function, Gaussian, Ring, Span, Twofold};

/// The precision at which a divisor must differ from zero, and a radicand keep off the branch cut.
pub(super) const DECIDING_BITS: u32 = 320;
/// Rationals beyond this many are stored without looking for a twin: dense data rarely repeats.
const MOST_SHARED: usize = 4096;
/// Up to this many constants are kept in each of a few kinds of number, for the next point of a list.
const MOST_KEPT: usize = 1 << 15;

/// Operands are the indices of earlier constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Rational(Gaussian),
    Pi,
    Call(Function, u32),
    /// Any number that differs from the first by at most the second, and is real if that is.
    Within(u32, u32),
    Sum(u32, u32),
    Product(u32, u32),
}

#[derive(Debug, Default)]
pub struct Constants {
    list: Vec<Constant>,
    twofolds: Vec<Cx<Twofold>>,
    /// Those in other kinds of number.
    kept: [OnceLock<Arc<dyn Any + Send + Sync>>; 10],
    has_complex: bool,
    shared: FxHashMap<Constant, u32>,
    /// The irrational constants, at [`DECIDING_BITS`].
    decided: FxHashMap<u32, Cx<Ball>>,
    /// How to write the imaginary unit and π, given what the variables are called.
    pub spelling: Spelling,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Spelling {
    i_is_taken: bool,
    /// How many of [`Spelling::OF_PI`] are variables, from the first.
    pis_taken: usize,
}

impl Spelling {
    /// Every way to write π. If all are variables, no equation can have it.
    pub const OF_PI: [&str; 3] = ["pi", "Pi", "π"];

    pub fn beside(is_a_variable: impl Fn(&str) -> bool) -> Spelling {
        let pis_taken = Spelling::OF_PI.into_iter().take_while(|name| is_a_variable(name)).count();
        Spelling { i_is_taken: is_a_variable("I"), pis_taken }
    }

    pub fn of_i(self) -> &'static str {
        if self.i_is_taken { "sqrt(-1)" } else { "I" }
    }

    pub fn of_pi(self) -> &'static str {
        Spelling::OF_PI[self.pis_taken.min(2)]
    }
}

impl Constant {
    fn enclose(&self, bits: u32, operand: impl Fn(u32) -> Cx<Ball>) -> Option<Cx<Ball>> {
        match *self {
            Constant::Rational(ref z) => Some(z.map(|part| Ball::from_rational(part, bits))),
            Constant::Pi => Some(Cx::real(Ball::pi(bits))),
            Constant::Call(function, a) => {
                let a = operand(a);
                let on_the_cut = matches!(function, Function::Sqrt | Function::Log);
                if !(on_the_cut && a.im.is_zero() && a.re.mid.is_negative()) {
                    return a.apply(function, bits);
                }
                // A constant has a principal value on the cut itself.
                let size = a.re.neg().apply(function, bits)?;
                Some(if function == Function::Sqrt {
                    Cx { re: Ball::zero(), im: size }
                } else {
                    Cx { re: size, im: Ball::pi(bits) }
                })
            }
            Constant::Within(value, error) => {
                let value = operand(value);
                let error = operand(error).magnitude();
                let widened = value.map(|x| x.clone().widened(error));
                Some(if value.im.is_zero() { Cx::real(widened.re) } else { widened })
            }
            Constant::Sum(a, b) => Some(operand(a).add(&operand(b))),
            Constant::Product(a, b) => Some(operand(a).mul(&operand(b))),
        }
    }
}

impl Constants {
    /// `None` if the constant has a function too near a pole or a cut.
    pub(super) fn insert(&mut self, constant: Constant) -> Option<u32> {
        if let Some(&index) = self.shared.get(&constant) {
            return Some(index);
        }
        let index = self.list.len() as u32;
        if let Constant::Rational(z) = &constant {
            self.twofolds.push(z.map(Twofold::from_rational));
        } else {
            let ball = constant.enclose(DECIDING_BITS, |operand| self.decided(operand))?;
            ball.magnitude().bounded()?;
            self.twofolds.push(ball.map(Twofold::enclosing));
            self.decided.insert(index, ball);
        }
        self.has_complex |= self.twofolds.last().is_some_and(|z| !z.im.is_zero());
        // Two numbers with the same error may still differ.
        if self.shared.len() < MOST_SHARED && !matches!(constant, Constant::Within(..)) {
            self.shared.insert(constant.clone(), index);
        }
        self.list.push(constant);
        Some(index)
    }

    /// An enclosure at [`DECIDING_BITS`].
    pub fn decided(&self, index: u32) -> Cx<Ball> {
        match &self.list[index as usize] {
            Constant::Rational(z) => z.map(|part| Ball::from_rational(part, DECIDING_BITS)),
            _ => self.decided[&index].clone(),
        }
    }

    /// Holds the real part.
    pub fn span(&self, index: u32) -> Span {
        Span::from_twofold(&self.twofolds[index as usize].re)
    }

    /// Hold both parts.
    pub fn spans(&self, index: u32) -> Cx<Span> {
        self.twofolds[index as usize].map(Span::from_twofold)
    }

    pub fn list(&self) -> &[Constant] {
        &self.list
    }

    /// All of them in a type of fixed precision, which must always come with the same `convert`.
    pub(super) fn converted<T: Send + Sync + 'static>(
        &self,
        convert: impl Fn(&Cx<Twofold>) -> T,
    ) -> Arc<Vec<T>> {
        let anew = || Arc::new(self.twofolds.iter().map(&convert).collect::<Vec<T>>());
        let slots = self.kept.iter().filter(|_| self.list.len() <= MOST_KEPT);
        let kept = slots.map(|slot| slot.get_or_init(|| anew())).find(|kept| kept.is::<Vec<T>>());
        kept.and_then(|kept| kept.clone().downcast().ok()).unwrap_or_else(anew)
    }

    /// True only if every constant is real. An enclosure with no imaginary part proves that.
    pub fn are_real(&self) -> bool {
        !self.has_complex
    }

    pub fn are_certain(&self) -> bool {
        !self.list.iter().any(|constant| matches!(constant, Constant::Within(..)))
    }

    /// Whether no constant overflows a double, or underflows it to zero.
    pub fn fit_doubles(&self) -> bool {
        let fits = |x: &Twofold| x.mid.hi.is_normal() || x.mid.hi == 0.0 && x.radius != f64::MIN_POSITIVE;
        self.twofolds.iter().all(|z| fits(&z.re) && fits(&z.im))
    }

    /// Enclosures of all the constants, at a precision of at least `bits`.
    pub fn balls(&self, bits: u32, meter: &Meter) -> Metered<Vec<Cx<Ball>>> {
        let bits = if self.decided.is_empty() { bits } else { bits + DECIDING_BITS };
        let mut balls: Vec<Cx<Ball>> = Vec::with_capacity(self.list.len());
        let mut tab = meter.tab();
        for constant in &self.list {
            tab.charge(u64::from(bits))?;
            let ball = constant.enclose(bits, |operand| balls[operand as usize].clone());
            balls.push(ball.ok_or(Stop::OutOfWork)?);
        }
        Ok(balls)
    }
}
