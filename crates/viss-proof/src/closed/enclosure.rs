//! The value of a form, in a ball.

use dashu_base::{Signed, UnsignedAbs};
use dashu_ratio::RBig;

use super::form::{Atom, Form, Monomial};
use crate::number::Function::{Cos, Exp, Log, Recip, Sin};
use crate::number::{Ball, Cx, Magnitude, Ring};

type Z = Cx<Ball>;

/// A variable is within 2 to minus this of its number, relative to that.
const NEARNESS: i64 = 100;

fn number(q: &RBig, bits: u32) -> Z {
    Cx::real(Ball::from_rational(q, bits))
}

impl Atom {
    fn enclose(&self, bits: u32) -> Option<Z> {
        match self {
            Atom::Whole(n) => Some(number(&n.clone().into(), bits)),
            Atom::Pi => Some(Cx::real(Ball::pi(bits))),
            Atom::Variable(near) => {
                let near = Ball::from_rational(near, bits);
                Some(Cx::real(near.clone().widened(Magnitude::above(&near.mid).shifted(-NEARNESS))))
            }
            Atom::Log(atom) => atom.enclose(bits)?.apply(Log, bits),
            Atom::Call(function, argument) => argument.enclose(bits)?.apply(*function, bits),
            Atom::Base(form) => form.enclose(bits),
        }
    }
}

impl Monomial {
    fn enclose(&self, bits: u32) -> Option<Z> {
        let mut product = Z::one();
        let mut exponent = self.exponent.enclose(bits)?;
        if !self.turn.is_zero() {
            let angle = Ball::pi(bits).shifted(1).mul(&Ball::from_rational(&self.turn, bits));
            product = Cx { re: angle.apply(Cos, bits)?, im: angle.apply(Sin, bits)? };
        }
        for (atom, power) in &self.powers {
            let base = atom.enclose(bits)?;
            match u8::try_from(power.numerator().unsigned_abs()).ok().filter(|_| power.is_int()) {
                Some(times) => {
                    let factor = if power.is_negative() { base.apply(Recip, bits)? } else { base };
                    product = (0..times).fold(product, |product, _| product.mul(&factor));
                }
                None => exponent = exponent.add(&base.apply(Log, bits)?.mul(&number(power, bits))),
            }
        }
        Some(if exponent.is_zero() { product } else { product.mul(&exponent.apply(Exp, bits)?) })
    }
}

impl Form {
    pub fn enclose(&self, bits: u32) -> Option<Z> {
        let add = |sum: Z, (monomial, q): (&Monomial, &RBig)| {
            Some(sum.add(&monomial.enclose(bits)?.mul(&number(q, bits))))
        };
        self.terms().iter().try_fold(Z::zero(), add).filter(|sum| !sum.magnitude().is_unbounded())
    }
}
