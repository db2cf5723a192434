//! The special functions, and those in pieces. A variable or a part may have the name of one, since only a call has a bracket.

use super::parser::Parser;
use super::{Located, invalid};
use crate::Error;
use crate::number::{Cylinder, Function, HIGHEST_DERIVATIVE, LARGEST_ORDER, Special};
use crate::program::{Builder, Value};

const COMPOSED: [&str; 6] = ["normcdf", "norminv", "beta", "sign", "atan2", "ifelse"];

fn takes_an_order(name: &str) -> bool {
    Special::of_order(name, &0.into()).is_some()
}

pub fn is_a_later_function(name: &str) -> bool {
    COMPOSED.contains(&name) || Special::called(name).is_some() || takes_an_order(name)
}

fn special(b: &mut Builder, function: Special, value: Value) -> Result<Value, Error> {
    b.call(Function::Special(function), value)
}

/// `value` times −√2, or times half of that.
fn rescaled(b: &mut Builder, square: &str, value: Value) -> Result<Value, Error> {
    let factor = b.literal(square).and_then(|square| b.call(Function::Sqrt, square))?;
    b.product(factor, value).and_then(|product| b.negate(product))
}

/// Γ(a) Γ(b) / Γ(a + b). Where both are positive it goes by logarithms, which do not overflow.
fn beta(b: &mut Builder, pair: [Value; 2]) -> Result<Value, Error> {
    let sum = b.sum_of(pair[0].clone(), pair[1].clone())?;
    let of_each = |b: &mut Builder, function: Special| {
        let [first, second] = pair.clone().map(|value| special(b, function, value));
        Ok::<_, Error>([first?, second?, special(b, function, sum.clone())?])
    };
    let by_a_quotient = |b: &mut Builder| {
        let [first, second, both] = of_each(b, Special::Gamma)?;
        let (product, over) = (b.product(first, second)?, b.call(Function::Recip, both)?);
        b.product(product, over)
    };
    let [first, second] = pair.clone().map(|value| b.call(Function::Step, value));
    let (Ok(first), Ok(second)) = (first, second) else { return by_a_quotient(b) };
    let switch = b.product(first, second)?;
    if switch.coefficient.rational().is_some_and(|factor| factor.re.is_zero()) {
        return by_a_quotient(b);
    }
    let [first, second, both] = of_each(b, Special::LogGamma(0))?;
    let logarithm = b.sum_of(first, second).and_then(|sum| b.difference(sum, both))?;
    let (positive, otherwise) = (b.call(Function::Exp, logarithm)?, by_a_quotient(b)?);
    b.choose(switch, positive, otherwise)
}

impl Parser<'_, '_, '_> {
    /// The next argument, after the bracket or a comma.
    fn argument(&mut self, is_the_first: bool) -> Located<Value> {
        if is_the_first { self.expect("(", "(") } else { self.expect(",", ", ") }?;
        self.nested(Self::expression)
    }

    fn last_argument(&mut self) -> Located<Value> {
        let value = self.argument(false)?;
        self.expect(")", ")").map(|()| value)
    }

    pub(super) fn later_function(&mut self, name: &str, start: usize) -> Located<Value> {
        match name {
            "ifelse" => {
                self.expect("(", "(")?;
                let switch = self.nested(Self::either)?;
                let (then, otherwise) = (self.argument(false)?, self.last_argument()?);
                self.build(start, |b| b.choose(switch, then, otherwise))
            }
            "atan2" | "beta" => {
                let (first, second) = (self.argument(true)?, self.last_argument()?);
                self.build(start, |b| {
                    if name == "beta" { beta(b, [first, second]) } else { b.angle(first, second) }
                })
            }
            _ if takes_an_order(name) => {
                let function = self.with_its_order(name)?;
                let value = self.last_argument()?;
                self.build(start, |b| special(b, function, value))
            }
            _ => {
                let value = self.bracketed()?;
                self.build(start, |b| match (name, Special::called(name)) {
                    (_, Some(function)) => special(b, function, value),
                    ("normcdf", _) => {
                        let tail =
                            rescaled(b, "0.5", value).and_then(|value| special(b, Special::Erfc, value))?;
                        b.literal("0.5").and_then(|half| b.product(half, tail))
                    }
                    ("norminv", _) => {
                        let doubled = b.literal("2").and_then(|two| b.product(two, value))?;
                        special(b, Special::Erfcinv, doubled).and_then(|value| rescaled(b, "2", value))
                    }
                    _ => b.sign(value),
                })
            }
        }
    }

    fn with_its_order(&mut self, name: &str) -> Located<Special> {
        let start = self.token.end();
        let order = self.argument(true)?;
        let order =
            order.coefficient.rational().filter(|z| order.is_constant() && z.im.is_zero()).map(|z| z.re);
        let is_in_range = |order: &_| (&(-LARGEST_ORDER).into()..=&LARGEST_ORDER.into()).contains(&order);
        match (
            order.filter(is_in_range).and_then(|order| Special::of_order(name, &order)),
            Cylinder::called(name),
        ) {
            (Some(function), _) => Ok(function),
            (_, Some(_)) => invalid(
                start,
                format!(
                    "the order of `{name}` must be an exact fraction, or a number with at most 9 decimals, and at most {LARGEST_ORDER} in size"
                ),
            ),
            _ => invalid(
                start,
                format!("the order of `{name}` must be a whole number from 0 to {HIGHEST_DERIVATIVE}"),
            ),
        }
    }

    /// The switch of a condition with `or`, which binds less than `and`.
    fn either(&mut self) -> Located<Value> {
        let mut switch = self.both()?;
        while self.token.text == "or" {
            let start = self.token.start;
            self.expect("or", " or ")?;
            let other = self.both()?;
            switch = self.build(start, |b| {
                let (first, second) = (b.not(switch)?, b.not(other)?);
                b.product(first, second).and_then(|neither| b.not(neither))
            })?;
        }
        Ok(switch)
    }

    fn both(&mut self) -> Located<Value> {
        let mut switch = self.comparison()?;
        while self.token.text == "and" {
            let start = self.token.start;
            self.expect("and", " and ")?;
            let other = self.comparison()?;
            switch = self.build(start, |b| b.product(switch, other))?;
        }
        Ok(switch)
    }

    fn comparison(&mut self) -> Located<Value> {
        let left = self.expression()?;
        let (sign, start) = (self.token.text, self.token.start);
        if !["<", "<=", ">", ">=", "==", "!="].contains(&sign) {
            return self.unexpected("a comparison");
        }
        self.expect(sign, &format!(" {sign} "))?;
        let right = self.expression()?;
        self.build(start, |b| {
            let strict = match sign {
                ">" | "<=" => b.above(left, right)?,
                "<" | ">=" => b.above(right, left)?,
                _ => {
                    let (above, below) = (b.above(left.clone(), right.clone())?, b.above(right, left)?);
                    b.sum_of(above, below)?
                }
            };
            if matches!(sign, "<=" | ">=" | "==") { b.not(strict) } else { Ok(strict) }
        })
    }
}
