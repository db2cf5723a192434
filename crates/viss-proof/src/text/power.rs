//! Powers: by products and square roots where the exponent allows, and otherwise as exp(e · log b).

use std::fmt::Write;

use super::parser::Parser;
use super::{Located, invalid};
use crate::number::Function;
use crate::program::Value;

impl Parser<'_, '_, '_> {
    pub(super) fn power(&mut self) -> Located<Value> {
        let base_mark = self.echo.len();
        let base = self.atom()?;
        if self.token.text != "^" {
            return Ok(base);
        }
        let start = self.advance().start;
        let exponent_mark = self.echo.len();
        let exponent = self.nested(Self::signed)?;
        self.raise(base, exponent, [base_mark, exponent_mark], start)
    }

    /// The marks are where the canonical texts of the base and the exponent start.
    fn raise(
        &mut self,
        mut base: Value,
        exponent: Value,
        [base_mark, exponent_mark]: [usize; 2],
        start: usize,
    ) -> Located<Value> {
        let mut text = self.echo.split_off(exponent_mark);
        let is_euler = &self.echo[base_mark..] == "exp(1)";
        let plain = self.build(start, |b| b.exponent(&exponent))?;
        let real = exponent;
        let Some(exponent) = plain.filter(|_| !is_euler) else {
            if !is_bracketed(&text) {
                text = format!("({text})");
            }
            if is_euler {
                self.echo.replace_range(base_mark + "exp".len().., &text);
                return self.build(start, |b| b.call(Function::Exp, real));
            }
            // The augmented system is printed with these two.
            if let Some(name) = ["exp", "log"].into_iter().find(|name| self.is_declared(name)) {
                return invalid(
                    start,
                    format!("this power cannot be used beside a variable called `{name}`"),
                );
            }
            self.echo.extend(["^", &text]);
            return self.build(start, |b| b.real_power(base, real));
        };
        self.scope.has_lost_decimals |= text.contains(['.', 'e', 'E']);
        for _ in 0..exponent.square_roots {
            self.echo.insert_str(base_mark, "sqrt(");
            self.echo.push(')');
            base = self.build(start, |b| b.call(Function::Sqrt, base))?;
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
        self.build(start, |b| b.call(Function::Recip, power))
    }
}

/// Whether the bracket that opens `text` is the one that ends it.
fn is_bracketed(text: &str) -> bool {
    let mut depth = 0;
    let outside = text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    text.starts_with('(') && outside == Some(text.len() - 1)
}
