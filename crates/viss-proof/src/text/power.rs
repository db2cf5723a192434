//! Powers: whole ones of anything, and negative or half ones of constants.

use std::fmt::Write;

use super::lexer::Kind;
use super::parser::Parser;
use super::{Located, invalid};
use crate::program::Value;

impl Parser<'_, '_> {
    pub(super) fn power(&mut self) -> Located<Value> {
        let base_mark = self.echo.len();
        let mut base = self.atom()?;
        let (start, exponent_mark) = (self.token.start, self.echo.len());
        let exponent = match &self.token.kind {
            Kind::Superscript(digits) => {
                let digits = digits.clone();
                self.advance()?;
                self.build(start, |b| b.literal(&digits))?
            }
            Kind::Power => {
                self.advance()?;
                if self.token.kind == Kind::Open('}') {
                    self.advance().and_then(|_| self.bracketed('}'))?
                } else {
                    self.nested(Self::signed)?
                }
            }
            _ => return Ok(base),
        };
        // The canonical grammar has only whole exponents in plain digits.
        self.echo.truncate(exponent_mark);
        let exponent = self.build(start, |b| b.exponent(&exponent))?;
        if !base.is_constant() && (exponent.negative || exponent.square_roots > 0) {
            let cause = "a variable's exponent must be a whole number from 0 up: \
                         equations must be polynomials";
            return invalid(start, cause);
        }
        for _ in 0..exponent.square_roots {
            self.echo.insert_str(base_mark, "sqrt(");
            self.echo.push(')');
            base = self.build(start, |b| b.sqrt(base))?;
        }
        if exponent.whole != 1 {
            let _ = write!(self.echo, "^{}", exponent.whole);
        }
        let power = self.build(start, |b| b.power(base, exponent.whole))?;
        if !exponent.negative {
            return Ok(power);
        }
        self.echo.insert_str(base_mark, "(1/");
        self.echo.push(')');
        self.build(start, |b| b.reciprocal(power))
    }
}
